"""Everything on Explore that follows a slider."""

import uuid
from typing import Any

from dash import html

from seirlab.components.chart_text import chart_text
from seirlab.components.editor.pane import unused_draft
from seirlab.components.figures.styling import Display, styled
from seirlab.components.headline import headline, readout
from seirlab.components.layout import alert
from seirlab.components.tabs import TABS
from seirlab.components.view import View
from seirlab.components.widgets import plain
from seirlab.components.work import Workspace, fingerprint
from seirlab.models.analysis.summary import summarise
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.plan import day_shift
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.errors import SeirError
from seirlab.models.support.text import _, sentences


def screen(work: Workspace, view: View, display: Display | None = None) -> dict[str, Any]:
    run = solve_quickly(work.scenario)
    pane = TABS[view.tab][1].draw(work, view)
    notes = html.P(sentences(pane.notes), className="notes") if pane.notes else None
    doubt = work.doubt if work.doubt and fingerprint(work.scenario) == work.fitted else ""
    doubt = sentences([unused_draft(work), doubt])
    as_text = pane.figure and chart_text(pane.figure, pane.rows() if view.table else None)
    drawn = {
        "headline": plain(headline(summarise(run, work.day), run, work.is_what_if, doubt)),
        "readout": None if work.day is None else plain(readout(run, work.day)),
        "below": plain([notes, as_text, pane.details]),
        "problem": plain(pane.lead),
        "served": {
            "serial": uuid.uuid4().hex,
            "size": pane.size if pane.figure else "none",
            "file": f"{work.file_stem}-{pane.name}",
            "unsaved": bool(work.saved_as) and work.saved_as != work.scenario.digest(),
            "lastDay": work.scenario.days,
            "values": _indirect_values(work),
            "sliders": _presented(work, view),
            "ended": _ended_periods(work),
        },
    }
    return drawn | ({"figure": styled(pane.figure, display or Display())} if pane.figure else {})


def _presented(work: Workspace, view: View) -> list[str]:
    """The sliders of presenter mode: those chosen, or else the first that matter."""
    knobs, declared = work.scenario.knobs(), work.scenario.definition.parameters
    usual = [name for name, knob in knobs.items() if knob.part == "strength"]
    usual += [n for n, k in knobs.items() if k.owner in declared and declared[k.owner].fit_with]
    return [name for name in view.sliders if name in knobs] or (usual or list(knobs))[:3]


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
    kept = _("The chart and the tiles still show the last values that worked.")
    return {"problem": alert(f"{error} {kept}"), "served": {"serial": uuid.uuid4().hex}}
