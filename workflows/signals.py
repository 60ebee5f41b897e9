"""Which counts are unusually high, and how many alarms chance alone would raise."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy  # loads `stats`, which is slow to import, when it is first used
from pydantic import field_validator

from seirlab.data.reading.options import ReadOptions
from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cadence import known_days
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import SERIES_LABELS, Dataset, Date, SeriesName
from seirlab.models.observations.selection import Selected
from seirlab.models.observations.sums import step_of
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, commas, listed, semicolons, sentences, titled
from seirlab.models.surveillance.periods import YEAR, PeriodCounts, period_counts
from seirlab.models.surveillance.signals import (
    METHOD_LABELS,
    Intensity,
    SignalOptions,
    Signals,
    intensity,
    signals,
)
from seirlab.workflows.disease_choice import chosen_disease
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Source
from seirlab.workflows.rt import counts_of_any_series

_MOST_NAMED = 12
_LATE_DAYS = 2 * WEEK  # beyond one period, since incomplete weeks are left out region by region
_QUIET_DAYS = 8 * WEEK  # no more than EARS needs: the region may not have reported before
_UNWATCHED = ("recovered", "suspected")  # files give the second as totals or as current numbers


class SignalRequest(SignalOptions):
    """The choices for the signals of every region of a file."""

    first: Date | None = None  # the earliest date to judge; by default a year before the last
    series: SeriesName | None = None  # by default all but recoveries and suspected cases
    intensity: bool = False  # the latest period's seasonal intensity, in place of the alarms

    @field_validator("exclude", mode="before")
    @classmethod
    def _two_dates(cls, given: Any) -> Any:
        if isinstance(given, str) and given.count("/") != 1:
            raise ValueError(_("give two dates, as in 2020-03-01/2021-08-31"))
        return given.split("/") if isinstance(given, str) else given


@dataclass(frozen=True, eq=False)
class SeriesSignals:
    """What was found in one series of one region."""

    region: str
    series: str
    counts: PeriodCounts
    signals: Signals
    intensity: Intensity | None  # only if it was asked for


def false_alarm_sentence(results: Sequence[Signals]) -> str:
    """How many false alarms to expect in the latest period; empty if no series was judged in it."""
    chances = [
        each.false_alarm_chance
        for each in results
        if not math.isnan(each.observed[-1] + each.threshold[-1])
    ]
    count, mean = len(chances), sum(chances)
    if not count:
        return ""
    if mean < 0.01:
        text = _("The chance of a false alarm in the latest period is under 1%.")
    elif count == 1:
        text = _(
            "In a series like this, chance alone raises a false alarm about once in "
            "{periods} periods."
        )
        text = text.format(periods=fmt.number(round(1 / mean), 2))
    elif mean < 0.95:
        text = _(
            "Among these {count} series, chance alone raises at least one false alarm in "
            "about {share} of periods."
        )
        some = 1 - math.prod(1 - each for each in chances)
        text = text.format(count=fmt.whole(count), share=fmt.percent(max(round(some, 2), 0.01)))
    else:
        text = _(
            "Among these {count} series, chance alone raises about {mean} of the alarms "
            "in each period, and sometimes as many as {most}."
        ).format(
            count=fmt.whole(count),
            mean=fmt.roughly(mean),
            most=fmt.whole(scipy.stats.binom.ppf(0.95, count, mean / count)),
        )
    return sentences([text, _("A seasonal rise or a change in reporting can raise more.")])


def with_quiet_start(data: Dataset, series: str, selected: Selected) -> Dataset:
    """One series, with zeros before its first row if the table has rows only where there are cases.

    A region's first cases are the ones most worth an alarm, and EARS needs the weeks before them.
    """
    rows, totals = selected.counts, data.as_reported().count(series)
    sparse = selected.about.listed == "cases" or rows["implied"].any()
    if totals is None or not sparse or series not in selected.about.of_kind("new"):
        return data
    step, first = step_of(rows["date"]), int(known_days(totals)[0])
    began = data.start + dt.timedelta(first)
    quiet = min((began - rows["date"].min().date()).days, _QUIET_DAYS)
    if not step or quiet < step:
        return data
    zeros = np.tile([0, *[np.nan] * (step - 1)], quiet // step)
    values = [None if math.isnan(each) else each for each in np.append(zeros, totals[first:])]
    own = {name: late for name, late in data.nowcasts.items() if name == series}
    start = began - dt.timedelta(len(zeros))
    return data.replace(start=start, series={series: values}, nowcasts=own)


def _judged(
    data: Dataset, series: str, request: SignalRequest, disease: Disease | None
) -> SeriesSignals:
    counts, first, bands = period_counts(data, series), request.first, None
    if first and first > counts.dates[-1]:
        raise InputError(_("The counts end before {date}.").format(date=fmt.date(first)))
    last = sum(date >= first for date in counts.dates) if first else round(YEAR / counts.length)
    if request.intensity:
        past = counts.without(*request.exclude) if request.exclude else counts
        if not (bands := intensity(past, disease.seasonal if disease else None)):
            raise InputError(
                _(
                    "Intensity needs a seasonal disease and three whole past seasons, or two if "
                    "the disease is named. The seasons must be of similar size, each with a clear "
                    "peak at about the same time of year."
                )
            )
    judged = signals(counts, request, last)
    if data.late_reports(series):
        text = Doubt(
            _(
                "An alarm may still follow for the latest periods, because they are judged "
                "only on the reports received so far."
            )
        )
        judged = replace(judged, notes=(*judged.notes, text))
    return SeriesSignals(data.name, series, counts, judged, bands)


def _name(region: str, series: str, among: Collection[str]) -> str:
    """The series is named only if there is more than one `among` which it could be mistaken."""
    return f"{region} ({_(SERIES_LABELS[series])})" if len(among) > 1 else region


def _by_text(said: Mapping[str, list[str]], most: int | None = _MOST_NAMED) -> Iterator[str]:
    """Each text once, after the names of the series that it concerns."""
    for text, names in said.items():
        yield titled(listed(names, most or len(names)), text)


def _current(found: Sequence[SeriesSignals]) -> list[SeriesSignals]:
    """The series whose latest period was judged, and lies near the end of the file."""
    judged = [f for f in found if not math.isnan(f.signals.observed[-1] + f.signals.threshold[-1])]
    latest = max(each.signals.dates[-1] for each in found)
    return [f for f in judged if (latest - f.signals.dates[-1]).days <= f.counts.days + _LATE_DAYS]


def alarm_sentence(found: Sequence[SeriesSignals]) -> str:
    """Which series have an alarm in their latest period."""
    current, kinds = _current(found), {each.series for each in found}
    if not current:
        return _("The latest period was not judged.")
    names = [_name(f.region, f.series, kinds) for f in current if f.signals.alarm[-1]]
    text = _("There is no alarm in the latest period ({date}).")
    if names:
        text = _("Alarms in the latest period ({date}): {names}.")
    first, last = (pick(each.signals.dates[-1] for each in current) for pick in (min, max))
    date = fmt.date(last) if first == last else fmt.date_range(first, last)
    return text.format(date=date, names=listed(names, _MOST_NAMED))


def _report(found: Sequence[SeriesSignals], listener: Listener) -> None:
    notes, methods = defaultdict(list), defaultdict(list)
    current, kinds = set(_current(found)), {each.series for each in found}
    for each in found:
        name = _name(each.region, each.series, kinds)
        methods[_(METHOD_LABELS[each.signals.method])].append(name)
        late = [] if each in current else [_("The latest period was not judged.")]
        for note in (*(each.intensity or each.signals).notes, *late):
            notes[note].append(name)
    listener.warn(*_by_text(notes))
    if not found[0].intensity:
        used = commas(methods) if len(methods) == 1 else semicolons(_by_text(methods, 6))
        method = _("Method: {method}.").format(method=used)
        chance = false_alarm_sentence([each.signals for each in found if each in current])
        listener.note(sentences([method, alarm_sentence(found), chance]))


def signals_of_source(
    source: Source,
    reading: ReadOptions,
    request: SignalRequest,
    listener: Listener,
    disease: str | None = None,
) -> list[SeriesSignals]:
    """Judges every region. A series that cannot be judged gets a warning that says why."""
    counts = counts_of_any_series(source, reading, listener)
    chosen = chosen_disease(disease, counts, listener, propose=request.intensity)
    available = counts.selected.counts["series"].unique().tolist()
    if request.series and request.series not in available:
        raise unknown(_("series"), request.series, available)
    wanted = [name for name in available if name not in _UNWATCHED] or available
    wanted = [request.series] if request.series else wanted
    found, refusals = [], defaultdict(list)
    for data in counts.regions(listener):
        for series in [name for name in wanted if name in data.series] or wanted[:1]:
            try:
                own = with_quiet_start(data, series, counts.selected)
                found.append(_judged(own, series, request, chosen))
            except InputError as error:
                refusals[str(error)].append(_name(data.name, series, wanted))
    if not found:
        raise InputError(sentences(list(_by_text(refusals))[:3]) or _("The table has no counts."))
    listener.warn(*_by_text(refusals, most=None))
    _report(found, listener)
    return found


def signal_rows(found: Sequence[SeriesSignals]) -> Rows:
    """A row for each period that has a value and a threshold, under a header."""
    rows: Rows = [["date", "region", "series", "observed", "expected", "threshold", "alarm"]]
    for each in found:
        own = each.signals
        columns = (part.tolist() for part in (own.observed, own.expected, own.threshold, own.alarm))
        rows += [
            [date, each.region, each.series, *figures]
            for date, *figures in zip(own.dates, *columns, strict=True)
            if not math.isnan(sum(figures))
        ]
    return rows


def intensity_rows(found: Sequence[SeriesSignals]) -> Rows:
    """A row for each series, with its latest period and this season's thresholds."""
    head = "date region series observed intensity epidemic medium high very_high seasons"
    rows: Rows = [list(head.split())]
    for each in found:
        if bands := each.intensity:
            date, value = each.counts.dates[-1], float(each.counts.values[-1])
            level = [None if math.isnan(value) else value, bands.level(value), *bands.thresholds]
            rows.append([date, each.region, each.series, *level, " ".join(bands.seasons)])
    return rows
