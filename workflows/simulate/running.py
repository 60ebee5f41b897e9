"""Setting a scenario's values by name, and its runs as rows."""

from collections.abc import Iterator, Mapping
from numbers import Integral, Real
from typing import Any

from seirlab.models.scenario.edits import with_schedule, with_values
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.solve import solve
from seirlab.models.solvers.stochastic.runs import StochasticRuns, run_stochastic
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.notes import Doubt
from seirlab.workflows.listener import Listener
from seirlab.workflows.simulate.summary import how_made

_EFFORT = 10  # times a web request's limit on work, since nobody else waits for this process


def adjusted(
    scenario: Scenario,
    listener: Listener,
    values: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
    **fields: Any,
) -> Scenario:
    """`values` are by knob and `initial` by state. A field that is `None` stays as it is."""
    values, initial = values or {}, initial or {}
    for name, value in {**values, **initial}.items():
        if not isinstance(value, Real):
            raise InputError(f"The value of {name} must be a number, not {value!r}.")
    for name in values:
        if not isinstance(scenario.parameters.get(name, 0.0), float):
            listener.note(f"{name} had a schedule, and is now constant.")
            scenario = with_schedule(scenario, name, scenario.definition.parameters[name].value)
    for state in initial:
        if state in scenario.definition.compartments and state not in scenario.initial:
            given = ", ".join(scenario.initial)
            raise InputError(f"{state} follows from the parameters and from these states: {given}.")
        if state not in scenario.initial:
            raise unknown("state", state, scenario.initial)
    changed = with_values(scenario, {**values, **{initial_knob(s): v for s, v in initial.items()}})
    for state, share in changed.initial.items():
        if state not in initial and share != scenario.initial[state]:
            listener.note(f"{state} starts at {share:.10g}, so the shares add up to 1.")
    return changed.replace(**{name: value for name, value in fields.items() if value is not None})


def single_run_cautions(*scenarios: Scenario) -> list[str]:
    """For the command line and Python, where a model of a small outbreak is run without chance."""
    if not any(each.definition.declaration.outbreak for each in scenarios):
        return []
    return [
        "A single deterministic run leaves out chance, so it misleads about so few people. For the "
        "chance and size of an outbreak, use `seirlab outbreak`, or in Python sl.outbreak."
    ]


def run_scenario(
    scenario: Scenario, listener: Listener, stochastic: bool, runs: int | None, seed: int | None
) -> Trajectory | StochasticRuns:
    """One run by the reference solver, or stochastic runs."""
    if stochastic:
        if not isinstance(runs, Integral | None):
            raise InputError(f"The number of runs must be a whole number, not {runs!r}.")
        seeded = adjusted(scenario, listener, seed=seed)
        made = run_stochastic(seeded, 1 if runs is None else runs, effort=_EFFORT, by_group=True)
        listener.warn(*(text for text in how_made(made) if isinstance(text, Doubt)))
        return made
    if runs is not None or seed is not None:
        raise InputError("--runs and --seed need --stochastic, or in Python stochastic=True.")
    run = solve(scenario)
    listener.warn(*single_run_cautions(scenario))
    if run.capped:
        listener.warn("Some daily outflows exceeded a compartment and were capped.")
    return run


def run_rows(run: Trajectory | StochasticRuns) -> Iterator[list[Any]]:
    """A header, then the date, any group, and each state. Stochastic runs are numbered first."""
    scenario, model = run.plan.scenario, run.plan.model
    many = isinstance(run, StochasticRuns)
    own = run.paths if isinstance(run, StochasticRuns) else run
    states = own.states[..., None, :]
    names: list[tuple[str, ...]] = [()]
    if scenario.groups and own.by_group is not None:
        states, names = own.by_group, [(name,) for name in scenario.groups.names]
    columns = [model.index(name) for name in model.reported_states]
    dates = [scenario.date(day) for day in range(scenario.days + 1)]
    yield [*["run"] * many, "date", *["group"] * len(names[0]), *model.reported_states]
    for number, path in enumerate(states if many else states[None], start=1):
        for date, rows in zip(dates, path[..., columns].tolist(), strict=True):
            for name, row in zip(names, rows, strict=True):
                yield [*[number] * many, date, *name, *row]
