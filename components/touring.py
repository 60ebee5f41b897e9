"""A step of a tour as work in hand, and the bar that says it. Saved scenarios make a tour too."""

import dataclasses

from dash import html

from seirlab.components.actions import opened
from seirlab.components.keeping import opened_saved
from seirlab.components.view import View
from seirlab.components.widgets import Node, action, attributes, button
from seirlab.components.work import OWN, Workspace
from seirlab.data.guided_tours import tours
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _

SAVED = "saved:"  # followed by the versions' ids, with commas between


def _length(tour: str) -> int:
    if tour.startswith(SAVED):
        return tour.count(",") + 1
    if tour not in tours():
        raise unknown(_("tour"), tour, tours())
    return len(tours()[tour].steps)


def opened_step(tour: str, step: str) -> tuple[Workspace, View]:
    """Steps count from 1."""
    if step not in map(str, range(1, _length(tour) + 1)):
        raise InputError(_("This tour has steps 1 to {count}.").format(count=_length(tour)))
    if tour.startswith(SAVED):
        work, view, *_rest = opened_saved(tour.removeprefix(SAVED).split(",")[int(step) - 1])
    else:
        whole = tours()[tour]
        own = whole.steps[int(step) - 1]
        work, view = opened(own.preset or whole.preset, own.view)
        if (scenario := whole.scenario_of(own)) != work.scenario:
            # It is its own origin, so that Reset and the dashed curve refer to this step.
            work = Workspace(f"{OWN}{tour}-{step}", scenario, origin=scenario, name=_(whole.title))
    return dataclasses.replace(work, tour=tour, step=step), view


def tour_bar(work: Workspace) -> Node:
    if not work.tour:
        return None
    count, step = _length(work.tour), int(work.step) if work.step.isdecimal() else 0
    if not 1 <= step <= count:
        return None
    said = work.name if work.tour.startswith(SAVED) else _(tours()[work.tour].steps[step - 1].say)

    def go(label: str, to: int, name: str) -> Node:
        sent = action("tour", key=work.tour, index=str(to)) | attributes(data_step=name)
        return button(label, primary=name == "next", disabled=not 1 <= to <= count, **sent)

    buttons = [
        go(_("Back"), step - 1, "back"),
        html.Span(f"{step} / {count}"),
        go(_("Next"), step + 1, "next"),
        button(_("End the tour"), **action("end_tour")),
    ]
    parts = [html.P(said, **attributes(aria_live="polite")), html.Div(buttons)]
    return html.Div(parts, className="tour-bar")
