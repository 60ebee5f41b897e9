"""The findings of a decision in sentences and tables, for the Compare tab and the briefing."""

import math
from collections.abc import Callable

from dash import html

from seirlab.components.decision import ComparisonRequest
from seirlab.components.figures.compare import colour_of
from seirlab.components.widgets import Node, table
from seirlab.models.analysis.measures import Calculation
from seirlab.models.analysis.summary import present_day
from seirlab.models.planning.capacity import CapacityUse
from seirlab.models.planning.comparison import Compared, Outcome
from seirlab.models.planning.goal_seek import SAFE, GoalSeekResult
from seirlab.models.planning.outcomes import NUMBER, peaking
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, commas, semicolons

UNBOUNDED = N_("Cases never stop transmitting with these values, so R has no bound.")
_REBOUND_DAYS = 60  # that a wave may take to return once a measure has ended
_AMOUNTS = {"temperature": N_("rise"), "vaccination": N_("coverage")}


def _between(interval: tuple[float, float], write: Callable[[float], str] = fmt.people) -> str:
    return _("{lower} to {upper}").format(lower=write(interval[0]), upper=write(interval[1]))


def _with_interval(figure: Outcome, sign: float = 1) -> str:
    text = fmt.people(sign * figure.value)
    if figure.interval is None:
        return text
    low, high = sorted(sign * end for end in figure.interval)
    return _("{value} (95%: {interval})").format(value=text, interval=_between((low, high)))


def comparison_sentence(decision: ComparisonRequest) -> str:
    """The scenario against the reference or, if it is the reference, the next one against it."""
    rows, reference = decision.compared, decision.reference
    if len(rows) < 2:
        return ""
    row, parts = rows[0 if reference else 1], []
    for name, fewer, more in (
        ("cases", _("{count} fewer cases"), _("{count} more cases")),
        ("deaths", _("{count} fewer deaths"), _("{count} more deaths")),
    ):
        if math.isfinite(gap := row.averted[name].value):
            count = _with_interval(row.averted[name], -1 if gap < 0 else 1)
            parts.append((more if gap < 0 else fewer).format(count=count))
    return _(
        "If the assumptions hold, by {date} “{name}” has {changes} than “{reference}”."
    ).format(
        date=fmt.date(decision.scenario.end),
        name=row.name,
        changes=_(" and ").join(parts),
        reference=rows[reference].name,
    )


def comparison_cautions(decision: ComparisonRequest) -> list[str]:
    rows, found = decision.compared, []
    if len(rows) > 1 and any(row.unfinished for row in rows):
        found.append(_("The outbreak is not over by then, so some cases may only be put off."))
    return found + measure_cautions(decision)


def measure_cautions(decision: ComparisonRequest) -> list[str]:
    """A fitted rate already holds the effect of whatever was done while it was being counted."""
    scenario = decision.scenario
    known = {m.key for m in decision.fitted.scenario.measures} if decision.fitted else set()
    today, found = scenario.date(present_day(scenario)), []
    past = [m.label for m in scenario.measures if m.start < today and m.key not in known]
    if past and scenario.data:
        text = _(
            "{names}: added to days that were counted, on top of whatever was really done then."
        )
        found.append(text.format(names=commas(past)))
    late = (
        m
        for m in scenario.measures
        if m.end and scenario.day(m.end) > scenario.days - _REBOUND_DAYS
    )
    if names := [m.label for m in late if m.kind != "vaccination"]:
        text = _("{names}: the run is too short to show what follows its end. Lengthen the run.")
        found.append(text.format(names=commas(names)))
    return found


def interval_note(decision: ComparisonRequest) -> str:
    if any(row.figures["cases"].interval for row in decision.compared):
        return _(
            "Intervals are 95%, from the fit's draws, with the runs paired draw by draw. They take "
            "the measures' effects as exact, and future rates as fitted."
        )
    return _("These are single runs. Fit the scenario, and use the values, to get intervals.")


def comparison_table(
    decision: ComparisonRequest, remover: Callable[[int], Node] | None = None
) -> Node:
    scenario, reference = decision.scenario, decision.reference

    def day(value: float) -> str:
        if value >= scenario.days:
            return _("still rising")
        return fmt.date(scenario.date(value), year=False) if math.isfinite(value) else fmt.NO_VALUE

    def cell(figure: Outcome, write: Callable[[float], str] = fmt.people) -> Node:
        interval = html.Small(_between(figure.interval, write)) if figure.interval else None
        return [write(figure.value), interval]

    def cells(index: int, row: Compared) -> list[Node]:
        key = html.Span(className="key", style={"background": colour_of(index, reference)})
        about = _("The reference") if index == reference else semicolons(row.differences)
        name = [
            key,
            html.B(row.name),
            remover and remover(index),
            html.Small(about or _("No difference")),
        ]
        own = [cell(row.figures["peak"]), cell(row.figures["day"], day)]
        own += [cell(row.figures[total]) for total in totals]
        return [name, *own, *("" if index == reference else cell(row.averted[t]) for t in totals)]

    deaths = any(math.isfinite(row.figures["deaths"].value) for row in decision.compared)
    totals = ("cases", "deaths")[: 1 + deaths]
    peak = _("Peak: {curve}").format(curve=peaking(scenario.definition)[decision.output])
    if since := decision.compared[0].since:
        peak = _("{name} from {date}").format(name=peak, date=day(since))
    head = [_("Scenario"), peak, _("Peak day"), *[_("Cases"), _("Deaths")][: len(totals)]]
    head += [_("Cases averted"), _("Deaths averted")][: len(totals)]
    return table(head, (cells(*pair) for pair in enumerate(decision.compared)), "compared")


def calculation_sentence(scenario: Scenario, day: int, found: Calculation) -> str:
    text = _("On {date} R is {number}, which is under 1: no further cut is needed.")
    if found.number >= 1:
        text = _(
            "On {date} R is {number}. To reach 1, transmission must be cut by a further {cut}."
        )
    number = f"{found.number:.3f}" if found.number < 10 else fmt.reproduction(found.number)
    return text.format(
        date=fmt.date(scenario.date(day)), number=number, cut=fmt.percent(found.cut_needed)
    )


def chance(share: float) -> str:
    """To the nearest 5%, and never certain: the runs rest on assumptions."""
    if not 0.05 <= share <= 0.95:
        return _("under 5%") if share < 0.05 else _("over 95%")
    return f"{5 * round(20 * share)}%"


def capacity_sentence(scenario: Scenario, use: CapacityUse) -> str:
    text = _("{curve} stays within the capacity of {capacity}, with {peak} at most ({dates}).")
    if use.first_day is not None:
        text = _(
            "{curve} is over the capacity of {capacity} from {date}, and {shortfall} short at the "
            "peak of {peak} on {peak_date}."
        )
    text += " " + _("The chance of exceeding it is {chance}.")
    if use.rising:
        text += " " + _("It is still rising when the run ends, so worse may follow.")
    return text.format(
        curve=_("“{label}”").format(label=_(scenario.definition.outputs[use.output].label)),
        capacity=fmt.whole(use.capacity),
        dates=fmt.date_range(scenario.date(use.since), scenario.end),
        date=fmt.date(scenario.date(use.first_day or 0)),
        shortfall=fmt.roughly(math.ceil(use.shortfall)),
        peak=fmt.people(use.peak),
        peak_date=fmt.date(scenario.date(use.peak_day), year=False),
        chance=chance(use.chance),
    )


def capacity_table(scenario: Scenario, capacity_uses: list[CapacityUse]) -> Node:
    def day(value: float) -> str:
        return fmt.date(scenario.date(value), year=False)

    rows = [
        [
            _(scenario.definition.outputs[each.output].label),
            fmt.whole(each.capacity),
            [fmt.people(each.peak), html.Small(_between(each.peak_interval))],
            [
                _("never") if each.first_day is None else day(each.first_day),
                html.Small(_between(each.first_days, day)) if each.first_days else None,
            ],
            fmt.roughly(math.ceil(each.shortfall)),
            fmt.whole(each.days_over),
            chance(each.chance),
        ]
        for each in capacity_uses
    ]
    head = [
        "",
        _("Capacity"),
        _("Peak"),
        _("First over"),
        _("Shortfall"),
        _("Days over"),
        _("Chance"),
    ]
    return table(head, rows, "compared")


def chance_note(decision: ComparisonRequest, from_fit: bool) -> str:
    text = _(
        "Chances and 95% ranges assume that transmission from {date} on, severity and each "
        "measure's effect may be {leeway} higher, or as much lower."
    )
    basis = _("They include the fit's uncertainty.") if from_fit else _("No fit is behind them.")
    date = fmt.date(decision.scenario.date(decision.since))
    return f"{text.format(date=date, leeway=fmt.percent(decision.spread))} {basis}"


def setting_text(scenario: Scenario, knob: str, value: float) -> str:
    own = scenario.knob(knob)
    if own.part == "start":
        return fmt.date(scenario.date(value))
    warmth = own.measure and own.measure.kind == "temperature"
    return f"{fmt.number(value)} °C" if warmth else fmt.percent(value)


def answer_sentence(scenario: Scenario, answer: GoalSeekResult) -> str:
    knob = scenario.knob(answer.knob)
    assert knob.measure is not None
    goal = _("R under 1")
    if answer.goal != NUMBER:
        label = _(scenario.definition.outputs[answer.goal].label)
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
        text = _("None does: no start of {name} keeps {goal}.")
        text = text if knob.part == "start" else _("None does: no strength of {name} keeps {goal}.")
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
        setting=setting_text(scenario, answer.knob, answer.setting or 0),
        part=_(_AMOUNTS.get(knob.measure.kind, N_("strength"))),
    )


def margin_sentence(
    scenario: Scenario, answer: GoalSeekResult, risk: float, safer: float | None
) -> str:
    text = _(
        "With that, the chance of going over is still {chance}; {setting} brings it to {safe}."
    )
    if safer is None:
        text = _(
            "With that, the chance of going over is still {chance}; nothing brings it to {safe}."
        )
    elif safer == answer.setting:
        text = _("With that, the chance of going over is {chance}.")
    setting = setting_text(scenario, answer.knob, safer or 0)
    return text.format(chance=chance(risk), setting=setting, safe=fmt.percent(SAFE))
