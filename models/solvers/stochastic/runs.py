"""Many stochastic runs of a scenario, within a bound on the work."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from seirlab.models.scenario.plan import Plan
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.compiling import compiled
from seirlab.models.solvers.ensemble import flow_sources, solve_quickly
from seirlab.models.solvers.stochastic.starts import (
    in_groups,
    people_per_unit,
    rows_of,
    starting_people,
    whole_people,
)
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.expressions import Expression, Name, Number
from seirlab.models.spec.model import Model, spreaders
from seirlab.models.support.errors import InputError, SolveError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

Method = Literal["exact", "binomial", "daily"]

MAX_RUNS = 10_000
FEWEST_RUNS = 20  # a scenario too costly for this many is refused
EXACT_EVENTS = 10_000  # expected in one run; above this, binomial steps are quicker
WORK = 1e9  # about a second. It is counted and not timed, so that a seed always gives the same runs
_MOST_NUMBERS = 6_000_000  # in the result: 48 MB
_RUN_WORK = 40_000  # of calling the kernel
_STREAM = 0x9E3779B97F4A7C15F39CC0605CEDC835  # between runs' random numbers, as in `PCG64.jumped`


@dataclass(frozen=True, eq=False)
class StochasticRuns:
    """The paths of a scenario's stochastic runs. Its length is the number of runs made."""

    paths: Trajectory  # in the model's own unit, like a deterministic ensemble
    ever_infected: Array  # by run: the infected at the start, and every infection since
    method: Method
    asked: int  # more than were made, if the work ran out

    def __len__(self) -> int:
        return len(self.ever_infected)

    @property
    def plan(self) -> Plan:
        return self.paths.plan


def new_infections(model: Model) -> NDArray[np.bool_]:
    """Marks the flows that add to the infected, those from outside the population included."""
    flows = model.declaration.flows.values()
    return np.array([f.target in model.infected and f.source not in model.infected for f in flows])


def expected_events(run: Trajectory) -> float:
    """How many people move in the deterministic run."""
    plan, days = run.plan, np.arange(len(run.states))
    rates = plan.model.flows(plan.model.values(days, run.states.T, plan.parameters_on(days)))
    # Daily rates can miss a burst between two days, which the change in the states does not.
    moved = np.abs(np.diff(run.states[:, : len(plan.model.compartments)], axis=0)).sum() / 2
    return float(max(np.nansum(np.abs(rates[:, 1:])), moved)) * people_per_unit(plan)


@lru_cache(maxsize=2)
def run_stochastic(
    scenario: Scenario,
    runs: int,
    method: Method | None = None,
    effort: float = 1,
    by_group: bool = False,
) -> StochasticRuns:
    """Simulate a scenario `runs` times in whole people, or as often as the work bound allows.

    Each run has its own random stream, so it is the same however many runs are made. `effort`
    multiplies the bounds on work and memory. A daily recursion has one method only. The groups'
    own states take much memory, so they are kept only with `by_group`.
    """
    from seirlab.models.solvers.stochastic import kernel

    if not 1 <= runs <= MAX_RUNS:
        raise InputError(_("The number of runs must be between 1 and {n:,}.").format(n=MAX_RUNS))
    deterministic = solve_quickly(scenario)  # refuses an impossible start
    deterministic = deterministic.expanded or deterministic
    plan, model = deterministic.plan, deterministic.plan.model
    if scenario.method == "daily":
        method = "daily"
    elif method is None:
        method = "exact" if expected_events(deterministic) <= EXACT_EVENTS else "binomial"
    if starting_people(plan).max() > kernel.MOST_PEOPLE:
        raise SolveError(_("There are too many people to count one by one."))

    groups = len(plan.shares)
    kept = groups if by_group else 1
    shape = (scenario.days + 1, kept * len(model.states) + 1)
    count = min(runs, max(int(effort * _MOST_NUMBERS / np.prod(shape)), FEWEST_RUNS))
    bits = np.random.PCG64(scenario.seed)
    random = np.random.Generator(bits)
    seeded = bits.state
    people = np.empty((count, *shape))
    offsets = random.random(count)
    starts = whole_people(plan, offsets)
    infected = starts[:, rows_of(model, model.infected)].sum(axis=1)
    starts = np.column_stack([in_groups(plan, starts, offsets).reshape(count, -1), infected])
    own = np.empty((shape[0], starts.shape[1]))  # one run, by group

    code = {"exact": kernel.EXACT, "binomial": kernel.BINOMIAL, "daily": kernel.DAILY}[method]
    scale, budget = people_per_unit(plan), effort * WORK
    shared = (
        *(compiled(model, groups > 1), plan.values.copy(), *plan.tables, *_flow_tables(plan)),
        *(scale, code, groups * (_evaluation_work(model) + groups - 1), budget / FEWEST_RUNS),
    )
    made = 0
    # The run that crosses the bound is finished: to drop it would favour those that die out.
    while made < count and (budget > 0 or made < FEWEST_RUNS):
        bits.state = seeded
        bits.advance((made + 1) * _STREAM % 2**128)
        own[0] = starts[made]
        work = kernel.advance(*shared, random, own)
        if work < 0:
            raise refusal(too_long=work == kernel.TOO_LONG)
        people[made, :, :-1] = own[:, :-1].reshape(len(own), groups // kept, -1).sum(axis=1)
        people[made, :, -1] = own[:, -1]
        made, budget = made + 1, budget - work - _RUN_WORK
    states = people[:made, :, :-1]
    states /= scale
    states.flags.writeable = False  # it is shared through the cache
    paths = (Trajectory.of_groups if by_group else Trajectory)(plan, plan.values, states, False)
    return StochasticRuns(paths.summed(), people[:made, -1, -1], method, runs)


def refusal(too_long: bool) -> SolveError:
    """Why a kernel gave up."""
    if too_long:
        return SolveError(
            _("Stochastic runs would take too long: shorten the run, or slow its fastest rate.")
        )
    return SolveError(
        _("Stochastic runs cannot be made: a flow's rate became negative, undefined or too large.")
    )


def _flow_tables(plan: Plan) -> tuple[object, ...]:
    """The kernel's arguments from `effects` to `uses_time`."""
    model, groups = plan.model, np.arange(len(plan.shares))
    spreading = set(spreaders(model))
    used = {name: model.depends_on(rate) for name, rate in model.rates.items()}
    of_spreaders = [
        bool(spreading & {flow.source, flow.target, *used[name]})
        for name, flow in model.declaration.flows.items()
    ]
    return (
        np.ascontiguousarray(np.vstack([model.stoichiometry, new_infections(model)]).T),
        flow_sources(plan),
        (len(model.states) * groups[:, None] + rows_of(model, spreaders(model)))
        .ravel()
        .astype(np.int64),
        np.array(of_spreaders * len(groups), np.int64),
        model.uses_time,
    )


@lru_cache(maxsize=64)
def _evaluation_work(model: Model) -> float:
    """The cost of evaluating every flow's rate, so that a model with long rates gets fewer runs."""

    def work(expression: Expression) -> float:
        if isinstance(expression, Name | Number):
            return 0
        own = {"^": 20, "exp": 10, "log": 10, "sqrt": 4, "/": 2}.get(expression.operator, 0.5)
        return own + sum(map(work, expression.arguments))

    expressions = (model.population, *model.terms.values(), *model.rates.values())
    return 20.0 + 2 * (len(model.states) + len(model.rates)) + sum(map(work, expressions))
