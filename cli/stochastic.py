"""`seirlab simulate --stochastic`."""

import csv
import sys

import typer

from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.stochastic.runs import run_stochastic
from seirlab.workflows.simulate.summary import dying_out, how_made

_EFFORT = 10  # nobody else is waiting for this process


def print_runs(scenario: Scenario, count: int) -> None:
    runs = run_stochastic(scenario, count, effort=_EFFORT)
    for note in filter(None, [*how_made(runs), dying_out(runs)]):
        typer.echo(note, err=True)
    model = scenario.definition
    columns = [model.index(name) for name in model.reported_states]
    dates = [str(scenario.date(day)) for day in range(scenario.days + 1)]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["run", "date", *model.reported_states])
    for number, states in enumerate(runs.paths.states, start=1):
        for date, row in zip(dates, states[:, columns].tolist(), strict=True):
            writer.writerow([number, date, *(f"{value:.15g}" for value in row)])
