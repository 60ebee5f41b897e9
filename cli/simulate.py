"""`seirlab simulate`."""

import csv
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from seirlab.models.support.errors import InputError, unknown

if TYPE_CHECKING:
    from seirlab.models.scenario.scenario import Scenario

ScenarioArgument = Annotated[
    str, typer.Argument(help="A preset such as wuhan-masks/refit, or a scenario file.")
]


def simulate(
    scenario: ScenarioArgument,
    values: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="A parameter, or one period: NAME@DATE."),
    ] = None,
    initial: Annotated[
        list[str] | None, typer.Option(metavar="STATE=VALUE", help="A starting value.")
    ] = None,
    days: Annotated[int | None, typer.Option(help="Days to run.")] = None,
    method: Annotated[
        str | None, typer.Option(metavar="ode|daily", help="Where the model has both.")
    ] = None,
    stochastic: Annotated[
        bool, typer.Option("--stochastic", help="Runs by chance, numbered in a first column.")
    ] = False,
    runs: Annotated[int | None, typer.Option(help="With --stochastic; 1 by default.")] = None,
    seed: Annotated[int | None, typer.Option(help="With --stochastic.")] = None,
) -> None:
    """Print a run as CSV: the date, then a column for each state."""
    from seirlab.data.scenario_files import open_scenario
    from seirlab.models.solvers.solve import solve

    chosen = adjusted(open_scenario(scenario), pairs(values), pairs(initial))
    chosen = chosen.replace(
        days=chosen.days if days is None else days, method=method or chosen.method
    )
    if stochastic:
        from seirlab.cli.stochastic import print_runs

        seeded = chosen.replace(seed=chosen.seed if seed is None else seed)
        print_runs(seeded, 1 if runs is None else runs)
        return
    if runs is not None or seed is not None:
        raise InputError("--runs and --seed need --stochastic.")
    run = solve(chosen)
    if run.capped:
        typer.echo("Warning: some daily outflows exceeded a compartment and were capped.", err=True)
    states = chosen.definition.reported_states
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["date", *states])
    for day, row in enumerate(zip(*map(run.state, states), strict=True)):
        writer.writerow([chosen.date(day), *(f"{value:.12g}" for value in row)])


def pairs(texts: list[str] | None) -> dict[str, float]:
    found = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"'{text}' needs the form NAME=VALUE.")
        try:
            found[name.strip()] = float(value)
        except ValueError:
            raise InputError(f"The value of {name} must be a number, not '{value}'.") from None
    return found


def adjusted(
    scenario: "Scenario", values: dict[str, float], initial: dict[str, float]
) -> "Scenario":
    from seirlab.models.scenario.edits import with_schedule, with_values
    from seirlab.models.scenario.knobs import initial_knob

    for name in values:
        if not isinstance(scenario.parameters.get(name, 0.0), float):
            typer.echo(f"Note: {name} had a schedule, and is now constant.", err=True)
            scenario = with_schedule(scenario, name, scenario.definition.parameters[name].value)
    for state in initial:
        if state in scenario.definition.compartments and state not in scenario.initial:
            given = ", ".join(scenario.initial)
            raise InputError(f"{state} follows from the parameters and from these states: {given}.")
        if state not in scenario.initial:
            raise unknown("state", state, scenario.initial)
    changed = with_values(scenario, values | {initial_knob(s): v for s, v in initial.items()})
    for state, share in changed.initial.items():
        if state not in initial and share != scenario.initial[state]:
            typer.echo(
                f"Note: {state} starts at {share:.10g}, so the shares add up to 1.", err=True
            )
    return changed
