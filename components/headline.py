"""The tiles and the plain sentence above the tabs, and the day-by-day readout."""

import math

from dash import html

from components import formatting as fmt
from components.figures.base import COLOURS
from components.widgets import Node
from models.analysis.agreement import Agreement
from models.analysis.summary import Peak, Summary, Trend
from models.core.scenario import Scenario
from models.core.text import _
from models.core.trajectory import Trajectory

POOR_FIT = 0.2  # mean relative error


def _tile(name: str, title: str, value: str, detail: str, caution: bool = False) -> html.Div:
    size = "tile-value" if len(value) < 14 else "tile-value tile-words"
    return html.Div(
        [
            html.Div(title, className="tile-title"),
            html.Div(value, className=size),
            html.Div(detail, className="tile-detail"),
        ],
        className=f"tile tile-{name}{' caution' if caution else ''}",
    )


def _trend(trend: Trend, number: float) -> str:
    time = fmt.days(trend.days or 0)
    if trend.kind == "doubling" and number < 1:
        return _("active cases lag behind, still doubling in {time}").format(time=time)
    return {
        "doubling": _("active cases doubling in {time}").format(time=time),
        "halving": _("active cases halving in {time}").format(time=time),
        "flat": _("active cases flat"),
        "none": _("no trend: next to no cases"),
    }[trend.kind]


def _basic_tile(summary: Summary) -> html.Div:
    detail = _("everyone susceptible, first day's rates")
    if summary.starting_number is not None:
        detail = _("at the disease-free state, but {number} at this run's start").format(
            number=fmt.reproduction(summary.starting_number)
        )
    value = fmt.reproduction(summary.basic_number)
    return _tile("r0", "R₀", value, detail, summary.starting_number is not None)


def _peak_tile(peak: Peak, scenario: Scenario) -> html.Div:
    title = _("Peak of active cases")
    if peak.position == "inside":
        detail = _("{date}, day {day}").format(date=fmt.date(scenario.date(peak.day)), day=peak.day)
        return _tile("peak", title, fmt.people(peak.size), detail)
    detail = {
        "start": _("highest at the start: {count}"),
        "end": _("highest at the end: {count}"),
        "flat": _("flat at {count}"),
    }[peak.position].format(count=fmt.people(peak.size))
    return _tile("peak", title, _("no peak in this period"), detail)


def _worst(summary: Summary) -> Agreement | None:
    return max(summary.agreement, key=lambda score: score.mean_error, default=None)


def _fit_tile(summary: Summary, scenario: Scenario) -> html.Div:
    score = _worst(summary)
    if score is None:
        return _tile("fit", _("Fit error"), _("no counts to compare"), "")
    detail = _("mean for {series}, {dates}")
    if len(summary.agreement) > 1:
        detail = _("mean for the worst series ({series}), {dates}")
    label = _(scenario.definition.outputs[score.output].label)
    detail = detail.format(
        series=label[:1].lower() + label[1:], dates=fmt.date_range(score.first, score.last)
    )
    title = _("Fit error, fitted days") if score.fitted_points == score.points else _("Fit error")
    return _tile("fit", title, fmt.percent(score.mean_error), detail, score.mean_error > POOR_FIT)


def _meaning(summary: Summary, scenario: Scenario) -> str:
    number = summary.number_today
    if math.isinf(number):
        spread = _("On {date} cases never stop transmitting, so the outbreak grows")
    elif abs(number - 1) < 0.005:
        spread = _("On {date} each case infects one other, so infections hold steady")
    elif number < 0.005:
        spread = _("On {date} cases infect next to nobody")
    elif number > 1:
        spread = _("On {date} each case infects {number} others, so infections tend to rise")
    else:
        spread = _("On {date} each case infects {number} others, so infections tend to fall")
    peak = summary.peak_of_new_cases
    course = {
        "inside": _("in this run new cases peak on {peak}, at about {count} a day"),
        "start": _("in this run new cases are highest on the first day"),
        "end": _("in this run new cases have not peaked by {end}"),
        "flat": _("in this run new cases stay flat"),
    }[peak.position]
    return f"{spread}; {course}.".format(
        date=fmt.date(scenario.date(summary.today)),
        number=fmt.reproduction(number),
        peak=fmt.date(scenario.date(peak.day)),
        count=fmt.people(peak.size),
        end=fmt.date(scenario.end),
    )


def _caution(summary: Summary, run: Trajectory) -> str:
    scenario, score = run.plan.scenario, _worst(summary)
    cautions = []
    # Small early counts can inflate the mean error of a curve that follows the rest closely.
    if score and score.mean_error > POOR_FIT and (score.r_squared or 0) < 0.95:
        cautions.append(_("It is far from the counts, so it does not describe what happened."))
    elif summary.strays:
        stray = summary.strays[0]
        cautions.append(
            _("{series} by {date}: the run has {model} where {actual} were counted.").format(
                series=_(run.plan.model.outputs[stray.output].label),
                date=fmt.date(scenario.date(stray.day), year=False),
                model=fmt.people(stray.model),
                actual=fmt.whole(stray.actual),
            )
        )
    if run.capped:
        cautions.append(_("Some daily rates exceed what a compartment holds, and were capped."))
    return " ".join(cautions)


def headline(summary: Summary, run: Trajectory) -> list[Node]:
    scenario = run.plan.scenario
    deaths = _("this model has no deaths")
    if summary.deaths is not None:
        deaths = _("and {count} deaths").format(count=fmt.people(summary.deaths))
    tiles = [
        _basic_tile(summary),
        _tile(
            "now",
            _("R on {date}").format(date=fmt.date(scenario.date(summary.today))),
            fmt.reproduction(summary.number_today),
            _trend(summary.trend, summary.number_today),
        ),
        _peak_tile(summary.peak, scenario),
        _tile(
            "total",
            _("Cases by {date}").format(date=fmt.date(scenario.end)),
            fmt.people(summary.cases),
            deaths,
            caution=bool(summary.strays),
        ),
        _fit_tile(summary, scenario),
    ]
    sentence: list[Node] = [_meaning(summary, scenario), " ", html.Strong(_caution(summary, run))]
    return [html.Div(tiles, className="tiles"), html.P(sentence, className="sentence")]


def readout(run: Trajectory, day: int) -> list[Node]:
    """The date and every compartment on one day of the day-by-day run."""
    model = run.plan.model
    when = _("Day {day}, {date}").format(day=day, date=fmt.date(run.plan.scenario.date(day)))
    return [
        html.Strong(when, className="run-date"),
        *(
            html.Span(
                [html.B(name), " ", fmt.whole(run.people(name)[day])],
                title=model.label(name),
                className="run-value",
                style={"borderColor": COLOURS[model.role(name)]},
            )
            for name in model.compartments
        ),
    ]
