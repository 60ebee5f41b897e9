"""A run's headline: its tiles, its meaning in one sentence, and what to beware of."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from seirlab.models.analysis.agreement import Agreement, observed
from seirlab.models.analysis.model_warnings import model_warnings
from seirlab.models.analysis.summary import MISMATCH_RATIO, Summary, Trend, find_peak
from seirlab.models.observations.cadence import WEEKLY
from seirlab.models.observations.caveats import caveat_words
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.starting.counts import starts_midway
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, sentences, with_reason
from seirlab.workflows import wave_tiles
from seirlab.workflows.content import Group, Tile
from seirlab.workflows.fit.disease_notes import disease_caution
from seirlab.workflows.per_period import PerPeriod

POOR_FIT = 0.2  # mean relative error
_MOST_TILES = 5


class Headline(NamedTuple):
    """What stands above every chart, and on a briefing's first page."""

    tiles: Group
    meaning: str
    cautions: list[str]  # the gravest first


def _trend(trend: Trend, number: float) -> str:
    time = fmt.days(trend.days or 0)
    if trend.kind == "doubling" and number < 1:
        return _("active cases lag R, and still double in {time}").format(time=time)
    if trend.kind == "halving" and number > 1:
        return _("active cases lag R, and for now halve in {time}").format(time=time)
    return {
        "doubling": _("active cases doubling in {time}").format(time=time),
        "halving": _("active cases halving in {time}").format(time=time),
        "flat": _("active cases flat"),
        "none": _("too few cases to show a trend"),
    }[trend.kind]


def _basic_tile(summary: Summary, scenario: Scenario) -> Tile:
    value = fmt.reproduction(summary.basic_number)
    if summary.starting_number is None and starts_midway(scenario):
        title = _("R₀ as of {date}").format(date=fmt.date(scenario.start))
        return Tile("r0", title, value, _("mid-epidemic, so any measures are included"))
    if summary.starting_number is None:
        return Tile("r0", "R₀", value, _("with everyone susceptible, at the first day's rates"))
    both = f"{fmt.reproduction(summary.starting_number)} / {value}"
    return Tile("r0", "R₀", both, _("at this run's start / at the disease-free state"), True)


def _active_caveat(scenario: Scenario) -> str:
    """What the data says against active cases in particular."""
    caveats = scenario.data.caveats if scenario.data else ()
    return sentences(
        caveat_words(caveat.text) for caveat in caveats if caveat.series == ("active",)
    )


def _apart_from_reports(run: Trajectory) -> bool:
    """Whether the model's active cases are another thing than the reported ones from the start."""
    scenario = run.plan.scenario
    targets = scenario.fit.targets if scenario.fit else scenario.scored
    counts = observed(scenario, "active", 1)
    if counts is None or math.isnan(counts[0]) or any(t.output == "active" for t in targets):
        return False
    low, high = sorted((counts[0], run.output("active")[0]))
    return bool(high > MISMATCH_RATIO * low + 10)


def _peak_tile(summary: Summary, run: Trajectory, what_if: bool) -> Tile:
    scenario, peak, value = run.plan.scenario, summary.peak, _("no peak in this period")
    detail = {
        "inside": _("{date}, day {day}"),
        "start": _("highest at the start: {count}"),
        "end": _("highest at the end: {count}"),
        "flat": _("flat at {count}"),
    }[peak.position].format(
        count=fmt.people(peak.size), date=fmt.date(scenario.date(peak.day)), day=peak.day
    )
    value = fmt.people(peak.size) if peak.position == "inside" else value
    if _apart_from_reports(run):
        detail = _("{peak} (not the reported active cases)").format(peak=detail)
        return Tile("peak", _("Peak of infectious people"), value, detail)
    mismatch = next((s for s in summary.mismatches if s.output == "active" and not what_if), None)
    if mismatch and mismatch.actual > peak.size:
        detail = _("{date}, but the counts reach {count}").format(
            date=fmt.date(scenario.date(peak.day), year=False), count=fmt.people(mismatch.actual)
        )
    caution = bool(mismatch or _active_caveat(scenario))
    return Tile("peak", _("Peak of active cases"), value, detail, caution)


def _beds_tile(run: Trajectory, output: str) -> Tile:
    title = _("Most in intensive care") if output == "icu" else _("Most in hospital")
    scenario, peak = run.plan.scenario, find_peak(run.output(output))
    detail = {
        "inside": _("{date}, day {day}"),
        "start": _("highest at the start"),
        "end": _("still rising on {date}"),
        "flat": _("flat throughout"),
    }[peak.position].format(date=fmt.date(scenario.date(peak.day)), day=peak.day)
    size = fmt.whole(peak.size) if peak.position == "start" else fmt.people(peak.size)
    return Tile(output, title, size, detail, caution=peak.position == "end")


def _worst(summary: Summary) -> Agreement | None:
    return max(summary.agreement, key=lambda score: score.mean_error, default=None)


def _fit_tile(summary: Summary, scenario: Scenario, what_if: bool) -> Tile:
    score = _worst(summary)
    if score is None:
        return Tile("fit", _("Fit error"), _("no counts to compare"), "")
    detail = _("mean for {series}, {dates}")
    if len(summary.agreement) > 1:
        detail = _("mean for the worst series ({series}), {dates}")
    label = scenario.definition.output_label(score.output)
    detail = detail.format(
        series=label[:1].lower() + label[1:], dates=fmt.date_range(score.first, score.last)
    )
    on_new = scenario.fit.counts == "new" if scenario.fit else scenario.has_user_counts
    if on_new and score.new_error is not None:
        # Totals hide a poor fit, all the more when most of them precede the run.
        detail = _("on new counts (running totals are {error} off)").format(
            error=fmt.percent(score.mean_error)
        )
        value = fmt.percent(score.new_error)
        return Tile("fit", _("Fit error"), value, detail, score.mean_error > POOR_FIT)
    seen = score.fitted_points == score.points and not what_if
    title = _("Fit error on fitted days") if seen else _("Fit error")
    return Tile("fit", title, fmt.percent(score.mean_error), detail, score.mean_error > POOR_FIT)


def _meaning(summary: Summary, run: Trajectory) -> str:
    scenario, number = run.plan.scenario, summary.number_today
    if not summary.anyone_infected:
        spread = _("On {date} nobody is infected.")
    elif math.isinf(number):
        spread = _("On {date} cases never stop transmitting, so the outbreak grows.")
    elif abs(number - 1) < 0.005:
        spread = _("On {date} each case infects one other, so infections hold steady.")
    elif number < 0.005:
        spread = _("On {date} cases infect almost nobody.")
    elif number > 1:
        spread = _("On {date} each case infects {number} others, so infections tend to rise.")
    else:
        spread = _("On {date} each case infects {number} others, so infections tend to fall.")
    peak, output = summary.peak_of_new_cases, start_rule(run.plan.model).incidence(scenario)
    weekly = PerPeriod.of(scenario, [output]).cadence == WEEKLY
    course = {
        "inside": _("In this run new cases peak on {peak}, at about {count} a day."),
        "weekly": _("In this run new cases peak in the week to {peak}, at about {count}."),
        "start": _("In this run new cases are highest on the first day."),
        "end": _("In this run new cases have not peaked by {end}."),
        "flat": _("In this run new cases stay flat."),
    }
    if output == "admissions":
        peak = find_peak(run.new("admissions"))
        course = {
            "inside": _("In this run admissions peak on {peak}, at about {count} a day."),
            "weekly": _("In this run admissions peak in the week to {peak}, at about {count}."),
            "start": _("In this run admissions are highest on the first day."),
            "end": _("In this run admissions have not peaked by {end}."),
            "flat": _("In this run admissions stay flat."),
        }
    position: str = peak.position
    if weekly and position == "inside":
        peak, position = find_peak(PerPeriod(WEEKLY).curve(run.new(output))), "weekly"
    return sentences([spread, course[position]]).format(
        date=fmt.date(scenario.date(summary.today)),
        number=fmt.reproduction(number),
        peak=fmt.date(scenario.date(peak.day)),
        count=fmt.people(peak.size),
        end=fmt.date(scenario.end),
    )


def _off_the_counts(summary: Summary, run: Trajectory) -> str:
    """Says if the run is far from the counts, all along or in one of its totals."""
    scenario, score = run.plan.scenario, _worst(summary)
    # Small early counts can inflate the mean error of a curve that follows the rest closely.
    if score and score.mean_error > POOR_FIT and (score.r_squared or 0) < 0.95:
        return _("This run is far from the counts, so it does not describe what happened.")
    total = next((each for each in summary.mismatches if each.output != "active"), None)
    if total is None:
        return ""
    text = _("{series} by {date}: this run has {model}, but {actual} were counted.")
    if any(scenario.day(backlog.date) > total.day for backlog in scenario.backlogs):
        text = _(
            "{series} by {date}: this run has {model}, but the counts have {actual} with the "
            "backlog."
        )
    return text.format(
        series=run.plan.model.output_label(total.output),
        date=fmt.date(scenario.date(total.day), year=False),
        model=fmt.people(total.model),
        actual=fmt.whole(total.actual),
    )


def _cautions(summary: Summary, run: Trajectory, what_if: bool, doubt: str) -> Iterator[str]:
    """The gravest first: a wrong model, wrong values, doubtful inputs, and then remarks."""
    scenario, off = run.plan.scenario, _off_the_counts(summary, run)
    for each in model_warnings(run) if run.plan.model.is_custom else ():
        yield _("Check your model: {warning}").format(warning=each.text)
    yield doubt or ("" if what_if else off)
    yield from start_rule(run.plan.model).cautions(scenario)
    yield disease_caution(scenario)
    if run.capped:
        yield with_reason(
            _("Some rates are too high for steps of one day, and were capped."),
            _("On some days they would have moved more people out of a compartment than it held."),
        )
    if not off:
        yield _active_caveat(scenario)
    elif what_if and not doubt:
        yield _("This is now a what-if: it no longer matches the counts.")


def _total_tile(summary: Summary, scenario: Scenario, what_if: bool, reported: bool) -> Tile:
    """`reported` is for a model whose cases are only the reported share of its infections."""
    title = _("Reported by {date}") if reported else _("Cases by {date}")
    detail = _("this model has no deaths")
    if summary.deaths is not None:
        detail = _("cases, and {count} deaths") if reported else _("and {count} deaths")
        detail = detail.format(count=fmt.people(summary.deaths))
    caution = not what_if and any(each.output != "active" for each in summary.mismatches)
    if reported and summary.agreement and all(s.output != "cases" for s in summary.agreement):
        detail, caution = (
            _("{deaths} (assumed shares, not fitted)").format(deaths=detail),
            True,
        )
    title = title.format(date=fmt.date(scenario.end))
    return Tile("total", title, fmt.people(summary.cases), detail, caution)


def headline(summary: Summary, run: Trajectory, what_if: bool = False, doubt: str = "") -> Headline:
    """`what_if` says that the values are neither the preset's nor the fit's.

    A `doubt` about the values takes the place of the caution that the run is off the counts.
    """
    scenario, beds = run.plan.scenario, start_rule(run.plan.model).beds
    title = _("R on {date}").format(date=fmt.date(scenario.date(summary.today)))
    number = summary.number_today
    tiles = [
        _basic_tile(summary, scenario),
        Tile("now", title, fmt.reproduction(number), _trend(summary.trend, number)),
        *([_beds_tile(run, name) for name in beds] or [_peak_tile(summary, run, what_if)]),
        _total_tile(summary, scenario, what_if, reported=bool(beds)),
        _fit_tile(summary, scenario, what_if),
    ]
    rule = start_rule(run.plan.model)
    if rule.counts_a_share and not beds:
        output = rule.incidence(scenario)
        tiles[0] = wave_tiles.start_tile(summary, run)
        tiles[2:4] = wave_tiles.peak_tile(run, output), wave_tiles.total_tile(run, output)
    if len(tiles) > _MOST_TILES:  # R₀ has a slider of its own in such a model
        del tiles[0 if summary.agreement else -1]
    cautions = _cautions(summary, run, what_if, doubt)
    return Headline(Group(tiles, "tiles"), _meaning(summary, run), [*filter(None, cautions)])
