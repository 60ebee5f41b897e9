"""The Curves tab with a panel for each group, and what the run comes to in each."""

from functools import partial

from dash import html

from seirlab.components.figures.curves import Drawing, compartments_figure, counts_figure
from seirlab.components.figures.groups import by_group_figure, grid_shape
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.blocks import drawn
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.text import _
from seirlab.workflows.content import note, warning_list
from seirlab.workflows.groups.edits import groups_of
from seirlab.workflows.groups.results import results_by_group
from seirlab.workflows.groups.summary import group_cautions, results_note

CHARTS = ("occupancy", "cumulative", "new", "active", "compartments")


def draw(drawing: Drawing, chart: str, notes: list[str]) -> Pane:
    """During a day-by-day run, the table ends where the run has come to."""
    scenario, run = drawing.scenario, drawing.run
    figure_of = (
        compartments_figure if chart == "compartments" else partial(counts_figure, kind=chart)
    )
    if drawing.until is not None:
        run = solve_quickly(scenario.replace(days=max(drawing.until, 1)))
    blocks = [warning_list(group_cautions(scenario)), note(results_note(run.plan.scenario))]
    if scenario.measures:
        blocks.append(note(_("Dotted lines mark where measures start and end.")))
    details = [drawn(results_by_group(run)), html.Div([*map(drawn, blocks)])]
    return Pane(
        f"{chart}-by-group",
        by_group_figure(drawing, figure_of),
        notes,
        details=html.Div(details, className="by-group"),
        size="tall" if grid_shape(len(groups_of(scenario).names))[0] > 2 else "full",
    )
