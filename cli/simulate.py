"""`seirlab simulate`."""

from typing import Annotated

import typer

from seirlab.cli.console import (
    BandsOption,
    Console,
    CountryOption,
    GroupsOption,
    Initial,
    ScenarioArgument,
    Values,
    numbers,
    option,
    print_csv,
)


def simulate(
    scenario: ScenarioArgument,
    values: Values = None,
    initial: Initial = None,
    days: Annotated[int | None, option("N", "Days to run.")] = None,
    method: Annotated[
        str | None, option("ode|daily", "How to solve the model, if it offers both ways.")
    ] = None,
    stochastic: Annotated[
        bool,
        typer.Option("--stochastic", help="Make stochastic runs, numbered in the first column."),
    ] = False,
    runs: Annotated[
        int | None, option("N", "How many stochastic runs to make. Default: 1.")
    ] = None,
    seed: Annotated[
        int | None, option("N", "The same seed gives the same stochastic runs.")
    ] = None,
    groups: GroupsOption = None,
    country: CountryOption = None,
    bands: BandsOption = None,
    group_totals: Annotated[
        bool, typer.Option("--group-totals", help="Print each group's attack rate and totals.")
    ] = False,
) -> None:
    """Print a run as CSV: the date, any group, then a column for each state."""
    from seirlab.data.scenario_files import open_scenario
    from seirlab.workflows.group_options import GroupOptions, prepared
    from seirlab.workflows.groups.results import group_total_rows
    from seirlab.workflows.simulate.running import run_rows, run_scenario
    from seirlab.workflows.simulate.summary import run_notes

    changes = GroupOptions(groups, country, bands), numbers(values), numbers(initial)
    chosen = prepared(open_scenario(scenario), Console(), *changes, days=days, method=method)
    run = run_scenario(chosen, Console(), stochastic, runs, seed)
    for note in run_notes(run):
        typer.echo(note, err=True)
    print_csv(
        group_total_rows(run) if group_totals else run_rows(run), digits=15 if stochastic else 12
    )
