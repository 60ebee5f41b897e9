"""The bar that says a tour's step, with its buttons."""

from dash import html

from seirlab.components.widgets.elements import Node, action, attributes, button
from seirlab.data.guided_tours import tours
from seirlab.models.support.text import _
from seirlab.workflows.opening import SAVED_TOUR, tour_length
from seirlab.workflows.workspace import Workspace


def tour_bar(work: Workspace) -> Node:
    """Outside a tour it is the scenario's name, for a phone, whose panel is out of sight."""
    if not work.tour:
        return html.P(work.title, className="scenario-name")
    count, step = tour_length(work.tour), int(work.step) if work.step.isdecimal() else 0
    if not 1 <= step <= count:
        return None
    said = (
        work.name if work.tour.startswith(SAVED_TOUR) else _(tours()[work.tour].steps[step - 1].say)
    )

    def go(label: str, to: int, name: str) -> Node:
        sent = action("tour", tour=work.tour, step=to) | attributes(data_step=name)
        return button(label, primary=name == "next", disabled=not 1 <= to <= count, **sent)

    buttons = [
        go(_("Back"), step - 1, "back"),
        html.Span(f"{step} / {count}"),
        go(_("Next"), step + 1, "next"),
        button(_("End the tour"), **action("end_tour")),
    ]
    parts = [html.P(said, **attributes(aria_live="polite")), html.Div(buttons)]
    return html.Div(parts, className="tour-bar")
