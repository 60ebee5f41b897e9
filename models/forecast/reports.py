"""From counts as they were reported to weekly totals that show the epidemic.

Weeks are counted back from the latest report, so each holds every weekday once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seirlab.models.support.value import Array

Days = NDArray[np.int64]
WEEK = 7
LONGEST_SILENCE = 13  # days
_UNLIKELY_ZERO = 5.0  # at this many a day, a day of none is a day without a report
_NEARBY = 10  # days on each side that a report is compared with
_BACKLOG = 3.0  # times the highest report nearby
_PATTERN_WEEKS = 5
_USUAL_REGULARITY = 50.0
_TYPICAL_BEND = 0.15  # how much weekly growth tends to change in a week


@dataclass(frozen=True)
class Reports:
    weeks: Array  # oldest first; NaN where unknown
    silent: int  # days from the latest report to the cut-off
    late: int  # how many more those are than usual for that weekday
    owed: bool  # whether they were reported as zeros, so that the next report may make up for them
    bend: float  # how far growth changed within the last week, where daily counts show it
    weekdays: Array  # the share of a week's count on each of the seven days after the cut-off
    regularity: float  # how closely weeks keep to those shares, as a Dirichlet concentration
    repaired: tuple[int, ...]  # days before the cut-off that held a correction or a backlog


def _nearby(values: Array) -> Array:
    """For each day, the values around it, without its own."""
    windows = sliding_window_view(np.pad(values, _NEARBY, constant_values=np.nan), 2 * _NEARBY + 1)
    return np.delete(windows, _NEARBY, axis=1)


def _report_days(totals: Array) -> Array:
    """The totals, with NaN on days whose lack of change can only mean that nobody reported."""
    known = np.flatnonzero(~np.isnan(totals))
    rises = np.diff(totals[known])
    gained = np.zeros(len(totals))
    gained[known[1:]] = np.maximum(rises, 0)
    # The lower of the two sides, so that the zeros before and after an outbreak stay zeros.
    around = _nearby(gained)
    before = np.nansum(around[:, :_NEARBY], axis=1) / _NEARBY
    after = np.nansum(around[:, _NEARBY:], axis=1) / _NEARBY
    level = np.where(np.arange(len(totals)) < len(totals) - _NEARBY, np.fmin(before, after), before)
    reported = totals.copy()
    reported[known[1:][(rises == 0) & (level[known[1:]] >= _UNLIKELY_ZERO)]] = np.nan
    return reported


def _daily(totals: Array, gaps: Days) -> tuple[Array, Days]:
    """Each report shared among the days it covers; and the days of those that were repaired."""
    days = np.flatnonzero(~np.isnan(totals))
    spans = np.diff(days)
    rates = np.full(len(totals), np.nan)
    rates[days[1:]] = np.diff(totals[days]) / spans
    rates[gaps] = np.nan
    around = np.sort(_nearby(np.where(rates >= 0, rates, np.nan)), axis=1)  # NaN sorts last
    count, rows = np.isfinite(around).sum(axis=1), np.arange(len(rates))
    highest, typical = around[rows, count - 1], around[rows, count // 2]
    odd = (rates < 0) | ((count >= 4) & (rates > _BACKLOG * highest + 10))
    rates = np.where(odd, typical, rates)
    daily = np.full(len(totals), np.nan)
    daily[days[0] + 1 : days[-1] + 1] = np.repeat(rates[days[1:]], spans)
    return daily[1 : days[-1] + 1], np.flatnonzero(odd)


def _weekly(daily: Array) -> Array:
    """A week with a few unknown days is scaled up from the rest."""
    rows = np.pad(daily, (-len(daily) % WEEK, 0), constant_values=np.nan).reshape(-1, WEEK)
    known = np.isfinite(rows).sum(axis=1)
    weeks = np.where(known >= 4, np.nansum(rows, axis=1) * WEEK / np.maximum(known, 1), np.nan)
    return weeks[np.argmax(np.isfinite(weeks)) :]


def _bend(daily: Array) -> float:
    """The trend in each day's growth on the same day a week before, shrunk by its noise."""
    recent = np.log(daily[-3 * WEEK :] + 1)
    if len(recent) < 3 * WEEK or np.isnan(recent).any() or len(set(recent[-WEEK:])) < 4:
        return 0.0
    growth = recent[WEEK:] - recent[:-WEEK]
    noise = max(np.mean(np.diff(growth) ** 2) / 2, 2 / np.exp(recent[-WEEK:]).mean())
    centred = (np.arange(WEEK) - 3) / WEEK
    return float(centred @ growth[-WEEK:] / (centred @ centred + noise / _TYPICAL_BEND**2))


def _pattern(totals: Array, odd: Days) -> tuple[Array, float]:
    known = np.flatnonzero(~np.isnan(totals))
    new = np.zeros(len(totals))
    new[known[1:]] = np.maximum(np.diff(totals[known]), 0)
    new[odd] = np.nan
    count = min((len(totals) - 1 - known[0]) // WEEK, _PATTERN_WEEKS)
    rows = new[len(new) - count * WEEK :].reshape(count, WEEK)
    rows = rows[rows.sum(axis=1) > 0]  # NaN too
    if len(rows) < 2:
        return np.full(WEEK, 1 / WEEK), _USUAL_REGULARITY
    sums = rows.sum(axis=1, keepdims=True)
    # Growth alone makes a week's later days larger, and the model supplies that.
    growth = np.log((sums[-1] + 1) / (sums[0] + 1)) / (WEEK * (len(rows) - 1))
    level = rows * np.exp(-growth * np.arange(WEEK))
    weights = np.sqrt(sums) * np.arange(1, len(rows) + 1)[:, None]  # recent weeks count more
    shares = (weights * level / level.sum(axis=1, keepdims=True)).sum(axis=0) / weights.sum()
    shares += 1 / sums.sum() * (sums.mean() < WEEK * _UNLIKELY_ZERO)
    shares /= shares.sum()
    expected = shares * np.exp(growth * np.arange(WEEK))
    expected = sums * expected / expected.sum()
    misfit = ((rows - expected) ** 2 / np.maximum(expected, 0.5)).sum(axis=1) / sums[:, 0]
    freedom = (len(rows) - 1) * max((shares > 0).sum() - 1, 1)
    beyond_chance = misfit.sum() / freedom - (1 / sums).mean()
    # The shares were estimated from these same weeks, and the next will stray further.
    return shares, float(np.clip(1 / max(1.5 * beyond_chance, 1e-9) - 1, 1, 3000))


def read_reports(totals: Array, gaps: tuple[int, ...] = ()) -> Reports | None:
    """`totals` are running totals, one a day up to the cut-off. `None` if they span no week.

    `gaps` are the days whose rise is unknown, since reports before them are missing.
    """
    if np.isfinite(totals).sum() < 2:
        return None
    reported = _report_days(totals)
    days, last = np.flatnonzero(~np.isnan(reported)), len(totals) - 1
    if len(days) < 2:
        reported, days = totals, np.flatnonzero(~np.isnan(totals))
    daily, odd = _daily(reported, np.array(gaps, dtype=int))
    weeks = _weekly(daily)
    if not np.isfinite(weeks).any():
        return None
    earlier = last - WEEK * np.arange(1, 4)
    earlier = earlier[earlier >= days[0]]
    waits = earlier - days[np.searchsorted(days, earlier, side="right") - 1]
    silent = int(last - days[-1])
    usual = min(int(np.median(waits)), silent) if len(waits) else silent
    owed = silent > usual and bool(np.isfinite(totals[-1]))
    repaired = tuple(int(last - day) for day in odd)
    pattern = _pattern(totals, odd)
    return Reports(weeks, silent, silent - usual, owed, _bend(daily), *pattern, repaired)
