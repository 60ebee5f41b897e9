"""The weakest measure, or the latest start, that meets a goal, with its risk in words."""

from typing import NamedTuple

import numpy as np

from seirlab.models.analysis.summary import present_day
from seirlab.models.planning.goal_seek import SAFE, GoalSeekResult, goal_seek, margin, risk_with
from seirlab.models.planning.outcomes import NUMBER
from seirlab.models.scenario.measures import Measure, measure_knob
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _
from seirlab.workflows.compare.capacity import assumption_note, rounded_probability
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.compare.summary import UNBOUNDED, measure_cautions
from seirlab.workflows.options import pick

_AMOUNTS = {"temperature": N_("rise"), "vaccination": N_("coverage")}


class SoughtGoal(NamedTuple):
    """The result of a goal seek, and the sentences that report it."""

    result: GoalSeekResult
    answer: str
    risk: str  # of going over all the same
    cautions: list[str]
    notes: list[str]


def _setting_text(scenario: Scenario, knob: str, value: float) -> str:
    own = scenario.knob(knob)
    if own.part == "start":
        return fmt.date(scenario.date(value))
    warmth = own.measure and own.measure.kind == "temperature"
    return f"{fmt.number(value)} °C" if warmth else fmt.percent(value)


def _answer_sentence(scenario: Scenario, answer: GoalSeekResult) -> str:
    knob = scenario.knob(answer.knob)
    assert knob.measure is not None
    goal = _("R under 1")
    if answer.goal != NUMBER:
        label = scenario.definition.output_label(answer.goal)
        goal = _("“{label}” within {capacity}").format(
            label=label, capacity=fmt.whole(answer.limit)
        )
    goal = _("{goal} from {first} to {last}").format(
        goal=goal,
        first=fmt.date(scenario.date(answer.since)),
        last=fmt.date(scenario.date(answer.until)),
    )
    if answer.needless:
        text = _("{name} is not needed to keep {goal}.")
    elif answer.setting is None:
        text = _("There is no start date for {name} that keeps {goal}.")
        text = (
            text if knob.part == "start" else _("There is no strength of {name} that keeps {goal}.")
        )
    elif knob.part == "start":
        text = _("{name} must start by {setting} to keep {goal}.")
        if answer.found == 0:
            text = _("{name} keeps {goal} even if it starts on {setting}, the latest day tried.")
        elif scenario.data and answer.setting < present_day(scenario):
            text += " " + _("That day has passed.")
    else:
        text = _("{name} needs a {part} of at least {setting} to keep {goal}.")
    return text.format(
        name=knob.measure.label,
        goal=goal,
        setting=_setting_text(scenario, answer.knob, answer.setting or 0),
        part=_(_AMOUNTS.get(knob.measure.kind, N_("strength"))),
    )


def _margin_sentence(
    scenario: Scenario, answer: GoalSeekResult, risk: float, safer: float | None
) -> str:
    text = _(
        "Even then, the chance of going over capacity is {chance}. To bring it down to {safe}, "
        "choose {setting}."
    )
    if safer is None:
        text = _(
            "Even then, the chance of going over capacity is {chance}, and no setting brings it "
            "down to {safe}."
        )
    elif safer == answer.setting:
        text = _("The chance of going over capacity is then {chance}.")
    setting = _setting_text(scenario, answer.knob, safer or 0)
    return text.format(chance=rounded_probability(risk), setting=setting, safe=fmt.percent(SAFE))


def goals(request: ComparisonRequest) -> dict[str, str]:
    """The label of each goal that can be sought."""
    outputs, text = request.scenario.definition.outputs, _("{curve} within capacity")
    goals = {n: text.format(curve=_(outputs[n].label)) for n in request.scenario.capacity}
    return goals | {NUMBER: _("R under 1")}


def seek_goal(request: ComparisonRequest, measure: Measure) -> SoughtGoal:
    """Answers the question that the request's options ask about this measure."""
    scenario, goal = request.scenario, pick(request.options.goal, goals(request))
    since = request.number_day if goal == NUMBER else request.since
    result = goal_seek(scenario, measure.key, request.options.ask, goal, since)
    if goal == NUMBER and np.isinf(result.results).all():
        raise InputError(_(UNBOUNDED))
    notes, risk = [_("Everything else stays as it is set, including the other measures.")], ""
    doubted, cautions = (request.fitted, request.spread), measure_cautions(request)
    if result.needless and goal != NUMBER:
        without = risk_with(scenario, result, *doubted, {measure_knob(measure.key, "strength"): 0})
        text = _("Without it, the chance of going over capacity is {chance}.")
        risk = text.format(chance=rounded_probability(without))
    elif result.setting is not None and not result.needless:
        if result.overshoots:
            cautions.append(
                _(
                    "Doing more than this can miss the goal again, because a larger wave follows "
                    "when the measure ends."
                )
            )
        if goal != NUMBER:
            risk = _margin_sentence(scenario, result, *margin(scenario, result, *doubted))
    if risk:
        notes.append(assumption_note(request, bool(request.fitted and request.fitted.result.draws)))
    return SoughtGoal(result, _answer_sentence(scenario, result), risk, cautions, notes)
