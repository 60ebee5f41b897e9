"""Everything on Explore that follows a slider."""

import uuid
from typing import Any

from dash import html

from seirlab.components.figures.base import COLOURS
from seirlab.components.figures.styling import Display, styled
from seirlab.components.tabs import PageState, tab_pane
from seirlab.components.widgets.blocks import drawn, headline_sentence
from seirlab.components.widgets.chart_text import chart_text
from seirlab.components.widgets.elements import Node, alert, plain
from seirlab.components.widgets.terms import term_list
from seirlab.data.glossary import anchors_for_chart
from seirlab.models.analysis.summary import summarise
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.plan import day_shift
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import SeirError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, sentences
from seirlab.workflows.content import note, warning_list
from seirlab.workflows.editor.applying import unused_draft
from seirlab.workflows.headline import headline
from seirlab.workflows.options import View
from seirlab.workflows.outbreak.request import OutbreakOptions, OutbreakRequest
from seirlab.workflows.outbreak.summary import outbreak_headline
from seirlab.workflows.workspace import Workspace


def screen(work: Workspace, view: View, display: Display | None = None) -> dict[str, Any]:
    """The content of each part of the page, by its name in `callbacks/explore.py`."""
    run = solve_quickly(work.scenario)
    pane, page = tab_pane(work, view), PageState.parse(view)
    doubt = work.doubt
    as_text = pane.figure and chart_text(pane.figure, pane.rows() if page.table else None)
    if work.scenario.definition.declaration.outbreak:
        request = OutbreakRequest(work.scenario, OutbreakOptions.parse(view))
        smooth = pane.figure and pane.name not in ("outbreak", "chance") and page.tab != "model"
        tiles, meaning, cautions = outbreak_headline(request, doubt, bool(smooth))
    else:
        tiles, meaning, cautions = headline(summarise(run, work.day), run, work.is_what_if, doubt)
    cautions = [*filter(None, [unused_draft(work)]), *cautions]
    parts = {
        "headline": plain([drawn(tiles), headline_sentence(meaning, cautions)]),
        "readout": None if work.day is None else plain(_readout(run, work.day)),
        "below": plain(
            [*_notes(pane.notes), term_list(anchors_for_chart(pane.name)), as_text, pane.details]
        ),
        "problem": plain(pane.lead),
        "served": {
            "serial": uuid.uuid4().hex,
            "size": pane.size if pane.figure else "none",
            "file": f"{work.file_stem}-{pane.name}",
            "unsaved": bool(work.saved_as) and work.saved_as != work.scenario.digest(),
            "lastDay": work.scenario.days,
            "values": _indirect_values(work),
            "sliders": _presented(work, page),
            "ended": _ended_periods(work),
        },
    }
    return parts | ({"figure": styled(pane.figure, display or Display())} if pane.figure else {})


def _notes(notes: list[str]) -> list[Node]:
    """Small print, but for those that cast doubt on the chart."""
    doubts = [text for text in notes if isinstance(text, Doubt)]
    rest = (text for text in notes if text not in doubts)
    return [drawn(warning_list(doubts)), drawn(note(sentences(rest)))]


def _readout(run: Trajectory, day: int) -> list[Node]:
    """The date and every compartment on one day of the day-by-day run."""
    model = run.plan.model
    when = _("Day {day}, {date}").format(day=day, date=fmt.date(run.plan.scenario.date(day)))
    values = (
        html.Span(
            [html.B(name), " ", fmt.whole(run.people(name)[day])],
            title=model.label(name),
            className="run-value",
            style={"borderColor": COLOURS[model.role(name)]},
        )
        for name in model.compartments
    )
    return [html.Strong(when, className="run-date"), *values]


def _presented(work: Workspace, page: PageState) -> list[str]:
    """The sliders of presenter mode: those chosen, or else the first that matter."""
    knobs, declared = work.scenario.knobs(), work.scenario.definition.parameters
    usual = [name for name, knob in knobs.items() if knob.part == "strength"]
    usual += [n for n, k in knobs.items() if k.owner in declared and declared[k.owner].fit_with]
    return [name for name in page.sliders if name in knobs] or (usual or list(knobs))[:3]


def _indirect_values(work: Workspace) -> dict[str, float]:
    """Sliders that have to move without being touched: balanced shares, and midway changes."""
    scenario, values = work.scenario, {}
    if scenario.definition.in_shares:
        values = {initial_knob(state): share for state, share in scenario.initial.items()}
    if work.day is not None:
        values |= {
            change.knob: change.value for change in scenario.changes if change.day <= work.day
        }
    return values


def _ended_periods(work: Workspace) -> list[str]:
    """The knobs of periods that a day-by-day run has left behind."""
    scenario = work.scenario
    if work.day is None:
        return []
    coming = scenario.date(work.day + day_shift(scenario))
    dated = [knob for knob in scenario.knobs().values() if knob.period]
    current = {knob.owner: knob.period for knob in dated if knob.period and knob.period <= coming}
    return [k.name for k in dated if k.period and k.period < (current.get(k.owner) or k.period)]


def failed_screen(error: SeirError) -> dict[str, Any]:
    """As `screen`, but only the reason is new, so the last chart and tiles stay."""
    kept = _("The chart and the tiles still show the last values that worked.")
    return {"problem": alert(f"{error} {kept}"), "served": {"serial": uuid.uuid4().hex}}
