"""One region's row: its nowcast, trend, Rt, signal and forecast."""

import datetime as dt
import math
from collections.abc import Callable
from itertools import starmap
from typing import Any

import numpy as np

from seirlab.models.forecast.chances import RISE
from seirlab.models.forecast.result import MEDIAN, OUTER, Forecast
from seirlab.models.observations.caveats import NOWCAST, caveat_words
from seirlab.models.observations.cleaning import COUNTED, WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.observations.selection import nowcast_note
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import gravest_first
from seirlab.models.support.text import _, sentences
from seirlab.models.surveillance.periods import PeriodCounts
from seirlab.models.surveillance.signals import SignalOptions, Signals, intensity, signals
from seirlab.models.surveillance.trend import trend
from seirlab.workflows.forecast.chances import Chances
from seirlab.workflows.monitor.report import Estimate, MonitorRow, Reported, Signal
from seirlab.workflows.rt import RtOptions

_KEPT_DAYS = 11 * 366  # the ten seasons that intensity looks back on, and this one
_MOST_PERIODS_LATE = 2
Fields = dict[str, Any]


def _reported(counts: PeriodCounts) -> Reported:
    """Up to the last period that is known."""
    known = np.flatnonzero(~np.isnan(counts.values))
    if not len(known):
        raise InputError(_("No whole week or month has a known count."))
    counts = counts.first(known[-1] + 1)
    last = counts.dates[-1]
    pairs = zip(counts.dates, counts.values.tolist(), strict=True)
    periods = [((last - date).days, None if math.isnan(value) else value) for date, value in pairs]
    kept = tuple(each for each in periods if each[0] <= _KEPT_DAYS)
    return Reported(last=last, days=counts.days, periods=kept)


def _nowcast(data: Dataset, series: str, reported: Reported) -> tuple[Estimate, ...]:
    """For each period that still lacks reports. Its days are added up within each draw."""
    if (late := data.late_reports(series)) is None:
        return ()
    to_come, found = late.added_to(np.zeros(data.length), data.start), []
    for before, value in reported.periods:
        date = reported.last - dt.timedelta(before)
        if value is not None and date >= late.first:
            end = min((date - data.start).days, data.length - 1)
            begin = max(end - reported.days, 0)
            final = max(round(value + to_come[end] - to_come[begin]), 0)
            draws = np.maximum(final + late.errors(data.start, [begin], [end]), 0)
            lower, upper = np.quantile(draws, [0.025, 0.975]).round().tolist()
            sides = {"lower": min(lower, final), "upper": max(upper, final)}
            found.append(Estimate(date=date, value=final, **sides))
    return tuple(found)


def _trend(data: Dataset, series: str, end: dt.date, last: dt.date) -> Fields:
    found = trend(data, series, end)
    fields: Fields = {"trend": found.category, "chance": found.chance, "trend_reason": found.reason}
    if growth := found.growth:
        value, lower, upper = growth.weekly
        fields["growth"] = Estimate(date=growth.last, value=value, lower=lower, upper=upper)
        if (last - growth.last).days >= WEEK:
            text = _("The trend ends on {date}, because later reports seem to be missing or late.")
            fields["trend_reason"] = sentences(
                [found.reason, text.format(date=fmt.date(growth.last))]
            )
    return fields


def _rt(data: Dataset, row: MonitorRow, disease: Disease, last: dt.date) -> Estimate | None:
    """With the interval that allows for the counts' real scatter."""
    rt = RtOptions(series=row.series).for_disease(disease).estimate(data)
    lower, upper = float(rt.wide_lower[-1]), float(rt.wide_upper[-1])
    if math.isnan(lower + upper) or (last - rt.dates[-1]).days > WEEK:
        return None
    return Estimate(date=rt.dates[-1], value=rt.mean[-1], lower=lower, upper=upper)


def _signal(row: MonitorRow, judged: Signals) -> Signal | None:
    """A nowcast raises an alarm only if all its interval lies above the threshold."""
    expected, threshold = float(judged.expected[-1]), float(judged.threshold[-1])
    if math.isnan(expected + threshold):
        return None
    unsure = any(each.date == judged.dates[-1] and each.lower <= threshold for each in row.nowcast)
    alarm = bool(judged.alarm[-1]) and not unsure
    fields = {"method": judged.method, "expected": expected, "threshold": threshold, "alarm": alarm}
    return Signal.parse(fields)


def _by_week(made: Forecast) -> tuple[Estimate, ...]:
    return tuple(
        Estimate(
            date=made.cutoff + dt.timedelta(WEEK * ahead),
            value=week[MEDIAN],
            lower=week[OUTER[0]],
            upper=week[OUTER[1]],
        )
        for ahead, week in enumerate(made.weeks.T, 1)
    )


def analysed(
    row: MonitorRow,
    data: Dataset,
    periods: PeriodCounts,
    *,
    end: dt.date,
    disease: Disease | None,
    forecast: Callable[[], Forecast],
) -> tuple[MonitorRow, Signals | None]:
    """Fills in `row` as things stood on `end`. Each part that cannot be had leaves a note."""
    reported = _reported(periods)
    # The row itself shows that it is a nowcast.
    shown = {caveat_words(NOWCAST), *starmap(nowcast_note, data.nowcasts.items())}
    notes = [each for each in (*row.notes, *data.caveats_on(row.series)) if each not in shown]
    row = row.replace(
        reported=reported,
        population=data.population,
        nowcast=_nowcast(data, row.series, reported),
    )
    if (end - reported.last).days > _MOST_PERIODS_LATE * reported.days + 1:
        reason = _("The last usable report is from {date}.").format(date=fmt.date(reported.last))
        return row.replace(stale=True, trend_reason=reason, notes=tuple(gravest_first(notes))), None

    fields, judged, counts = _trend(data, row.series, end, reported.last), None, row.counts
    assert counts is not None
    if disease and row.is_frequent and row.series in COUNTED and fields["trend"] != "not estimated":
        try:
            fields["rt"] = _rt(data, row, disease, reported.last)
        except InputError as error:
            notes.append(str(error))
    try:
        judged = signals(counts, SignalOptions(), 1)
        fields["signal"] = _signal(row, judged)
        notes += judged.notes
    except InputError as error:
        notes.append(str(error))
    if bands := intensity(counts, disease.seasonal if disease else None):
        notes += bands.notes
        fields["intensity"] = bands.level(counts.values[-1])
    try:
        made = forecast()
        fields["forecast"] = _by_week(made)
        fields["rise"] = float(Chances(data, made).by_event[RISE][1])
        notes += made.cautions
    except InputError as error:
        notes.append(str(error))
    return row.replace(**fields, notes=tuple(gravest_first(notes))), judged
