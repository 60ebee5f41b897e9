"""The Compare tab's questions about a limit: capacity, what it takes to keep it, and a heat map."""

import json

import numpy as np
from dash import html

from seirlab.components import verdicts
from seirlab.components.decision import ComparisonRequest
from seirlab.components.figures.compare import capacity_figure
from seirlab.components.figures.settings import answer_figure, map_figure
from seirlab.components.measure_panel import add_menu, capacity_boxes
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import pick
from seirlab.components.widgets import (
    Node,
    action,
    button,
    date_field,
    lead,
    number_field,
    segments,
    select,
)
from seirlab.data.spreadsheets import Rows
from seirlab.models.planning.goal_seek import chance_with, goal_seek, margin
from seirlab.models.planning.outcome_map import axis_values, mappable, outcome_map
from seirlab.models.planning.outcomes import NUMBER, outcome_labels
from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.measures import measure_knob
from seirlab.models.scenario.naming import knob_label
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, sentences


def day_field(decision: ComparisonRequest, name: str, label: str, day: int) -> Node:
    scenario = decision.scenario
    return date_field(name, label, str(scenario.date(day)), str(scenario.start), str(scenario.end))


def _goals(decision: ComparisonRequest) -> dict[str, str]:
    outputs, text = decision.scenario.definition.outputs, _("{curve} within capacity")
    goals = {n: text.format(curve=_(outputs[n].label)) for n in decision.scenario.capacity}
    return goals | {NUMBER: _("R under 1")}


def _mapped(decision: ComparisonRequest) -> tuple[list[Knob], str]:
    """By default a measure's strength and start, or else the first two values that a fit frees."""
    scenario, view, knobs = decision.scenario, decision.view, mappable(decision.scenario)
    parameters = scenario.definition.parameters
    usual = [n for n, k in knobs.items() if k.measure and k.part in ("strength", "start")]
    usual += [n for n, k in knobs.items() if k.owner in parameters and parameters[k.owner].fit_with]
    x = pick(view.across, knobs, next(iter(usual), None))
    others = [name for name in (*usual, *knobs) if name != x]
    return [knobs[x], knobs[pick(view.up, others)]], pick(
        view.outcome, outcome_labels(scenario.definition)
    )


def _limit(decision: ComparisonRequest, name: str) -> float | None:
    usual = 1.0 if name == NUMBER else decision.scenario.capacity.get(name.removeprefix("peak."))
    return decision.view.limit or usual


def controls(decision: ComparisonRequest, question: str) -> list[Node]:
    view, model = decision.view, decision.scenario.definition
    since = day_field(decision, "since", _("From"), decision.since)
    leeway = number_field("leeway", _("Assumed ± %"), view.leeway, 200, 48)
    if question == "capacity":
        return [since, leeway]
    if question == "backwards":
        if not (measure := decision.measure):
            return []
        goal = pick(view.goal, _goals(decision))
        on = day_field(decision, "on", _("From"), decision.number_day)
        return [
            segments(
                "ask",
                _("Question"),
                {"strength": _("Weakest"), "start": _("Latest start")},
                view.ask,
            ),
            select(
                "measure",
                _("Measure"),
                {m.key: m.label for m in decision.scenario.measures},
                measure.key,
                130,
            ),
            select("goal", _("That keeps"), _goals(decision), goal, 200),
            *([on] if goal == NUMBER else [since, leeway]),
        ]
    knobs, name = _mapped(decision)
    labels = {n: knob_label(model, knob) for n, knob in mappable(decision.scenario).items()}
    return [
        select("outcome", _("Show"), outcome_labels(model), name, 170),
        *([day_field(decision, "on", _("On"), decision.number_day)] * (name == NUMBER)),
        select("across", _("Across"), labels, knobs[0].name, 170),
        select(
            "up",
            _("Up"),
            {n: text for n, text in labels.items() if n != knobs[0].name},
            knobs[1].name,
            170,
        ),
        *(
            [number_field("span", _("± %"), view.span, 100, 44, 1)]
            * (not all(k.measure for k in knobs))
        ),
        number_field("limit", _("Threshold"), float(_limit(decision, name) or 0), 1e12, 90),
    ]


def _capacity(decision: ComparisonRequest) -> Pane:
    scenario, capacity_uses = decision.scenario, decision.capacity_uses
    boxes = html.Div(capacity_boxes(scenario), className="lead-row")
    if not capacity_uses:
        return Pane(
            "capacity", lead=[lead([_("Enter a capacity to see whether it lasts.")]), boxes]
        )
    words = sentences(verdicts.capacity_sentence(scenario, use) for use in capacity_uses)
    cautions = html.Strong(sentences(verdicts.measure_cautions(decision)))
    note = html.P(verdicts.chance_note(decision, capacity_uses[0].from_fit), className="notes")
    return Pane(
        "capacity",
        capacity_figure(solve_quickly(scenario), capacity_uses, f"{decision.work.preset} capacity"),
        details=[verdicts.capacity_table(scenario, capacity_uses), note],
        lead=lead([words, " ", cautions]),
    )


def _backwards(decision: ComparisonRequest) -> Pane:
    scenario, view, measure = decision.scenario, decision.view, decision.measure
    if measure is None:
        return Pane(
            "answer", lead=lead([_("Add the measure that you want to ask about.")], add_menu())
        )
    goal = pick(view.goal, _goals(decision))
    since = decision.number_day if goal == NUMBER else decision.since
    answer = goal_seek(scenario, measure.key, view.ask, goal, since)
    if goal == NUMBER and np.isinf(answer.results).all():
        raise InputError(_(verdicts.UNBOUNDED))
    words: list[Node] = [html.B(verdicts.answer_sentence(scenario, answer))]
    notes, buttons = [_("All else stays as it is set, the other measures included.")], []
    doubted, cautions = (decision.fitted, decision.spread), verdicts.measure_cautions(decision)
    if answer.setting is not None and not answer.needless:
        chosen = action("set", values=json.dumps({answer.knob: answer.setting}))
        buttons.append(button(_("Use this"), **chosen))
        if answer.overshoots:
            cautions.append(_("Doing more can fail again, with a larger wave after it ends."))
    if goal != NUMBER and (answer.needless or buttons):
        if answer.needless:
            risk = chance_with(
                scenario, answer, *doubted, {measure_knob(measure.key, "strength"): 0}
            )
            text = _("Without it, the chance of going over is {chance}.")
            words += [" ", text.format(chance=verdicts.chance(risk))]
        else:
            words += [
                " ",
                verdicts.margin_sentence(scenario, answer, *margin(scenario, answer, *doubted)),
            ]
        notes.append(
            verdicts.chance_note(decision, bool(decision.fitted and decision.fitted.result.draws))
        )
    words += [" ", html.Strong(sentences(cautions))]
    label = (
        _("Highest R")
        if goal == NUMBER
        else outcome_labels(scenario.definition).get(f"peak.{goal}", goal)
    )
    figure = answer_figure(scenario, answer, label, f"{decision.work.preset} {answer.knob} {goal}")
    boxes = [] if scenario.capacity else capacity_boxes(scenario)
    return Pane("answer", figure, notes, lead=lead(words, *buttons, *boxes))


def _map(decision: ComparisonRequest) -> Pane:
    scenario, (knobs, name) = decision.scenario, _mapped(decision)
    # Centred on the values that the work began with, so that a click does not move the map.
    original, span = decision.work.original.knobs(), decision.view.span / 100
    axes = {
        k.name: axis_values(scenario, k.name, original.get(k.name, k).value, span) for k in knobs
    }
    found = outcome_map(
        scenario, axes, name, decision.number_day if name == NUMBER else decision.since
    )
    label, limit = outcome_labels(scenario.definition)[name], _limit(decision, name)
    key = f"{decision.work.preset} map {list(axes)} {span}"
    words = [_("Click the map to load that point.")]
    if limit is not None:
        text = _("{share} of it is at or under the threshold of {limit}.")
        words.append(
            text.format(
                share=fmt.percent((found.values <= limit).mean()), limit=fmt.number(limit, 6)
            )
        )
    if name != NUMBER:
        dates = fmt.date_range(scenario.date(decision.since), scenario.end)
        words.append(
            _("Peaks are those of {dates}, and totals those of its last day.").format(dates=dates)
        )
    words += verdicts.measure_cautions(decision)
    columns = (*np.meshgrid(found.x, found.y), found.values)
    cells = zip(*(column.ravel().tolist() for column in columns), strict=True)
    numbers: Rows = [[*axes, name], *([x, y, z if z == z else None] for x, y, z in cells)]
    return Pane(
        "map", map_figure(scenario, knobs, found, label, limit, key), words, numbers=numbers
    )


PARTS = {"capacity": _capacity, "backwards": _backwards, "map": _map}
