"""A cumulative series as cleaned reports of new counts, and how much they scatter."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seirlab.models.observations.dataset import SERIES_LABELS, Backlog, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

Days = NDArray[np.int64]

COUNTED = ("confirmed", "admissions", "deaths")  # in order of preference
WEEK = 7
LONGEST_REPORT = 14  # days; how a longer one's count was spread over them cannot be guessed
FEWEST_CASES = 12  # Poisson noise alone is then about 30%
_NOT_BY_CHANCE = 10  # so many expected cases do not all fail to appear
_SPIKE_RATIO, _LEAST_SPIKE = 4, 30
_SCATTER_DAYS, _SCATTER_REPORTS = 28, 12  # scatter is measured over the longer of these
_REPORTS_PER_FREEDOM = 2.3  # neighbouring contrasts share reports, and so count for less
FEWEST_PAIRS = 3


@dataclass(frozen=True, eq=False)
class NewCounts:
    """A cumulative series as reports. Each covers the days after `begin`, up to `end`."""

    series: str
    start: dt.date  # day 0
    begin: Days
    end: Days
    counts: Array  # NaN where the total moved, but by something other than new cases
    midway: bool  # whether the outbreak was under way before the first report
    notes: tuple[str, ...]

    def date(self, day: float) -> dt.date:
        return self.start + dt.timedelta(int(day))

    @property
    def spans(self) -> Days:
        return self.end - self.begin

    @property
    def step(self) -> int:
        """The usual number of days between the latest reports."""
        return int(np.median(self.spans[-_SCATTER_REPORTS:]))

    @property
    def daily(self) -> Array:
        """New counts for each day up to the last report, shared evenly; NaN where unknown."""
        return np.repeat(self.counts / self.spans, self.spans)

    @property
    def spikes(self) -> NDArray[np.bool_]:
        """Reports of a few days at most that dwarf all but one of the seven on each side."""
        rates = self.counts / self.spans
        around = sliding_window_view(np.pad(np.nan_to_num(rates), WEEK), 2 * WEEK + 1)
        usual = np.sort(np.delete(around, WEEK, axis=1), axis=1)[:, -2]
        high = (rates > _SPIKE_RATIO * np.maximum(usual, 1)) & (self.counts >= _LEAST_SPIKE)
        return np.asarray(high & (self.spans < WEEK) & (len(rates) > WEEK))

    def without_spikes(self) -> Self:
        spikes = self.spikes
        if not spikes.any():
            return self
        note = _("The spike on {dates} looks like a backlog, and is left out.")
        note = note.format(dates=some_dates(self.start, self.end[spikes]))
        return replace(
            self, counts=np.where(spikes, np.nan, self.counts), notes=(*self.notes, note)
        )


def some_dates(start: dt.date, days: Days) -> str:
    """The latest of these days, and how many others there are."""
    latest = fmt.date(start + dt.timedelta(int(days[-1])))
    if len(days) == 1:
        return latest
    return _("{count} days (the latest is {date})").format(count=len(days), date=latest)


def counted_series(data: Dataset) -> list[str]:
    """The series whose new counts follow transmission, the most direct first."""
    return [name for name in COUNTED if name in data.series]


def _chosen(data: Dataset, series: str | None) -> str:
    available = counted_series(data)
    if not available:
        raise InputError(_("This needs confirmed cases, admissions or deaths; the data has none."))
    if series is not None and series not in available:
        raise unknown(_("series of new counts"), series, available)
    return series or available[0]


def _unreported(days: Days, totals: Array) -> NDArray[np.bool_]:
    """Totals that merely repeat the one before, where counts are too high for a true zero."""
    silent = np.zeros(len(days), dtype=bool)
    edges = np.diff(np.diff(totals) == 0, prepend=False, append=False)
    for before, last in np.flatnonzero(edges).reshape(-1, 2):
        quiet = days[last] - days[before]
        rate = (totals[before] - np.interp(days[before] - WEEK, days, totals)) / WEEK
        if last + 1 < len(days):
            rate = min(rate, (totals[last + 1] - totals[last]) / (days[last + 1] - days[before]))
        if rate * (quiet if quiet < LONGEST_REPORT else 1) >= _NOT_BY_CHANCE:
            silent[before + 1 : last + 1] = True
    return silent


def _slips(days: Days, totals: Array) -> NDArray[np.bool_]:
    """Single totals far out of line: too high and then put right, or too low."""
    slips = np.zeros(len(days), dtype=bool)
    rises = np.diff(totals)
    for fall in np.flatnonzero(rises < 0):
        usual = np.median(np.abs(rises[max(fall - WEEK, 0) : fall + WEEK + 1]))
        if -rises[fall] <= 2 * usual:
            continue
        if fall > 0 and rises[fall - 1] >= -rises[fall]:
            slips[fall] = True
        elif fall + 1 < len(rises) and rises[fall + 1] >= -rises[fall]:
            slips[fall + 1] = True
    return slips


def _reports(days: Days, totals: Array, after_gaps: list[int]) -> tuple[Days, Array]:
    """The days that bound the reports, and the count between each two."""
    step = int(np.median(np.diff(days)))
    # A file of new counts that skips days says nothing of them: only the last step was counted.
    skipped = np.flatnonzero(np.isin(days[1:], after_gaps) & (np.diff(days) > step))
    counts = np.insert(np.diff(totals), skipped, np.nan)
    days = np.insert(days, skipped + 1, days[skipped + 1] - step)
    # The first total is one report's count only if it is like those that follow.
    if totals[0] <= max(2 * np.nanmax(counts[:3], initial=0), FEWEST_CASES / 2):
        days, counts = np.append(days[0] - step, days), np.append(totals[0], counts)
    return days, np.where((counts < 0) | (np.diff(days) > LONGEST_REPORT), np.nan, counts)


def new_counts(
    data: Dataset,
    series: str | None = None,
    cutoff: dt.date | None = None,
    backlogs: tuple[Backlog, ...] = (),
) -> NewCounts:
    """The reports up to the cut-off. Later counts and later backlogs have no effect."""
    series, cutoff = _chosen(data, series), min(cutoff or data.end, data.end)
    totals = data.count(series, tuple(b for b in backlogs if b.date <= cutoff))
    assert totals is not None
    days = np.flatnonzero(~np.isnan(totals[: max((cutoff - data.start).days + 1, 0)]))
    if len(days) < 2:
        text = _("{series}: at least two counts are needed up to {date}.")
        raise InputError(text.format(series=_(SERIES_LABELS[series]), date=fmt.date(cutoff)))
    falls = days[1:][np.diff(totals[days]) < 0]
    days = days[~_slips(days, totals[days])]
    silent = _unreported(days, totals[days])
    repeated, days = days[silent], days[~silent]
    gaps = next((dates for name, dates in data.after_gaps.items() if name == series), ())
    bounds, counts = _reports(days, totals[days], [(date - data.start).days for date in gaps])
    if np.isnan(counts).all():
        text = _("{series}: this needs rising totals that are at most {days} days apart.")
        raise InputError(text.format(series=_(SERIES_LABELS[series]), days=LONGEST_REPORT))

    spans = np.diff(bounds)
    shared = bounds[1:][(spans > np.median(spans)) & ~np.isnan(counts)]
    unknown_days = np.setdiff1d(bounds[1:][np.isnan(counts)], falls)
    found = (
        (_("The total stands still on {dates}, which is taken as no report."), repeated),
        (_("The count on {dates} is shared among the days since the report before."), shared),
        (_("The fall in the total on {dates} is taken as a correction, not as cases."), falls),
        (_("New counts are unknown in a gap that ends on {dates}."), unknown_days),
    )
    notes = [text.format(dates=some_dates(data.start, at)) for text, at in found if len(at)]
    if (cutoff - data.start).days - bounds[-1] >= max(np.median(spans), WEEK):
        text = _("The last report is that of {date}.")
        notes.append(text.format(date=some_dates(data.start, bounds[-1:])))
    start, midway = data.start + dt.timedelta(int(bounds[0]) + 1), totals[days[0]] >= FEWEST_CASES
    bounds = bounds - bounds[0] - 1
    return NewCounts(series, start, bounds[:-1], bounds[1:], counts, bool(midway), tuple(notes))


def trailing_sum(values: Array, length: int) -> Array:
    """The sum of each entry and those before it, `length` in all where there are so many."""
    return np.convolve(values, np.ones(length))[: len(values)]


def filled(daily: Array) -> Array:
    """Daily counts with each unknown one taken from the known days of the week around it."""
    known = ~np.isnan(daily)
    half = WEEK // 2
    sums, sizes = (
        trailing_sum(np.pad(values, (0, half)), WEEK)[half:]
        for values in (np.nan_to_num(daily), known * 1.0)
    )
    guesses = np.interp(np.arange(len(daily)), np.flatnonzero(known), sums[known] / sizes[known])
    return np.where(known, daily, guesses)


def dispersion(new: NewCounts, whole_weeks: bool = True) -> tuple[Array, Array]:
    """For each day, variance ÷ mean of recent counts (1 for Poisson), and its degrees of freedom.

    Four reports give one contrast of log counts, in which level and trend cancel. The pattern of
    the weekdays cancels too if `whole_weeks`, as it does in a sum over whole weeks. Both results
    are NaN if there are too few reports.
    """
    known = ~np.isnan(new.counts)
    end, spans, counts = new.end[known], new.spans[known], new.counts[known] + 0.5
    last = np.arange(3, len(end))
    reports = last[:, None] - np.arange(4)
    weights = np.tile([1.0, -3, 3, -1], (len(last), 1))
    if whole_weeks:
        week_ago = np.searchsorted(end, end - WEEK)
        alike = (end[week_ago] == end - WEEK) & (spans[week_ago] == spans) & (spans < WEEK)
        paired = alike[last] & alike[last - 1]
        reports[paired, 2:] = week_ago[reports[paired, :2]]
        weights[paired] = 1, -1, -1, 1
    contrasts = (weights * np.log(counts / spans)[reports]).sum(axis=1)
    ratios = contrasts**2 / (weights**2 / counts[reports]).sum(axis=1)
    days = np.arange(new.end[-1] + 1)
    if len(last) < FEWEST_PAIRS:
        return np.full(len(days), np.nan), np.full(len(days), np.nan)

    length = max(_SCATTER_DAYS // new.step, _SCATTER_REPORTS)
    sizes = trailing_sum(np.ones(len(last)), length)
    excess = np.maximum(trailing_sum(ratios, length) / sizes - 1, 0)
    rates = (counts / spans)[reports]
    then = trailing_sum((weights**2).sum(axis=1) / (weights**2 / rates).sum(axis=1), length) / sizes
    now = trailing_sum(filled(new.daily), WEEK) / np.minimum(days + 1, WEEK)
    at = np.clip(np.searchsorted(end[last], days), FEWEST_PAIRS - 1, len(last) - 1)
    # Scatter in proportion to the counts is a larger multiple of Poisson's once they have risen.
    return 1 + excess[at] * np.maximum(now / then[at], 1), sizes[at] / _REPORTS_PER_FREEDOM
