"""Levenberg–Marquardt in the unit cube, for many problems at once.

SciPy solves one problem a call. Starts, resamples and candidate periods come in dozens or hundreds,
and stepping them together turns each iteration into one ensemble.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from seirlab.models.fitting.problem import sum_of_squares
from seirlab.models.support.value import Array

# The residuals for rows of points, given the problem that each row belongs to.
Residuals = Callable[[Array, NDArray[np.int64]], Array]

_STEP = 1e-6
_DAMPINGS = np.array([0.03, 1.0, 30.0])  # all tried at once, as multiples of the last


def jacobians(function: Residuals, unit: Array, rows: NDArray[np.int64], at: Array) -> Array:
    """[problem, free value, residual], by differences that point into the cube."""
    count, size = unit.shape
    steps = np.where(unit > 0.5, -_STEP, _STEP)
    probes = unit[:, None] + steps[:, :, None] * np.eye(size)
    moved = function(probes.reshape(-1, size), np.repeat(rows, size)).reshape(count, size, -1)
    slopes = (moved - at[:, None]) / steps[:, :, None]
    return np.where(np.isfinite(slopes), slopes, 0)


def _steps(slopes: Array, residuals: Array, unit: Array, damping: Array) -> Array:
    """[problem, damping, free value]. A value on a bound stays if it is pushed outward."""
    gradient = np.einsum("pfr,pr->pf", slopes, residuals)
    curvature = slopes @ slopes.transpose(0, 2, 1)
    diagonal = np.einsum("pff->pf", curvature)
    scale = diagonal + 1e-12 * diagonal.max(axis=1, keepdims=True) + 1e-200
    eye = np.eye(unit.shape[1])
    damped = curvature[:, None] + (damping[:, :, None] * scale[:, None])[..., None] * eye
    here, pull = unit[:, None], np.broadcast_to(-gradient[:, None], damped.shape[:-1])
    pinned = ((here <= 0) & (pull < 0)) | ((here >= 1) & (pull > 0))
    steps = np.zeros_like(pull)
    for _ in range(3):  # values that a step would carry past a bound stop there; the rest adapt
        system = np.where(pinned[..., None], eye, damped)
        steps = np.linalg.solve(system, np.where(pinned, steps, pull)[..., None])[..., 0]
        beyond = (here + steps < 0) | (here + steps > 1)
        steps = np.clip(here + steps, 0, 1) - here
        pinned = pinned | beyond
        if not beyond.any():
            break
    return steps


def levenberg_marquardt(
    function: Residuals, starts: Array, iterations: int, absolute: float = 0, relative: float = 1e-5
) -> tuple[Array, Array]:
    """The points reached and their costs. A problem stops once a step gains next to nothing."""
    unit, rows = starts.copy(), np.arange(len(starts))
    residuals = function(unit, rows)
    costs = sum_of_squares(residuals)
    damping = np.full(len(unit), 1e-4)
    rows = rows[np.isfinite(costs)]
    for _ in range(iterations):
        if not len(rows):
            break
        tried = np.maximum(damping[rows, None] * _DAMPINGS, 1e-11)
        slopes = jacobians(function, unit[rows], rows, residuals[rows])
        with np.errstate(all="ignore"):
            steps = np.nan_to_num(_steps(slopes, residuals[rows], unit[rows], tried))
        trials = np.clip(unit[rows, None] + steps, 0, 1)
        outcomes = function(trials.reshape(-1, unit.shape[1]), np.repeat(rows, len(_DAMPINGS)))
        outcomes = outcomes.reshape(len(rows), len(_DAMPINGS), -1)
        trial_costs = sum_of_squares(outcomes)
        best = (np.arange(len(rows)), trial_costs.argmin(axis=1))
        gain = costs[rows] - trial_costs[best]
        better, improved = gain > 0, rows[gain > 0]
        unit[improved], residuals[improved] = trials[best][better], outcomes[best][better]
        costs[improved] = trial_costs[best][better]
        damping[rows] = np.where(better, tried[best], tried[:, -1] * 900)
        settled = better & (gain < absolute + relative * costs[rows])
        rows = rows[~settled & (damping[rows] < 1e6)]
    return unit, costs
