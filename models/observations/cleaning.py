"""The one cleaner of reports: from running totals to the new counts that every analysis uses."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seirlab.models.observations.cadence import (
    Days,
    cadence_notes,
    check_cadence,
    known_days,
    last_long_period,
    stretches,
    usual_steps,
)
from seirlab.models.observations.dataset import LEVEL, SERIES_LABELS, Backlog, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.notes import Doubt, Remark
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

COUNTED = ("confirmed", "admissions", "deaths")  # in order of preference
WEEK = 7
LONGEST_REPORT = 14  # days; how a longer one's count was spread over them cannot be guessed
FEWEST_CASES = 12  # Poisson noise alone is then about 30%
RECENT_REPORTS = 12  # how many show the present interval between reports, and the scatter
_NOT_BY_CHANCE = 10  # where this many cases were expected, a zero means that nobody reported
_MOST_TO_END = 50  # cases a day; more do not stop overnight, however long the total stands still
_NEIGHBOURS = 7  # reports on each side that a possible backlog is compared with
_SPIKE_RATIO, _LEAST_SPIKE = 4, 30
_SHOULDER_RATIO = 3  # an adjacent report this many times the median shows a real rise


@dataclass(frozen=True, eq=False)
class Reports:
    """Cleaned reports of new counts. Each covers the days after `begin`, up to `end`.

    Day 0 is the first day that a report covers.
    """

    offset: int  # the index of day 0 in the running totals; negative if it precedes them
    begin: Days
    end: Days
    counts: Array  # NaN where unknown: in a gap, at a correction and at a backlog
    usual: Days  # the usual span at the time of each report, since the cadence may change
    repeated: Days  # the total stood still, which is taken as no report
    falls: Days  # the total fell
    spikes: Days  # the report looks like a backlog
    ended: Days  # the last cases, if zeros follow so abruptly that reporting may have stopped

    @property
    def spans(self) -> Days:
        """The number of days that each report covers."""
        return self.end - self.begin

    @property
    def step(self) -> int:
        """The usual number of days between the latest reports."""
        recent, now = int(np.median(self.spans[-RECENT_REPORTS:])), int(self.usual[-1])
        return recent if (recent >= WEEK) == (now >= WEEK) else now  # the cadence has just changed

    @property
    def daily(self) -> Array:
        """New counts for each day up to the last report, shared evenly; NaN where unknown."""
        return np.repeat(self.counts / self.spans, self.spans)


@dataclass(frozen=True, eq=False)
class NewCounts(Reports):
    """The cleaned reports of one series on a calendar, with notes on what was cleaned."""

    series: str
    start: dt.date  # day 0
    midway: bool  # whether the outbreak was under way before the first report
    notes: tuple[str, ...]
    errors: Array | None = None  # [draw, report]: the final counts less these, if they are nowcast

    def date(self, day: float) -> dt.date:
        """The date of a day number."""
        return self.start + dt.timedelta(int(day))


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
    if series == LEVEL or (not available and LEVEL in data.series):
        raise InputError(
            _("A rate or level is not a count of cases, so it gives a trend but no Rt.")
        )
    if not available:
        raise InputError(
            _("This needs confirmed cases, admissions or deaths, and the data has none.")
        )
    if series is not None and series not in available:
        raise unknown(_("series of new counts"), series, available)
    return series or available[0]


def _unreported(days: Days, totals: Array) -> tuple[NDArray[np.bool_], Days]:
    """Mark totals that repeat the one before where counts are too high for a true zero.

    Also returns the day of the last cases, if the counts end abruptly in zeros that are kept.
    """
    silent, ended = np.zeros(len(days), dtype=bool), days[:0]
    edges = np.diff(np.diff(totals) == 0, prepend=False, append=False)
    for before, last in np.flatnonzero(edges).reshape(-1, 2):
        quiet = days[last] - days[before]
        rate = (totals[before] - np.interp(days[before] - WEEK, days, totals)) / WEEK
        if last + 1 < len(days):
            rate = min(rate, (totals[last + 1] - totals[last]) / (days[last + 1] - days[before]))
        else:  # counts that had tapered off may really have ended
            rate = min(rate, (totals[before] - np.interp(days[before] - 3, days, totals)) / 3)
            if quiet >= LONGEST_REPORT and rate < _MOST_TO_END:
                ended = days[[before]] if rate * WEEK >= _NOT_BY_CHANCE else ended
                continue
        if rate * (quiet if quiet < LONGEST_REPORT else 1) >= _NOT_BY_CHANCE:
            silent[before + 1 : last + 1] = True
    return silent, ended


def _slips(days: Days, totals: Array) -> NDArray[np.bool_]:
    """Mark mistyped totals: single ones far too high or too low, which the next puts right."""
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


def rises(days: Days, totals: Array, after_gaps: Sequence[int]) -> tuple[Days, Array]:
    """The days that bound the reports, and the rise between each two; NaN in a gap."""
    steps = usual_steps(days, after_gaps)
    # A file of new counts that skips days says nothing of them: only the last step was counted.
    skipped = np.flatnonzero(np.isin(days[1:], after_gaps) & (np.diff(days) > steps))
    counts = np.insert(np.diff(totals), skipped, np.nan)
    days = np.insert(days, skipped + 1, days[skipped + 1] - steps[skipped])
    # The first total is one report's count only if it is like those that follow.
    if totals[0] <= max(2 * np.nanmax(counts[:3], initial=0), FEWEST_CASES / 2):
        days, counts = np.append(days[0] - steps[0], days), np.append(totals[0], counts)
    return days, counts


def _spikes(counts: Array, spans: Days, totals: Array) -> NDArray[np.bool_]:
    """Suspected backlogs: lone reports of under a week that dwarf all but one neighbour."""
    rates = np.pad(counts / spans, _NEIGHBOURS, constant_values=np.nan)
    around = np.delete(sliding_window_view(rates, 2 * _NEIGHBOURS + 1), _NEIGHBOURS, axis=1)
    second_highest = np.sort(np.nan_to_num(around), axis=1)[:, -2]
    spikes = counts / spans > _SPIKE_RATIO * np.maximum(second_highest, 1)
    spikes &= (counts >= _LEAST_SPIKE) & (spans < WEEK) & (len(counts) > _NEIGHBOURS)
    # An outbreak's first cases have nothing to be a backlog of.
    spikes &= totals - counts >= FEWEST_CASES
    # Explosive growth and a sharp peak also raise the reports next to them; a backlog does not.
    for at in np.flatnonzero(spikes):
        known = np.flatnonzero(~np.isnan(around[at]))
        nearest = known[np.argsort(np.abs(known - _NEIGHBOURS + 0.5))[:2]]
        usual = max(np.median(around[at, known]), 1) if len(known) else 0
        spikes[at] = around[at, nearest].max(initial=0) < _SHOULDER_RATIO * usual
    return np.asarray(spikes)


def clean(totals: Array, after_gaps: Sequence[int] = ()) -> Reports | None:
    """The reports in running totals, which have one entry a day and NaN for a day without one.

    `after_gaps` are the indices of totals that follow days missing from a file of new counts.
    Reports by month or year are left out, with all before them. Returns `None` if no report's
    count is known.
    """
    days = known_days(totals)
    since = last_long_period(stretches(days, after_gaps))
    days = days[days >= (since or 0)]
    if len(days) < 2:
        return None
    falls = days[1:][np.diff(totals[days]) < 0]
    days = days[~_slips(days, totals[days])]
    silent, ended = _unreported(days, totals[days])
    repeated, days = days[silent], days[~silent]
    bounds, counts = rises(days, totals[days], after_gaps)
    if since and bounds[0] < since:
        bounds, counts = bounds[1:], counts[1:]
    usual = usual_steps(bounds, bounds[1:][np.isnan(counts)].tolist())
    counts[(counts < 0) | (np.diff(bounds) > LONGEST_REPORT)] = np.nan
    spikes = _spikes(counts, np.diff(bounds), totals[bounds[1:]])
    counts[spikes] = np.nan
    if np.isnan(counts).all():
        return None
    offset = int(bounds[0]) + 1
    begin, end = bounds[:-1] - offset, bounds[1:] - offset
    marked = (repeated - offset, falls - offset, end[spikes], ended - offset)
    return Reports(offset, begin, end, counts, usual, *marked)


def zeros_note(last_cases: dt.date) -> str:
    """The warning for counts that end abruptly."""
    return Doubt(
        _(
            "The zeros after {date} are taken as real. Check whether reporting stopped then. "
            "If it did, do not rely on this result."
        )
    ).format(date=fmt.date(last_cases))


def _notes(reports: Reports, start: dt.date, cutoff: dt.date) -> tuple[str, ...]:
    end, known, usual = reports.end, ~np.isnan(reports.counts), reports.usual
    shared = end[(reports.spans > usual) & known]
    falls, spikes = reports.falls, reports.spikes
    gaps = np.setdiff1d(end[~known], np.append(falls, spikes))
    stale = end[-1:][(cutoff - start).days - end[-1:] >= max(usual[-1], WEEK)]
    found = (
        (
            Remark(
                _(
                    "The total did not change on {dates}. This is taken to mean that no report was "
                    "made."
                )
            ),
            reports.repeated,
        ),
        (
            Remark(_("The count on {dates} is spread over the days since the previous report.")),
            shared,
        ),
        (_("The fall in the total on {dates} is taken as a correction, not as cases."), falls),
        (_("New counts are unknown in a gap that ends on {dates}."), gaps),
        (_("The latest report is from {date}.").format(date="{dates}"), stale),
        (_("The spike on {dates} looks like a backlog, and is left out."), spikes),
    )
    return (
        *(zeros_note(start + dt.timedelta(int(day))) for day in reports.ended),
        *(text.format(dates=some_dates(start, days)) for text, days in found if len(days)),
    )


def new_counts(
    data: Dataset,
    series: str | None = None,
    cutoff: dt.date | None = None,
    backlogs: tuple[Backlog, ...] = (),
    need: str = "",
) -> NewCounts:
    """Clean one series up to the cut-off. Later counts and later backlogs have no effect.

    `need` is the sentence that refuses counts by month or year.
    """
    series, cutoff = _chosen(data, series), min(cutoff or data.end, data.end)
    totals = data.count(series, tuple(b for b in backlogs if b.date <= cutoff))
    assert totals is not None
    totals = totals[: data.days_to(cutoff)]
    known, label = totals[~np.isnan(totals)], _(SERIES_LABELS[series])
    if len(known) < 2:
        text = _("{series}: at least two counts are needed up to {date}.")
        raise InputError(text.format(series=label, date=fmt.date(cutoff)))
    found = stretches(known_days(totals), data.days_after_gaps(series))
    check_cadence(found, series, need or _("This needs them by day or by week."))
    reports = clean(totals, data.days_after_gaps(series))
    if reports is None:
        text = _("{series}: this needs rising totals that are at most {days} days apart.")
        raise InputError(text.format(series=label, days=LONGEST_REPORT))
    start = data.start + dt.timedelta(reports.offset)
    midway = bool(totals[last_long_period(found) or found[0].begin] >= FEWEST_CASES)
    notes = cadence_notes(found, series) + _notes(reports, start, cutoff)
    errors = data.nowcast_errors(
        series, reports.begin + reports.offset, reports.end + reports.offset
    )
    return NewCounts(
        **vars(reports), series=series, start=start, midway=midway, notes=notes, errors=errors
    )


def trailing_sum(values: Array, length: int) -> Array:
    """The rolling sum of the last `length` entries, or of fewer at the start."""
    return np.convolve(values, np.ones(length))[: len(values)]


def filled(daily: Array) -> Array:
    """Fill unknown days by interpolating the centred 7-day means of the known days around them."""
    known = ~np.isnan(daily)
    half = WEEK // 2
    sums, sizes = (
        trailing_sum(np.pad(values, (0, half)), WEEK)[half:]
        for values in (np.nan_to_num(daily), known * 1.0)
    )
    guesses = np.interp(np.arange(len(daily)), np.flatnonzero(known), sums[known] / sizes[known])
    return np.where(known, daily, guesses)
