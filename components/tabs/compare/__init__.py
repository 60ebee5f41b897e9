"""The Compare tab: scenarios side by side, and what the measures do to R."""

import json
from collections.abc import Callable

from dash import html

from seirlab.components.figures.compare import comparison_figure, timeline_figure, waterfall_figure
from seirlab.components.panel.measures import add_menu
from seirlab.components.tabs.compare import capacity, goal_seek, heat_map
from seirlab.components.tabs.compare.state import CompareState
from seirlab.components.tabs.tab import Pane, Tab, part_switch
from seirlab.components.widgets.blocks import drawn_table
from seirlab.components.widgets.controls import day_field, log_switch, select
from seirlab.components.widgets.elements import (
    Node,
    action,
    attributes,
    button,
    icon_button,
    lead,
    local,
    sets_view,
)
from seirlab.components.widgets.forms import form, name_box, submit
from seirlab.data.spreadsheets import Rows
from seirlab.models.analysis.measures import calculation
from seirlab.models.planning.comparison import MAX_COMPARED
from seirlab.models.planning.outcomes import peaking
from seirlab.models.scenario.measure_edits import without_measures
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _, sentences
from seirlab.workflows.compare.request import PINNED, WITHOUT_ALL, ComparisonRequest
from seirlab.workflows.compare.summary import (
    UNBOUNDED,
    calculation_sentence,
    comparison_cautions,
    comparison_rows,
    comparison_sentence,
    comparison_table,
    interval_note,
    measure_cautions,
    measures_table,
)
from seirlab.workflows.fit.disease_notes import basic_number_notes
from seirlab.workflows.groups.summary import TARGETED
from seirlab.workflows.options import pick
from seirlab.workflows.workspace import Workspace

MULTIPLY = N_(
    "Two measures that each cut infections by 50% together cut them by 75%, not 100%. The effect "
    "of each measure is an assumption from a 2020 course report, so set your own with its slider."
)


def _scenario_controls(request: ComparisonRequest, state: CompareState) -> list[Node]:
    names = {each.token: each.name for each in request.alternatives}
    curves = peaking(request.scenario)
    items = [select("output", _("Show"), curves, request.output, 150)]
    if len(names) > 1:
        items.append(select("reference", _("Against"), names, list(names)[request.reference], 160))
    return [*items, log_switch(state.log)]


def _calculator_controls(request: ComparisonRequest, _state: CompareState) -> list[Node]:
    return [day_field("on", _("On"), request.scenario, request.number_day)]


def _variations(request: ComparisonRequest) -> list[Node]:
    """One click each, for every measure."""
    tokens, room = request.tokens, len(request.alternatives) < MAX_COMPARED
    labels = {
        "without": _("Without it"),
        "earlier": _("A week earlier"),
        "later": _("A week later"),
    }
    rows = []
    for measure in request.scenario.measures:
        buttons = []
        for kind, label in labels.items():
            token = f"{kind}:{measure.key}"
            if kind == "without" and len(request.scenario.measures) == 1 and token not in tokens:
                token = WITHOUT_ALL
            shown = token in tokens
            wanted = [each for each in tokens if each != token] if shown else [*tokens, token]
            toggle = attributes(aria_pressed=str(shown).lower()) | sets_view(compare=wanted)
            buttons.append(button(label, disabled=not (shown or room), **toggle))
        rows.append(html.Span([html.B(measure.label), *buttons], className="variations"))
    others = [
        (json.dumps({"compare": [*tokens, token]}), name)
        for token, name in request.further_choices().items()
    ]
    label = _("Compare with…")
    more = local("IconMenu", icon="plus", text=label, label=label, value="", options=others)
    return [*rows, add_menu(request.scenario), more if room and others else None]


def _pin_form(request: ComparisonRequest) -> Node:
    if len(request.alternatives) >= MAX_COMPARED:
        return None
    name = name_box("", _("Name of this scenario"), 60, placeholder=_("Name"))
    add = submit(_("Freeze a copy"), "pin")
    return form("action", [name, add], key=str(len(request.work.pinned)))


def _scenarios(request: ComparisonRequest, state: CompareState) -> Pane:
    def remover(index: int) -> Node:
        token, name, _scenario = request.alternatives[index]
        removal = sets_view(compare=[each for each in request.tokens if each != token])
        if token.startswith(PINNED):
            removal = action("unpin", index=int(token.removeprefix(PINNED)))
        return (
            icon_button("close", _("Remove {name}").format(name=name), **removal) if index else None
        )

    intro = _("Add a measure, or freeze a copy of this scenario and then move a slider.")
    words = [html.B(sentence) if (sentence := comparison_sentence(request)) else intro]
    cautions = html.Strong(sentences(comparison_cautions(request)))
    key = f"{request.work.preset} compare {request.output} {state.log}"
    removers = [*map(remover, range(len(request.alternatives)))]
    return Pane(
        "comparison",
        comparison_figure(request, state.log, key),
        details=[
            drawn_table(comparison_table(request), removers),
            html.P(interval_note(request), className="notes"),
        ],
        size="above-table",
        numbers=comparison_rows(request),
        lead=[
            lead([*words, " ", cautions], _pin_form(request)),
            html.Div(_variations(request), className="lead-row"),
        ],
    )


def _timeline(request: ComparisonRequest, _state: CompareState) -> Pane:
    scenario = request.scenario
    if not scenario.measures:
        return Pane(
            "measures",
            lead=lead([_("This scenario has no measures yet.")], add_menu(request.scenario)),
        )
    bare = solve_quickly(without_measures(scenario, [measure.key for measure in scenario.measures]))
    cautions = html.Strong(sentences(measure_cautions(request)))
    text = _("The upper lines show how much each measure alone would cut R if nobody were immune.")
    targeted = any(measure.is_targeted for measure in scenario.measures)
    return Pane(
        "measures",
        timeline_figure(solve_quickly(scenario), bare, f"{request.work.preset} timeline"),
        [_(TARGETED), text] if targeted else [],
        details=drawn_table(measures_table(scenario)),
        lead=lead([_(MULTIPLY), " ", cautions], add_menu(request.scenario)),
    )


def _calculator(request: ComparisonRequest, _state: CompareState) -> Pane:
    scenario, day = request.scenario, request.number_day
    found = calculation(solve_quickly(scenario), day)
    if not found.basic < float("inf"):
        raise InputError(_(UNBOUNDED))
    numbers: Rows = [
        ["step", "value"],
        ["R0", found.basic],
        ["s", found.susceptible],
        *map(list, found.cuts),
    ]
    return Pane(
        "calculator",
        waterfall_figure(found, f"{request.work.preset} waterfall"),
        ["R = R₀ · s · ∏(1 − xᵢ).", *basic_number_notes(scenario), _(MULTIPLY)],
        numbers=[*numbers, ["R", found.number], ["cut_needed", found.cut_needed]],
        lead=lead([html.B(calculation_sentence(scenario, day, found))], add_menu(request.scenario)),
    )


# Each part's title, controls and pane.
_PARTS: dict[str, tuple[str, Callable[..., list[Node]], Callable[..., Pane]]] = {
    "scenarios": (N_("Scenarios"), _scenario_controls, _scenarios),
    "measures": (N_("Timeline"), lambda _request, _state: [], _timeline),
    "calculator": (N_("R calculator"), _calculator_controls, _calculator),
    "capacity": (N_("Capacity"), capacity.controls, capacity.draw),
    "backwards": (N_("Goal seek"), goal_seek.controls, goal_seek.draw),
    "map": (N_("Heat map"), heat_map.controls, heat_map.draw),
}
QUESTIONS = {name: title for name, (title, *_functions) in _PARTS.items()}


def controls(work: Workspace, state: CompareState) -> list[Node]:
    """The switch between the tab's parts, then the chosen part's controls."""
    own = _PARTS[pick(state.question, _PARTS)][1](ComparisonRequest(work, state), state)
    return [part_switch("question", _("Part"), QUESTIONS, state.question), *own]


def draw(work: Workspace, state: CompareState) -> Pane:
    """The chosen part, or the reason why it has no answer."""
    question = pick(state.question, _PARTS)
    try:
        return _PARTS[question][2](ComparisonRequest(work, state), state)
    except InputError as error:
        return Pane.saying(question, str(error))


TAB = Tab(N_("Compare"), CompareState, controls, draw, [("fit", {})])
