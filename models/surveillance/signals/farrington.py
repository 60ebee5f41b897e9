"""The improved Farrington method (Noufaily et al., Statistics in Medicine, 2013).

For each period, a quasi-Poisson regression on the years before it has a trend and a level for each
part of the year. Past outbreaks are weighted down, and the threshold is a negative binomial
quantile. With only a trend beside the levels, the fit reduces to a search in one variable, so all
periods are fitted at once and no general GLM is needed.
"""

import datetime as dt
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy  # loads `stats`, which is slow to import, when it is first used

from seirlab.models.observations.cadence import Days
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support.value import Array
from seirlab.models.surveillance.periods import YEAR, PeriodCounts

PARTS = 10  # of the year; part 0 is the window around the period that is judged
HALF_WINDOW_DAYS = 21
SKIPPED_DAYS = 182  # an outbreak under way must not raise its own threshold
OUTLIER = 2.58  # a larger Anscombe residual marks a past outbreak
TREND_YEARS = 3  # fewer years cannot tell a trend from one odd season
FEWEST_YEARS = 2
_LEAST_KNOWN = 0.5  # of the periods in a past year's window
_STEEPEST = 30.0  # the trend in log counts over the whole baseline, where the data sets no limit
# In simulation, new counts vary this much more around a fit than the fit says: it has an error of
# its own, and weighting high counts down makes its dispersion too small.
_WIDENING = 1.15
_TINY = 1e-300


class Layout(NamedTuple):
    """What the periods before the judged one are used for, by how far back they lie."""

    lags: Days
    parts: Days
    year: Days  # which past year's window a period is in, or 0


class Fit(NamedTuple):
    expected: Array
    dispersion: Array
    years: Array  # the past years that had the same time of year

    def _shape(self, widening: float) -> tuple[Array, Array]:
        excess = np.maximum(self.dispersion * widening - 1, 1e-7)  # which is as good as Poisson
        return np.maximum(self.expected, 1e-12) / excess, 1 / (1 + excess)

    def threshold(self, alpha: float) -> Array:
        """The count that is exceeded with a chance of at most `alpha`, if the fit is right."""
        quantile = scipy.stats.nbinom.ppf(1 - alpha, *self._shape(1))
        # Rare, huge outbreaks skew the distribution until its quantile lies below its mean.
        return np.asarray(np.maximum(quantile, np.floor(self.expected)))

    def chance_above(self, bound: Array) -> Array:
        """The chance of a larger count in an ordinary period, allowing for the fit's own error."""
        return np.asarray(scipy.stats.nbinom.sf(bound, *self._shape(_WIDENING)))


def half_window(length: float) -> int:
    """Three weeks on each side, or one month."""
    return max(round(HALF_WINDOW_DAYS / length), 1)


def yearly_means(counts: PeriodCounts, years: int) -> Array:
    """The mean of each year of the latest period's baseline that has half of its values."""
    size = round(YEAR / counts.length)
    past = counts.values[::-1][round(SKIPPED_DAYS / counts.length) + 1 :]
    each = (past[back * size : (back + 1) * size] for back in range(years))
    return np.array([np.nanmean(own) for own in each if np.isfinite(own).sum() > size / 2])


def _anniversaries(date: dt.date, years: int, length: float) -> tuple[int, ...]:
    """How many periods back the same date lies in each past year. This allows for 53 weeks."""
    if length != WEEK:
        return tuple(round(back * YEAR / length) for back in range(1, years + 1))
    monday = date - dt.timedelta(date.weekday())  # so that it is the same however weeks are dated
    firsts = (dt.date(monday.year - back, monday.month, 1) for back in range(1, years + 1))
    return tuple(round(((monday - first).days - monday.day + 1) / WEEK) for first in firsts)


@lru_cache(maxsize=256)
def _layout(anniversaries: tuple[int, ...], half: int, skipped: int) -> Layout:
    parts, year = np.zeros((2, anniversaries[-1] + half + 1), dtype=np.int64)
    for back, (near, far) in enumerate(zip((0, *anniversaries), anniversaries, strict=False)):
        year[far - half : far + half + 1] = back + 1
        between = np.arange(far - half - 1, near + half, -1)
        for part, lags in enumerate(np.array_split(between, PARTS - 1)):
            parts[lags] = part + 1
    used = np.arange(skipped + 1, len(parts))
    return Layout(used, parts[used], year[used])


class _Regression:
    """Poisson regressions, one a row, of counts on a level for each part and a shared slope."""

    def __init__(self, counts: Array, times: Array, parts: Days) -> None:
        self.known = ~np.isnan(counts)
        self.counts, self.times = np.nan_to_num(counts), times
        self.cells = parts + PARTS * np.arange(len(counts))[:, None]
        self.size = self.known.sum(axis=1)
        self.levels = (self._sums(self.known * 1.0) > 0).sum(axis=1)

    def _sums(self, values: Array) -> Array:
        sums = np.bincount(self.cells.ravel(), values.ravel(), PARTS * len(values))
        return np.asarray(sums, dtype=float).reshape(-1, PARTS)

    def _each(self, by_part: Array) -> Array:
        return np.asarray(by_part.ravel()[self.cells])

    def _solve(self, weights: Array, trend: Array) -> tuple[Array, Array, Array]:
        """The fitted counts, their leverages, and the count expected in part 0 at time 0."""
        totals = self._sums(weights * self.counts)
        moment = (weights * self.counts * self.times).sum(axis=1)
        slope = np.zeros(len(weights))
        for _ in range(100):  # Newton's method, with each level at its best for the slope
            growth = np.exp(slope[:, None] * self.times)
            weighted = weights * growth
            sizes = self._sums(weighted) + _TINY
            centres = self._sums(weighted * self.times) / sizes
            squares = (self.times - self._each(centres)) ** 2
            information = (totals * self._sums(weighted * squares) / sizes).sum(axis=1) + _TINY
            score = moment - (totals * centres).sum(axis=1)
            step = np.clip(trend * score, -2 * information, 2 * information) / information
            step = np.clip(slope + step, -_STEEPEST, _STEEPEST) - slope
            if np.abs(step).max() < 1e-9:
                break
            slope += step
        levels = totals / sizes
        fitted = self._each(levels) * growth
        of_slope = (trend / information)[:, None] * (weights * fitted * squares)
        return fitted, weighted / self._each(sizes) + of_slope, levels[:, 0]

    def _dispersion(self, fitted: Array, weights: Array, trend: Array) -> Array:
        pearson = (weights * (self.counts - fitted) ** 2 / (fitted + _TINY)).sum(axis=1)
        return np.asarray(np.maximum(pearson / np.maximum(self.size - self.levels - trend, 1), 1))

    def fit(self, trend: Array) -> tuple[Array, Array]:
        """The expected count and dispersion, with outbreaks weighted down. `trend` is 0 or 1."""
        weights = self.known * 1.0
        fitted, leverage, _ = self._solve(weights, trend)
        variance = self._dispersion(fitted, weights, trend)[:, None] * (1 - leverage)
        root = np.cbrt(fitted + _TINY)
        residuals = 1.5 * (np.cbrt(self.counts) ** 2 - root**2) / np.sqrt(root)
        residuals /= np.sqrt(np.maximum(variance, 1e-9))
        weights /= np.where(residuals > OUTLIER, residuals, 1) ** 2
        weights *= (self.size / weights.sum(axis=1))[:, None]
        fitted, _, expected = self._solve(weights, trend)
        return expected, self._dispersion(fitted, weights, trend)


def fit(counts: PeriodCounts, at: Days, years: int) -> Fit:
    """The fit for each of the periods `at`; NaN where there are too few past years."""
    length = counts.length
    half, skipped = half_window(length), round(SKIPPED_DAYS / length)
    layouts = [_layout(_anniversaries(counts.dates[i], years, length), half, skipped) for i in at]
    lags = max((each.lags for each in layouts), key=len)
    parts, year = np.zeros((2, len(at), len(lags)), dtype=np.int64)
    past = np.append(counts.values, np.nan)[np.maximum(at[:, None] - lags, -1)]
    for row, each in enumerate(layouts):
        size = len(each.lags)
        parts[row, :size], year[row, :size], past[row, size:] = each.parts, each.year, np.nan
    seen = np.where(np.isnan(past), 0, year)
    in_windows = (seen[:, :, None] == np.arange(1, years + 1)).sum(axis=1)
    had = (in_windows >= _LEAST_KNOWN * (2 * half + 1)).sum(axis=1)
    expected, dispersion = np.full((2, len(at)), np.nan)
    if (rows := had >= FEWEST_YEARS).any():
        regression = _Regression(past[rows], -lags / lags[-1], parts[rows])
        trend = had[rows] >= TREND_YEARS
        found = regression.fit(trend * 1.0)
        # A trend is not followed beyond the highest count that it was fitted to.
        if (beyond := trend & (found[0] > regression.counts.max(axis=1))).any():
            found = regression.fit((trend & ~beyond) * 1.0)
        expected[rows], dispersion[rows] = found
    return Fit(expected, dispersion, had * 1.0)
