"""The Compare tab's view of whether the capacity lasts."""

from dash import html

from seirlab.components.figures.compare import capacity_figure
from seirlab.components.panel.measures import capacity_boxes
from seirlab.components.tabs.compare.state import CompareState
from seirlab.components.tabs.tab import Pane
from seirlab.components.widgets.blocks import drawn
from seirlab.components.widgets.controls import day_field, number_field
from seirlab.components.widgets.elements import Node, lead
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.text import _, sentences
from seirlab.workflows.compare.capacity import assumption_note, capacity_sentence, capacity_table
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.compare.summary import measure_cautions


def controls(request: ComparisonRequest, state: CompareState) -> list[Node]:
    """The day from which capacity counts, and the assumed uncertainty in percent."""
    return [
        day_field("since", _("From"), request.scenario, request.since),
        number_field("leeway", _("Assumed ± %"), state.leeway, 200, 48),
    ]


def draw(request: ComparisonRequest, _state: CompareState) -> Pane:
    """Each capacity against the run, or boxes to enter one."""
    scenario, uses = request.scenario, request.capacity_uses
    boxes = html.Div(capacity_boxes(scenario), className="lead-row")
    if not uses:
        return Pane(
            "capacity", lead=[lead([_("Enter a capacity to see whether it lasts.")]), boxes]
        )
    words = sentences(capacity_sentence(scenario, use) for use in uses)
    cautions = html.Strong(sentences(measure_cautions(request)))
    note = html.P(assumption_note(request, uses[0].from_fit), className="notes")
    return Pane(
        "capacity",
        capacity_figure(solve_quickly(scenario), uses, f"{request.work.preset} capacity"),
        details=[drawn(capacity_table(scenario, uses)), note],
        lead=lead([words, " ", cautions]),
    )
