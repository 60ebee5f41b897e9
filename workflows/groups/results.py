"""What a run comes to in each group."""

from typing import Any

import numpy as np

from seirlab.models.analysis.attack_rates import ever_infected, group_sizes
from seirlab.models.planning.comparison import left_out
from seirlab.models.solvers.stochastic.runs import StochasticRuns
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array
from seirlab.workflows.content import Table

_TOTALS = ("cases", "admissions", "deaths")


def _totals(run: Trajectory) -> tuple[list[str], Array]:
    """The outputs that are shown; and by group, its people, its infected and those outputs."""
    groups, outputs = run.plan.scenario.groups, run.plan.model.outputs
    assert groups is not None
    idle = start_rule(run.plan.model).idle(run.plan.scenario)  # nothing is known of these
    shown = [
        name
        for name, output in outputs.items()
        if output.kind == "cumulative" and (name in _TOTALS or output.series in _TOTALS)
        if name not in idle
    ]
    curves = np.array([[run.group(i).output(n) for n in shown] for i in range(len(groups.names))])
    one_wave = [bool(left_out([run.plan.scenario], name)) for name in shown]
    totals = curves[..., -1] - curves[..., 0] * one_wave if shown else curves
    return shown, np.column_stack([group_sizes(run.plan), ever_infected(run), totals])


def results_by_group(run: Trajectory) -> Table:
    """A row for each group and one for all, at the end of a single run with groups."""
    groups, outputs = run.plan.scenario.groups, run.plan.model.outputs
    assert groups is not None
    shown, table = _totals(run)
    named = zip([*groups.names, _("All groups")], [*table, table.sum(axis=0)], strict=True)
    rows = [
        [name, fmt.people(size), fmt.percent(ill / size if size else None), *map(fmt.people, rest)]
        for name, (size, ill, *rest) in named
    ]
    labels = (_(outputs[name].label) for name in shown)
    return Table([_("Group"), _("Population"), _("Attack rate"), *labels], rows)


def group_total_rows(run: Trajectory | StochasticRuns) -> list[list[Any]]:
    """The same figures unrounded, under a header, for the command line and Python."""
    groups = run.plan.scenario.groups
    if groups is None or not isinstance(run, Trajectory):
        raise InputError("Totals by group need a scenario with groups, and a deterministic run.")
    shown, table = _totals(run)
    rows = (
        [name, size, infected / size if size else None, *rest]
        for name, (size, infected, *rest) in zip(groups.names, table.tolist(), strict=True)
    )
    return [["group", "population", "attack_rate", *shown], *rows]
