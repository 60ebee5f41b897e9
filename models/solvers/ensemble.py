"""Many runs of one scenario with different values, on the compiled path."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seirlab.models.scenario.plan import BY_MEASURES, LEVEL, Plan, plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.compiling import compiled
from seirlab.models.solvers.solve import absolute_tolerance, longest_step, solve, solve_values
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.deadline import deadline_in_force
from seirlab.models.support.errors import SolveError
from seirlab.models.support.value import Array

RELATIVE_TOLERANCE = 1e-8
_LONGEST_STEP = 7.0  # days, so that a sudden change in a rate is not stepped over
THREADS = min(os.cpu_count() or 1, 4)
_BATCH_NUMBERS = 4_000_000  # of states held at once: 32 MB
_WORTH_THREADS = 20_000  # runs × days
_RUNS_BETWEEN_CHECKS = 250  # of a built-in model
_PARTS_BETWEEN_CHECKS = 4000  # runs × the size of a custom model, between deadline checks

_MOST_RESTARTS, _MOST_STATES = 12, 30  # within which SciPy takes a few milliseconds


def flow_sources(plan: Plan) -> NDArray[np.int64]:
    """For each group's flows in turn, the position of the state that it leaves, or −1."""
    sources, firsts = plan.model.sources, len(plan.model.states) * np.arange(len(plan.shares))
    return np.where(sources < 0, -1, firsts[:, None] + sources).ravel().astype(np.int64)


def batches(plan: Plan, values: Array, days: int) -> Iterator[Array]:
    """The rows of `values`, as many at a time as can be solved in a modest amount of memory."""
    size = max(_BATCH_NUMBERS // ((days + 1) * len(plan.model.states)), 1)
    return (values[first : first + size] for first in range(0, len(values), size))


def solve_ensemble(
    plan: Plan,
    values: Array,
    days: int | None = None,
    tolerance: float = RELATIVE_TOLERANCE,
    retry_stiff: bool = True,
    threads: int = 1,
    by_group: bool = False,
) -> Trajectory:
    """One run for each row of `values`. Stiff runs go to SciPy; a run that fails is NaN.

    The groups' own states take much memory, so they are kept only with `by_group`.
    """
    from seirlab.models.solvers import kernels

    plan = plan.expanded
    model = plan.model
    days = plan.scenario.days if days is None else days
    values = np.array(values, dtype=float, order="C")
    groups, size, starts = len(plan.shares), len(model.states), plan.starting_states(values)
    summing = groups > 1 and not by_group
    states = np.empty((len(values), days + 1, size if summing else groups * size))
    status = np.zeros(len(values), np.int64)
    function, tables = compiled(model, groups > 1), plan.tables
    floor = absolute_tolerance(plan) * (tolerance / RELATIVE_TOLERANCE) ** 2
    longest = min(longest_step(plan), _LONGEST_STEP)

    deadline = deadline_in_force()
    at_once = _PARTS_BETWEEN_CHECKS // model.size if model.is_custom else _RUNS_BETWEEN_CHECKS
    at_once = max(at_once // groups, 1)

    def advance(rows: slice) -> None:
        first, last, _step = rows.indices(len(values))
        for row in range(first, last, at_once):
            deadline.check()
            step(slice(row, min(row + at_once, last)))

    def step(rows: slice) -> None:
        own = np.empty((len(values[rows]), days + 1, groups * size)) if summing else states[rows]
        own[:, 0] = (plan.shares[:, None] * starts[rows, None]).reshape(len(own), -1)
        shared = (function, values[rows], *tables, own, status[rows])
        if plan.scenario.method == "daily":
            kernels.recur(*shared, model.stoichiometry, flow_sources(plan))
        else:
            kernels.integrate(shared, groups * len(model.rates), tolerance, floor, longest)
        if summing:
            states[rows] = own.reshape(len(own), days + 1, groups, size).sum(axis=2)

    if threads > 1 and len(values) * days > _WORTH_THREADS:
        share = -(-len(values) // threads)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(advance, (slice(i, i + share) for i in range(0, len(values), share))))
    else:
        advance(slice(None))

    impossible = ~(states[:, 0].min(axis=1) >= 0) | ~np.isfinite(states[:, -1]).all(axis=1)
    for run in np.flatnonzero((status == kernels.FAILED) | impossible):
        states[run] = np.nan
        with suppress(SolveError):
            if retry_stiff:
                again = solve_values(plan, values[run], days)
                again = again.expanded or again
                found = again.states if summing or again.by_group is None else again.by_group
                states[run] = found.reshape(days + 1, -1)
    made = Trajectory if summing else Trajectory.of_groups
    return made(plan, values, states, bool((status == kernels.CAPPED).any())).summed()


def suits_scipy(plan: Plan) -> bool:
    """Whether SciPy is quick enough for a slider: a small model whose rates change in few steps."""
    if plan.scenario.method != "ode" or plan.strata or len(plan.breaks) > _MOST_RESTARTS:
        return False
    gradual = plan.measures[:, 1].any() or plan.measure_numbers(plan.values)[:, 2].any()
    in_steps = not gradual and np.isin(plan.forms, (LEVEL, BY_MEASURES)).all()
    return bool(in_steps) and len(plan.expanded.model.states) <= _MOST_STATES


@lru_cache(maxsize=128)
def solve_quickly(scenario: Scenario) -> Trajectory:
    """`solve`, at the speed a slider needs. The compiled steppers take what SciPy is slow at."""
    plan = plan_for(scenario)
    if suits_scipy(plan):
        return solve_values(plan, plan.values, scenario.days, machine_code=True)
    runs = solve_ensemble(plan, plan.values[None], retry_stiff=False, by_group=True)
    runs = runs.expanded or runs
    if np.isnan(runs.states[0, 0, 0]):
        return solve(scenario)
    runs.states.flags.writeable = False  # it is shared through the cache
    by_group = None if runs.by_group is None else runs.by_group[0]
    return Trajectory(runs.plan, plan.values, runs.states[0], runs.capped, None, by_group).summed()
