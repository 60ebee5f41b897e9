"""The recent growth of a level, such as a rate, or of a stock, such as patients in hospital."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from seirlab.models.observations.cadence import (
    cadence_notes,
    check_cadence,
    known_days,
    last_long_period,
    stretches,
)
from seirlab.models.observations.cleaning import FEWEST_CASES, WEEK
from seirlab.models.observations.dataset import LEVEL, Dataset
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, with_reason
from seirlab.models.support.value import Array
from seirlab.models.surveillance.growth import Change, Growth

_FITTED, _LONGEST_FIT = 4, 7  # weeks with a level, and how many weeks they may be spread over
_FEWEST, _MOST, _OLDEST = 6, 14, 30  # the same for the weeks that show the noise
# Of the noise from one week to the next. It is assumed, since a few weeks cannot show it.
_CORRELATION = 0.5
_LEAST_NOISE = 0.01  # of a log level; one that stands still has been rounded
_WEEKS_PER_FREEDOM = 1.3  # neighbouring contrasts share weeks


@dataclass(frozen=True, eq=False)
class LevelTrend:
    """The growth of a level, with the levels up to the cut-off."""

    growth: Growth
    dates: tuple[dt.date, ...]
    levels: Array
    fitted: tuple[float, float]  # the trend on the growth's first and last date


def _variance(weights: Array, days: Array) -> float:
    """Of a weighted sum of noise that has a variance of 1."""
    return float(weights @ _CORRELATION ** (np.abs(days[:, None] - days) / WEEK) @ weights)


def _noise(days: Array, logs: Array) -> tuple[float, float]:
    """The variance of the noise and its degrees of freedom, from each week's neighbours."""
    squares = []
    for first in range(len(days) - 2):
        three = slice(first, first + 3)
        before, after = np.diff(days[three])
        weights = np.array([after, -before - after, before])  # level and trend cancel
        squares.append((weights @ logs[three]) ** 2 / _variance(weights, days[three]))
    # Noise grows as a level falls, so the fitted weeks may have more than those before.
    variance = max(np.mean(squares), np.mean(squares[2 - _FITTED :]), _LEAST_NOISE**2)
    return float(variance), len(squares) / _WEEKS_PER_FREEDOM


def _last_digit(values: Array) -> float:
    """The unit to which the values were rounded, or 0 if they were not."""
    units = 10.0 ** -np.arange(7)
    rounded = np.isclose(np.round(values / units[:, None]) * units[:, None], values, 1e-9, 0)
    return float(units[rounded.all(axis=1)].max(initial=0))


def level_trend(data: Dataset, cutoff: dt.date | None = None, series: str = LEVEL) -> LevelTrend:
    """Fits a line to the logs of the last four weekly means up to the cut-off."""
    if (values := data.count(series)) is None:
        raise InputError(_("The data has no level, such as a rate or a concentration."))
    every = known_days(values[: data.days_to(cutoff)])
    found = stretches(every)
    check_cadence(found, series, _("A trend needs them by day or by week."))
    days = every[every > (last_long_period(found) or -1)]
    weeks = (days - days.max(initial=0) + WEEK - 1) // WEEK  # 0 is the last, and -1 the one before
    used = np.unique(weeks[weeks > -_OLDEST])[-_MOST:]
    if len(used) < _FEWEST or used[-_FITTED] <= -_LONGEST_FIT:
        text = _(
            "A trend needs levels for six weeks, and four of those must be within the "
            "last seven weeks."
        )
        if series != LEVEL:
            text = _(
                "A trend needs counts for six weeks, and four of those must be within the "
                "last seven weeks."
            )
        raise InputError(text)
    times, means = (
        np.array([each[weeks == week].mean() for week in used]) for each in (days, values[days])
    )
    notes, zeros = list(cadence_notes(found, series)), int((means[-_FITTED:] <= 0).sum())
    if series != LEVEL and (zeros > 1 or means[-_FITTED:].sum() < FEWEST_CASES):
        text = _("Too few counts for a trend: {count} on average in the last four weeks.")
        raise InputError(text.format(count=fmt.number(means[-_FITTED:].mean(), 2)))
    if zeros > 1:
        text = _("The level was zero in {count} of its last four weeks, so it has no growth rate.")
        raise InputError(text.format(count=zeros))
    if zeros:
        notes.append(
            with_reason(
                _("The growth rate is rough, because one week was zero."),
                _("That week is taken as half of the lowest other week."),
            )
        )
    logs = np.log(np.maximum(means, means[means > 0].min() / 2))

    recent = times[-_FITTED:]
    weights = (recent - recent.mean()) / (_FITTED * recent.var())
    rate, (noise, freedom) = float(weights @ logs[-_FITTED:]), _noise(times, logs)
    # People come and go by chance, however smooth the last weeks happen to look.
    least = _LEAST_NOISE**2 if series == LEVEL else 1 / means[-_FITTED:].mean()
    # A step in the last printed digit may stand for hardly any change.
    least = max(least, (_last_digit(values[days]) / means[-_FITTED:].mean()) ** 2)
    noise, step = max(noise, least), _variance(np.array([-1, 1]), recent[-2:])
    latest = Change(logs[-1] - logs[-2], np.sqrt(noise * step), np.sqrt(least * step))
    ends = days[weeks >= used[-_FITTED]][[0, -1]]
    low, high = np.exp(logs[-_FITTED:].mean() + rate * (ends - recent.mean())).tolist()
    first, last, *dates = (data.start + dt.timedelta(int(day)) for day in (*ends, *every))
    if ((cutoff or data.end) - last).days >= max(found[-1].step, WEEK):
        notes.append(_("The latest report is from {date}.").format(date=fmt.date(last)))
    variance = noise * _variance(weights, recent)
    growth = Growth.of(series, (first, last), rate, variance, freedom, tuple(notes), latest)
    return LevelTrend(growth, tuple(dates), values[every], (low, high))
