"""The core solver: SciPy's LSODA or the daily recursion, restarted at every break."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from seirlab.models.scenario.plan import BY_MEASURES, LEVEL, Plan, plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.codegen import right_hand_side
from seirlab.models.solvers.compiling import compiled_slopes
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.deadline import deadline_in_force
from seirlab.models.support.errors import SolveError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

Slopes = Callable[[Array, float], Array]

RELATIVE_TOLERANCE = 1e-9
MAX_EVALUATIONS = 300_000  # about a second
_USUAL_SIZE = 200  # a model with more parts than this gets fewer evaluations


def absolute_tolerance(plan: Plan) -> float:
    """A tolerance far below one person, so that an outbreak can fade and return on time."""
    return 1e-18 if plan.model.in_shares else 1e-10


def longest_step(plan: Plan) -> float:
    """In days. A user's rate may hold a short pulse in `t`, of which quiet days give no hint."""
    return 1.0 if plan.model.is_custom and plan.model.uses_time else math.inf


@lru_cache(maxsize=128)
def solve(scenario: Scenario, samples_per_day: int = 1) -> Trajectory:
    """Run a scenario. The daily recursion has one sample a day, whatever is asked."""
    plan = plan_for(scenario)
    return solve_values(plan, plan.values, scenario.days, samples_per_day)


def solve_values(
    plan: Plan,
    values: Array,
    days: int,
    samples_per_day: int = 1,
    start: Array | None = None,
    machine_code: bool = False,
) -> Trajectory:
    """Run a plan with one vector of values.

    `start` replaces the state that they give on day 0, and has an entry for each sub-stage. It
    may have a row for each group. `machine_code` gives the same numbers sooner, but loads Numba.
    """
    plan = plan.expanded
    start = plan.starting_states(values[None])[0] if start is None else start
    if not start.min() >= 0:
        too_many = _("The starting values come to more people than the population has.")
        shares = _("The starting shares add up to more than 1.")
        raise SolveError(shares if plan.model.in_shares else too_many)
    start = (start if start.ndim > 1 else np.outer(plan.shares, start)).ravel()
    try:
        with np.errstate(all="ignore"):
            if plan.scenario.method == "daily":
                states, capped = _recur(plan, values, start, days)
            else:
                states = _integrate(plan, values, start, days, samples_per_day, machine_code)
                capped = False
    except (ArithmeticError, ValueError, ODEintWarning):
        raise _unsolvable() from None
    if not np.isfinite(states).all() or states.min() < -1e-6 * max(states.max(), 1):
        raise _unsolvable()
    states = np.maximum(states, 0)
    states.flags.writeable = False  # it is shared through the cache
    return Trajectory.of_groups(plan, values, states, capped).summed()


def _unsolvable() -> SolveError:
    return SolveError(
        _(
            "The equations could not be solved with these values: a rate or a count is too "
            "extreme to follow. Bring the last value you changed back towards its usual range."
        )
    )


def _integrate(
    plan: Plan, values: Array, start: Array, days: int, per_day: int, machine_code: bool
) -> Array:
    evaluations, deadline = 0, deadline_in_force()
    most = MAX_EVALUATIONS * _USUAL_SIZE // max(plan.model.size, _USUAL_SIZE)

    def derivative(state: Array, time: float, slopes: Slopes) -> Array:
        nonlocal evaluations
        evaluations += 1
        if evaluations > most:
            raise ArithmeticError
        if evaluations % 100 == 1:
            deadline.check()
        return slopes(state, time)

    states = np.empty((days * per_day + 1, len(start)))
    states[0] = start
    restarts = plan.restarts(values)
    for begin, end in pairwise([*restarts[restarts < days], days]):
        first, last = int(begin) * per_day, int(end) * per_day
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            states[first : last + 1], report = odeint(
                derivative,
                np.maximum(states[first], 0),
                np.arange(first, last + 1) / per_day,
                args=(_slopes(plan, begin, values, machine_code),),
                rtol=RELATIVE_TOLERANCE,
                atol=absolute_tolerance(plan),
                hmax=longest_step(plan),
                mxstep=MAX_EVALUATIONS,
                full_output=True,
            )
        if report["message"] != "Integration successful." or report["tcur"][-1] < last / per_day:
            raise ArithmeticError
    return states


def _slopes(plan: Plan, begin: float, values: Array, machine_code: bool) -> Slopes:
    """The derivative from one restart to the next."""
    segment = int(np.searchsorted(plan.breaks, begin, side="right")) - 1
    first, later = (plan.arguments_in(segment, begin + days, values, begin) for days in (0, 0.5))
    fixed = np.isin(plan.forms[segment], (LEVEL, BY_MEASURES)).all() and first == later
    if fixed and machine_code and not plan.strata:
        return compiled_slopes(plan.model, first)
    function = right_hand_side(plan.model, bool(plan.strata))
    out = [0.0] * len(plan.shares) * (len(plan.model.states) + len(plan.model.rates))

    def slopes(state: Array, time: float) -> Array:
        parameters = first if fixed else plan.arguments_in(segment, time, values, begin)
        function(time, state.tolist(), parameters, out)
        return np.array(out[: len(state)])

    return slopes


def _recur(plan: Plan, values: Array, start: Array, days: int) -> tuple[Array, bool]:
    """One step a day. Outflows that would overdraw a compartment share what it holds."""
    model = plan.model
    deadline_in_force().check()
    function, each = right_hand_side(model, bool(plan.strata)), np.eye(len(plan.shares))
    middays = np.arange(days) + 0.5
    segments = np.searchsorted(plan.breaks, middays) - 1
    parameters = plan.parameters_in(segments, middays, values).tolist()
    if plan.strata:
        pairs = zip(segments, middays, strict=True)
        parameters = [plan.arguments_in(at, time, values, time) for at, time in pairs]
    leaves = np.kron(each, model.sources == np.arange(len(model.states))[:, None]) > 0
    stoichiometry = np.kron(each, model.stoichiometry)
    out = np.empty(sum(stoichiometry.shape))
    states = np.empty((days + 1, len(start)))
    states[0] = start
    capped = False
    for day, state in enumerate(states[:-1]):
        function(day + 0.5, state.tolist(), parameters[day], out)
        flows = out[len(start) :]
        if not math.isfinite(flows.sum()):
            raise ArithmeticError
        outflow = leaves @ flows
        for overdrawn in np.flatnonzero(outflow > state):
            flows[leaves[overdrawn]] *= state[overdrawn] / outflow[overdrawn]
            capped = True
        states[day + 1] = np.maximum(state + stoichiometry @ flows, 0)
    return states, capped
