"""The Compare tab: scenarios side by side, and what the measures do to R."""

import json
from contextlib import suppress
from typing import Any

from dash import html

from seirlab.components import verdicts
from seirlab.components.decision import NO_MEASURES, PINNED, ComparisonRequest
from seirlab.components.figures.compare import comparison_figure, timeline_figure, waterfall_figure
from seirlab.components.forms import form, submit, text_box
from seirlab.components.measure_panel import add_menu
from seirlab.components.tabs import limits
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import (
    Node,
    action,
    attributes,
    button,
    icon_button,
    lead,
    local,
    segments,
    select,
    sets_view,
    switch,
    table,
)
from seirlab.components.work import Workspace
from seirlab.data.presets import studies
from seirlab.data.spreadsheets import Rows
from seirlab.data.storage.store import default_store
from seirlab.models.analysis.measures import calculation
from seirlab.models.planning.comparison import FIGURES, MAX_COMPARED
from seirlab.models.planning.differences import measure_dates, measure_size
from seirlab.models.planning.outcomes import peaking
from seirlab.models.scenario.measure_edits import without_measures
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.text import N_, _, semicolons, sentences

_QUESTIONS = {
    "scenarios": N_("Scenarios"),
    "measures": N_("Timeline"),
    "calculator": N_("R calculator"),
    "capacity": N_("Capacity"),
    "backwards": N_("What it takes"),
    "map": N_("Heat map"),
}
_MOST_SAVED = 12
MULTIPLY = N_(
    "Measures that overlap multiply: two cuts of 50% make 75%, not 100%. Their effects are "
    "assumptions from a 2020 course report, not measurements; set your own in the panel."
)


def _others(decision: ComparisonRequest) -> dict[str, str]:
    """The presets of the same study, and the latest saved scenarios."""
    work, found = decision.work, {}
    if decision.scenario.measures:
        found[NO_MEASURES] = _("No measures")
    if (name := (work.preset if work.is_preset else work.grew_from).split("/")[0]) in studies():
        found |= {f"preset:{name}/{key}": _(p.title) for key, p in studies()[name].presets.items()}
    with suppress(SeirError):  # comparing goes on without the database
        saved = [s for s in default_store().listing() if s.kind == "scenario" and not s.deleted]
        found |= {f"saved:{each.version}": each.name for each in saved[:_MOST_SAVED]}
    return {token: name for token, name in found.items() if token not in decision.tokens}


def _scenario_controls(decision: ComparisonRequest) -> list[Node]:
    names = {each.token: each.name for each in decision.alternatives}
    curves = peaking(decision.scenario.definition)
    items = [select("output", _("Show"), curves, decision.output, 150)]
    if len(names) > 1:
        items.append(select("reference", _("Against"), names, list(names)[decision.reference], 160))
    return [*items, switch("log", _("Log scale"), decision.view.log)]


def controls(work: Workspace, view: View) -> list[Node]:
    decision, question = ComparisonRequest(work, view), pick(view.question, _QUESTIONS)
    labels = {name: _(label) for name, label in _QUESTIONS.items()}
    items = [segments("question", _("Part"), labels, question)]
    if question == "scenarios":
        return items + _scenario_controls(decision)
    if question == "calculator":
        return [*items, limits.day_field(decision, "on", _("On"), decision.number_day)]
    return items if question == "measures" else items + limits.controls(decision, question)


def draw(work: Workspace, view: View) -> Pane:
    question = pick(view.question, _QUESTIONS)
    parts = {
        "scenarios": _scenarios,
        "measures": _timeline,
        "calculator": _calculator,
        **limits.PARTS,
    }
    try:
        return parts[question](ComparisonRequest(work, view))
    except InputError as error:
        return Pane(question, lead=lead([str(error)]))


def _variations(decision: ComparisonRequest) -> list[Node]:
    """One click each, for every measure."""
    tokens, room = decision.tokens, len(decision.alternatives) < MAX_COMPARED
    labels = {
        "without": _("Without it"),
        "earlier": _("A week earlier"),
        "later": _("A week later"),
    }
    rows = []
    for measure in decision.scenario.measures:
        buttons = []
        for kind, label in labels.items():
            token = f"{kind}:{measure.key}"
            if kind == "without" and len(decision.scenario.measures) == 1 and token not in tokens:
                token = NO_MEASURES
            shown = token in tokens
            wanted = [each for each in tokens if each != token] if shown else [*tokens, token]
            state = attributes(aria_pressed=str(shown).lower()) | sets_view(compare=wanted)
            buttons.append(button(label, disabled=not (shown or room), **state))
        rows.append(html.Span([html.B(measure.label), *buttons], className="variations"))
    others = [
        (json.dumps({"compare": [*tokens, token]}), name)
        for token, name in _others(decision).items()
    ]
    label = _("Add a scenario")
    more = local("IconMenu", icon="plus", text=label, label=label, value="", options=others)
    return [*rows, add_menu(), more if room and others else None]


def _keep_form(decision: ComparisonRequest) -> Node:
    if len(decision.alternatives) >= MAX_COMPARED:
        return None
    named = attributes(aria_label=_("Name to keep it under"))
    name = text_box("name", required=True, maxLength=60, placeholder=_("Name"), **named)
    keep = submit(_("Keep this scenario"), "pin")
    return form("action", [name, keep], key=str(len(decision.work.pinned)))


def comparison_rows(decision: ComparisonRequest) -> Rows:
    names = [*FIGURES, "cases_averted", "deaths_averted"]
    head = [f"{name}{part}" for name in names for part in ("", "_lower", "_upper")]
    rows: Rows = [["scenario", "differences", *head]]
    for row in decision.compared:
        cells: list[Any] = []
        for name, figure in zip(
            names, [*row.figures.values(), row.averted["cases"], row.averted["deaths"]], strict=True
        ):
            own = [
                v if v == v else None for v in (figure.value, *(figure.interval or (None, None)))
            ]
            cells += [v if v is None or name != "day" else decision.scenario.date(v) for v in own]
        rows.append([row.name, semicolons(row.differences), *cells])
    return rows


def _scenarios(decision: ComparisonRequest) -> Pane:
    def remover(index: int) -> Node:
        token, name, _scenario = decision.alternatives[index]
        removal = sets_view(compare=[each for each in decision.tokens if each != token])
        if token.startswith(PINNED):
            removal = action("unpin", index=token.removeprefix(PINNED))
        return (
            icon_button("close", _("Remove {name}").format(name=name), **removal) if index else None
        )

    intro = _("Add a measure, or keep this scenario and move a slider, to have two to compare.")
    words = [html.B(sentence) if (sentence := verdicts.comparison_sentence(decision)) else intro]
    cautions = html.Strong(sentences(verdicts.comparison_cautions(decision)))
    view, output = decision.view, decision.output
    label, key = (
        peaking(decision.scenario.definition)[output],
        f"{decision.work.preset} compare {output} {view.log}",
    )
    return Pane(
        "comparison",
        comparison_figure(decision.compared, decision.reference, output, label, view.log, key),
        details=[
            verdicts.comparison_table(decision, remover),
            html.P(verdicts.interval_note(decision), className="notes"),
        ],
        numbers=comparison_rows(decision),
        lead=[
            lead([*words, " ", cautions], _keep_form(decision)),
            html.Div(_variations(decision), className="lead-row"),
        ],
    )


def _timeline(decision: ComparisonRequest) -> Pane:
    scenario = decision.scenario
    if not scenario.measures:
        return Pane("measures", lead=lead([_("This scenario has no measures yet.")], add_menu()))
    bare = solve_quickly(without_measures(scenario, [measure.key for measure in scenario.measures]))
    rows = [[m.label, measure_dates(m), measure_size(m)] for m in scenario.measures]
    cautions = html.Strong(sentences(verdicts.measure_cautions(decision)))
    return Pane(
        "measures",
        timeline_figure(solve_quickly(scenario), bare, f"{decision.work.preset} timeline"),
        details=table([_("Measure"), _("When"), _("Assumed effect")], rows, "prose"),
        lead=lead([_(MULTIPLY), " ", cautions], add_menu()),
    )


def _calculator(decision: ComparisonRequest) -> Pane:
    scenario, day = decision.scenario, decision.number_day
    found = calculation(solve_quickly(scenario), day)
    if not found.basic < float("inf"):
        raise InputError(_(verdicts.UNBOUNDED))
    numbers: Rows = [
        ["step", "value"],
        ["R0", found.basic],
        ["s", found.susceptible],
        *map(list, found.cuts),
    ]
    return Pane(
        "calculator",
        waterfall_figure(found, f"{decision.work.preset} waterfall"),
        ["R = R₀ · s · ∏(1 − xᵢ).", _(MULTIPLY)],
        numbers=[*numbers, ["R", found.number], ["cut_needed", found.cut_needed]],
        lead=lead([html.B(verdicts.calculation_sentence(scenario, day, found))], add_menu()),
    )
