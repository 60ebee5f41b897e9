"""The recent growth rate and the turning point, each with its interval."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax, stdtr, stdtrit

from seirlab.models.observations.cadence import Days
from seirlab.models.observations.cleaning import (
    FEWEST_CASES,
    WEEK,
    NewCounts,
    filled,
    new_counts,
    trailing_sum,
)
from seirlab.models.observations.dataset import Backlog, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array
from seirlab.models.surveillance.dispersion import FEWEST_PAIRS, dispersion
from seirlab.models.surveillance.imported import imported_notes

SLOPE_WEEKS = 4
MONTH = 365.25 / 12  # days
_VAGUE_CHANGE = 0.1  # the standard error of a week's change, beyond which more weeks are used
_WAVE_RISE, _WAVE_FALL = 1.5, 1.25  # the factors by which a wave begins and turns down
_WAVE_LEVEL = 0.998  # strict, because highs and lows are picked from many weeks
_SPANS = (7, 14, 21, 28, 42)  # days compared on each side of a possible turning point
_TOO_SHORT = N_(
    "A growth rate needs six reports, including three recent days that can be "
    "compared with the same weekdays in earlier weeks."
)
_LEAN = 0.6  # a lopsided peak is misplaced by at most this share of the span


class Change(NamedTuple):
    """The log of the ratio of two periods."""

    size: float
    error: float  # the standard error
    least_error: float  # what it would be without overdispersion


@dataclass(frozen=True)
class Growth:
    """The exponential rate of growth per day between two dates, with a 95% interval."""

    series: str
    first: dt.date
    last: dt.date
    rate: float
    lower: float
    upper: float
    chance: float  # that the rate is above 0
    notes: tuple[str, ...]
    latest: Change  # from the last period but one to the last
    monthly: bool = False  # whether the periods are months

    @classmethod
    def of(
        cls,
        series: str,
        dates: tuple[dt.date, dt.date],
        rate: float,
        variance: float,
        freedom: float,
        notes: tuple[str, ...],
        latest: Change,
        monthly: bool = False,
    ) -> Self:
        """From an estimate whose variance has so many degrees of freedom."""
        error = math.sqrt(variance)
        margin, chance = float(stdtrit(freedom, 0.975)) * error, float(stdtr(freedom, rate / error))
        return cls(
            series, *dates, rate, rate - margin, rate + margin, chance, notes, latest, monthly
        )

    @property
    def weekly(self) -> list[float]:
        """The change a week as a share, and its 95% interval."""
        return [math.expm1(min(WEEK * rate, 20)) for rate in (self.rate, self.lower, self.upper)]


def _slope(days: Array, sums: Array) -> tuple[float, Array]:
    """The daily rate of a log-linear Poisson regression, and how far one more count moves it.

    For two sums it is the log of their ratio, divided by the days between them.
    """
    sums = sums + 0.5  # keeps the rate finite, and nearly unbiased in small counts
    middle = days @ sums / sums.sum()
    rate = float(brentq(lambda rate: days @ softmax(rate * days) - middle, -10, 10))
    return rate, (days - middle) / (sums.sum() * (days - middle) ** 2 @ softmax(rate * days))


def _same_weekdays(new: NewCounts) -> Days:
    """[2, day]: the known days of the last week and of the one before; more if counts are few."""
    daily = new.daily
    for weeks in range(math.ceil(new.spans[-2:].max() / WEEK), 5):
        lag = weeks * WEEK
        later = np.arange(max(len(daily) - lag, lag), len(daily))
        later = later[~np.isnan(daily[later] + daily[later - lag])]
        if len(later) < FEWEST_PAIRS:
            raise InputError(_(_TOO_SHORT))
        if daily[later - lag].sum() + daily[later].sum() >= FEWEST_CASES:
            return np.array([later - lag, later])
    text = _("Too few counts for a growth rate: {count} in the last eight weeks.")
    raise InputError(text.format(count=fmt.whole(float(np.nansum(daily[-8 * WEEK :])))))


def _last_weeks(new: NewCounts) -> Days | None:
    """[week, day]: the known ones of the last four weeks, if counts are not few."""
    daily = new.daily
    if new.step > WEEK + 1 or len(daily) < SLOPE_WEEKS * WEEK:
        return None
    weeks = np.arange(len(daily))[-SLOPE_WEEKS * WEEK :].reshape(-1, WEEK)
    weeks = weeks[~np.isnan(daily[weeks].sum(axis=1))]
    return weeks if len(weeks) >= SLOPE_WEEKS - 1 and daily[weeks].sum() >= FEWEST_CASES else None


def _drawn(new: NewCounts, days: Days) -> Array:
    """[draw, period]: the log of the final sum of each row of days over that of its nowcast."""
    sums = new.daily[days].sum(axis=1) + 0.5
    if new.errors is None:
        return np.zeros((1, len(days)))
    errors = (new.errors / new.spans)[:, np.searchsorted(new.end, days)].sum(axis=2)
    return np.asarray(np.log(np.maximum(sums + errors, 0.5) / sums))


def _change(new: NewCounts, days: Days, scatter: float) -> Change:
    """From the last row of days but one to the last."""
    before, after = new.daily[days[-2:]].sum(axis=1) + 0.5
    poisson, nowcast = 1 / before + 1 / after, np.mean(np.diff(_drawn(new, days[-2:])) ** 2)
    errors = (math.sqrt(each + nowcast) for each in (scatter * poisson, poisson))
    return Change(math.log(after / before), *errors)


def _compared(new: NewCounts, scatter: float) -> Days:
    """[period, day]: the last two weeks if they show growth well enough, and otherwise four."""
    weeks = _last_weeks(new)
    if weeks is not None and new.step >= WEEK - 1:
        return weeks
    pair = _same_weekdays(new)
    if weeks is None or weeks[-1, -1] < len(new.daily) - 1:
        return pair
    return weeks if _change(new, pair, scatter).error > _VAGUE_CHANGE else pair


def growth_rate(
    data: Dataset,
    series: str | None = None,
    cutoff: dt.date | None = None,
    backlogs: tuple[Backlog, ...] = (),
) -> Growth:
    """Compare the last week with the one before, by weekday; more weeks if counts are few.

    Weekly counts, and daily ones whose last two weeks say little, give the slope of four weeks.
    """
    need = _("A growth rate needs them by day or by week.")
    new = new_counts(data, series, cutoff, backlogs, need)
    scatter, freedom = (each[-1] for each in dispersion(new))
    if np.isnan(scatter):
        raise InputError(_(_TOO_SHORT))
    days = _compared(new, scatter)
    sums = new.daily[days].sum(axis=1)
    rate, influence = _slope((days[:, 0] - days[-1, 0]) * 1.0, sums)
    expected = (sums + 0.5).sum() * softmax(rate * (days[:, 0] - days[-1, 0]))
    # The variance between a nowcast's draws adds to that of final counts (Rubin's rule).
    within = scatter * influence**2 @ expected
    variance = within + np.mean((_drawn(new, days) @ (influence * (sums + 0.5))) ** 2)
    freedom, latest = freedom * (variance / within) ** 2, _change(new, days, scatter)
    dates = new.date(days[0, 0]), new.date(days[-1, -1])
    notes = new.notes + imported_notes(data, new.series, cutoff)
    return Growth.of(new.series, dates, rate, variance, freedom, notes, latest)


@dataclass(frozen=True)
class TurningPoint:
    """When the latest wave's new counts peaked. Dates are given only if it has `passed`.

    `not-reached`: counts have risen and not clearly fallen since. `before-start`: they have only
    fallen. `no-wave`: no rise or fall stands out from their scatter.
    """

    series: str
    status: Literal["passed", "not-reached", "before-start", "no-wave"]
    notes: tuple[str, ...]
    date: dt.date | None = None
    earliest: dt.date | None = None  # the 95% interval
    latest: dt.date | None = None
    height: float | None = None  # new counts a day in the wave's highest week


def _root_sums(daily: Array, scatter: Array, span: int) -> tuple[Array, Array]:
    """The square root of each `span`-day sum, and its standard error. Roots allow zeros."""
    sums, variance = (trailing_sum(x, span)[span - 1 :] + 0.5 for x in (daily, scatter * daily))
    return np.sqrt(sums), np.sqrt(variance / sums) / 2


def _latest_wave(roots: Array, margin: Array) -> tuple[int | None, int | None]:
    """Where the latest rise began, and the high that it has since clearly fallen from."""
    levels, margins = roots.tolist(), margin.tolist()

    def above(high: int, low: int, factor: float) -> bool:
        noise = math.hypot(margins[high], min(margins[low], margins[high]))
        return bool(levels[high] > max(levels[low] * math.sqrt(factor), levels[low] + noise))

    began, fallen, high, low = None, False, 0, 0
    for day, value in enumerate(levels):
        if value > levels[high]:
            high, low, fallen = day, day if began is not None else low, False
        if value < levels[low]:
            low = day
        if (fallen or began is None) and above(day, low, _WAVE_RISE):
            began, fallen, high, low = low, False, day, day
        fallen = fallen or above(high, day, _WAVE_FALL)
    return began, high if fallen else None


def _placed(
    daily: Array, scatter: Array, critical: Array, possible: Days, span: int
) -> tuple[float, float, float] | None:
    """Place the peak where the `span`-day sums on each side are equal: (day, earliest, latest)."""
    ends = np.arange(span - 1, len(daily) - span)  # of the earlier sum
    if not len(ends):
        return None
    roots, error = _root_sums(daily, scatter, span)
    before, after = roots[:-span], roots[span:]
    change, middles = after - before, ends + 0.5
    margin = critical[ends + span] * np.hypot(error[:-span], error[span:])
    # Near the edges of the data nothing can be compared, so no day there is ruled out.
    rising = np.interp(possible - 0.5, middles, change - margin, left=-1, right=-1) > 0
    falling = np.interp(possible + 0.5, middles, change + margin, left=1, right=1) < 0
    turns = np.flatnonzero((change[:-1] > 0) & (change[1:] <= 0))
    turns = turns[(ends[turns] + 1 >= possible[0]) & (ends[turns] + 1 <= possible[-1])]
    if not len(turns) or rising.all() or falling.all():
        return None
    turn = turns[np.argmax(before[turns])]
    day = ends[turn] + 1.0
    first = min(possible[np.argmin(rising)] - 1, day)
    last = max(possible[::-1][np.argmin(falling[::-1])] + 1, day)
    # Equal sums put a lopsided peak too far down its gentler side.
    slopes = np.interp([day - span, day + span], middles, np.log(after / before))
    up, down = np.maximum(slopes * [1, -1], 1e-9)
    lean = _LEAN * span * (up - down) / (up + down)
    return day - lean / 2, first - max(lean, 0), last - min(lean, 0)


def turning_point(
    data: Dataset,
    series: str | None = None,
    cutoff: dt.date | None = None,
    backlogs: tuple[Backlog, ...] = (),
) -> TurningPoint:
    """Find whether and when the latest wave peaked, from the counts up to the cut-off."""
    new = new_counts(data, series, cutoff, backlogs)
    daily, (scatter, freedom) = filled(new.daily), dispersion(new)
    if len(daily) < 2 * WEEK or np.isnan(scatter[-1]):
        raise InputError(_("A turning point needs two weeks of counts, and six reports."))
    critical, (weeks, error) = stdtrit(freedom, 0.975), _root_sums(daily, scatter, WEEK)
    # The first days' scatter is so uncertain that it would hide any rise from them.
    strict = stdtrit(np.maximum(freedom[WEEK - 1 :], np.median(freedom)), _WAVE_LEVEL)
    began, high = _latest_wave(weeks, strict * error)
    if high is None:
        return TurningPoint(new.series, "no-wave" if began is None else "not-reached", new.notes)
    # A week as high as the highest would be no noisier, whatever the scatter was in its own time.
    noise = np.hypot(np.minimum(error, error[high]), error[high])
    near_top = weeks[high] - weeks <= critical[high + WEEK - 1] * noise
    if began is None and near_top[0]:
        return TurningPoint(new.series, "before-start", new.notes)

    # The peak lies in one of the weeks that may be the highest. Comparing sums narrows that down.
    tops = np.flatnonzero(near_top & (np.arange(len(weeks)) >= (began or 0)))
    possible = np.arange(tops[0], tops[-1] + WEEK)
    found = [at for span in _SPANS if (at := _placed(daily, scatter, critical, possible, span))]
    whole = (high + WEEK // 2, possible[0], possible[-1])
    day, first, last = min(found or [whole], key=lambda at: at[2] - at[1])
    # A report does not date its cases, and the best of two level days is a matter of chance.
    blur = max(new.spans[np.searchsorted(new.end, min(day, new.end[-1]))] // 2, 1)
    first, last = max(first, possible[0]) - blur, min(last, possible[-1]) + blur
    days = np.clip(np.round([np.clip(day, first, last), first, last]), 0, len(daily) - 1)
    date, earliest, latest = map(new.date, days)
    height = float(daily[high : high + WEEK].mean())
    return TurningPoint(new.series, "passed", new.notes, date, earliest, latest, height)
