"""Bounded least squares from several seeded starts."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from models.core.errors import SolveError
from models.core.text import _
from models.core.value import Array
from models.inference.problem import Problem

CANDIDATES_PER_START = 32
_STEP = 1e-6  # in the unit cube


@dataclass(frozen=True)
class Optimum:
    unit: Array
    cost: float


def jacobian(problem: Problem, unit: Array) -> Array:
    """∂residuals/∂unit by central differences, all in one ensemble."""
    steps = _STEP * np.eye(len(unit))
    above, below = np.minimum(unit + steps, 1), np.maximum(unit - steps, 0)
    high, low = np.split(problem.residuals(np.vstack([above, below])), 2)
    return np.asarray(np.nan_to_num((high - low) / np.diag(above - below)[:, None]).T)


def descend(problem: Problem, start: Array, max_steps: int = 500) -> Optimum:
    """The nearest optimum, by SciPy's trust-region reflective method."""
    result = least_squares(
        lambda unit: problem.residuals(unit[None])[0],
        start,
        jac=lambda unit: jacobian(problem, unit),
        bounds=(0, 1),
        x_scale="jac",
        ftol=1e-10,
        xtol=1e-10,
        max_nfev=max_steps,
    )
    # The method stays strictly inside its bounds; a value that has reached one is put on it.
    snapped = np.where(np.abs(result.x - result.x.round()) < 1e-7, result.x.round(), result.x)
    cost = float(problem.cost(snapped[None])[0])
    if cost <= 2 * result.cost * (1 + 1e-7):
        return Optimum(snapped, cost)
    return Optimum(result.x, 2 * float(result.cost))


def fit_least_squares(problem: Problem, starts: int = 8) -> Optimum:
    """Descend from the scenario's own values and from the best of many random candidates."""
    from scipy.stats import qmc

    sampler = qmc.LatinHypercube(len(problem.names), rng=problem.scenario.seed)
    candidates = np.vstack([problem.current, sampler.random(CANDIDATES_PER_START * starts)])
    costs = problem.cost(candidates)
    order = [0, *(1 + np.argsort(costs[1:]))]
    usable = [index for index in order if np.isfinite(costs[index])][:starts]
    if not usable:
        raise SolveError(_("The model could not be solved anywhere within these bounds."))
    rough = [descend(problem, candidates[index], max_steps=60) for index in usable]
    return descend(problem, min(rough, key=lambda optimum: optimum.cost).unit, max_steps=3000)
