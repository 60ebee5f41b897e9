"""Global sensitivity: Sobol' indices, with all parameters varied at once."""

import numpy as np

from seirlab.models.analysis.sensitivity import levers
from seirlab.models.scenario.plan import Plan
from seirlab.models.solvers.ensemble import batches, solve_ensemble
from seirlab.models.support.errors import InputError, SolveError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.models.support.value import Array, Value

SAMPLES = 1024
OUTCOMES = ("peak", "peak_day", "total")


class SobolIndex(Value):
    """A parameter's first-order (`alone`) and total shares of an outcome's variance.

    `margin` is half the width of the total's 95% interval.
    """

    alone: float
    total: float
    margin: float


class SobolIndices(Value):
    """The indices of each parameter, when all vary by the share `spread` around their values."""

    spread: float
    runs: int
    parameters: tuple[str, ...]
    indices: dict[str, tuple[SobolIndex, ...]]  # by outcome; one that never varies is left out


def sobol_indices(
    plan: Plan,
    spread: float,
    progress: Progress = silent,
    samples: int = SAMPLES,
    output: str = "cases",
    earlier: float = 0,
) -> SobolIndices:
    """Estimate the indices, with each parameter uniform within ±`spread` and its limits.

    The total is that of `output`, less the part that belongs to `earlier` waves. Peak and total are
    taken as logarithms: otherwise a few explosive runs hold all the variance.
    """
    from scipy import stats

    slots = levers(plan)
    names = [
        name
        for name, declared in plan.scenario.plain_model.parameters.items()
        if plan.values[slots[name]].any() and not declared.constant
    ]
    if len(names) < 2:
        raise InputError(_("Global sensitivity needs at least two parameters that are not 0."))
    runs, done = samples * (len(names) + 2), 0

    def outcomes(factors: Array) -> Array:
        nonlocal done
        values = np.tile(plan.values, (factors.shape[1], 1))
        for name, factor in zip(names, factors, strict=True):
            values[:, slots[name]] *= factor[:, None]
        parts = []
        for rows in batches(plan, values, plan.scenario.days):
            progress(done / runs, _("Solving {count:,} runs").format(count=runs))
            solved = solve_ensemble(plan, rows, tolerance=1e-6)
            active = solved.output("active")
            total = np.maximum(solved.output(output)[:, -1] - earlier, 0)
            parts.append([np.log1p(active.max(axis=1)), active.argmax(axis=1), np.log1p(total)])
            done += len(total)
        if not np.isfinite(found := np.hstack(parts)).all():
            raise SolveError(_("Some runs could not be solved. Choose a narrower range."))
        return np.asarray(found.round(5))  # beyond this lies the solver's own error

    ranges = []
    for name in names:
        room = (plan.knobs[s].limits[1] / plan.values[s] for s in slots[name] if plan.values[s] > 0)
        ranges.append(min(1 + spread, *room, np.inf) - (1 - spread))
    size = len(names)
    drawn = stats.qmc.Sobol(2 * size, rng=plan.scenario.seed).random(samples).T
    first, second = 1 - spread + drawn.reshape(2, size, samples) * np.array(ranges)[:, None]
    at_first, at_second = outcomes(first), outcomes(second)
    swapped = np.array(
        [outcomes(np.where(one[:, None], second, first)) for one in np.eye(size, dtype=bool)]
    )
    with np.errstate(all="ignore"):
        given = {"f_A": at_first.copy(), "f_B": at_second.copy(), "f_AB": swapped.copy()}
        result = stats.sobol_indices(func=given, n=samples)
    # The total index is a mean of squares, so its standard error needs no bootstrap.
    squares = (at_first - swapped) ** 2 / 2
    variance = np.var([at_first, at_second], axis=(0, 2))
    margins = (
        1.96 * squares.std(axis=2).T / np.sqrt(samples) / np.maximum(variance, 1e-300)[:, None]
    )
    indices = {
        outcome: tuple(
            SobolIndex(alone=float(np.clip(alone, 0, total)), total=total, margin=margin)
            for alone, total, margin in zip(
                result.first_order[i], result.total_order[i], margins[i], strict=True
            )
        )
        for i, outcome in enumerate(OUTCOMES)
        if variance[i] > 1e-9
    }
    return SobolIndices(spread=spread, runs=runs, parameters=tuple(names), indices=indices)
