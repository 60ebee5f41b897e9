"""The level and growth of a series now, and how noisy it has been: a bank of Kalman filters.

Each filter assumes another drift of growth and another reporting noise, and is weighted by how well
it has been predicting the next week. That is how a forecast's spread follows the series' own
errors. Arrays are [region, week], with NaN where a week is unknown.
"""

from typing import NamedTuple

import numpy as np

from seirlab.models.forecast.constants import Constants
from seirlab.models.support.value import Array

FEWEST_REGIONS = 4  # needed to tell a shared trend from each region's own
_DRIFTS, _NOISES = map(np.ravel, np.meshgrid(2.0 ** np.arange(-2, 3), 2.5 ** np.arange(-2, 3)))
_PRIOR = -(np.log(_DRIFTS) ** 2 + np.log(_NOISES) ** 2)
_WEEKS = 30  # earlier weeks are not used
_MEMORY = 0.93  # the share of an error's weight that is left a week later


class Track(NamedTuple):
    """The filtered state in the latest week, by region. Fields after `growth` are variances."""

    level: Array  # a log
    growth: Array
    level_doubt: Array
    shared_doubt: Array  # the covariance of level and growth
    growth_doubt: Array
    drift: Array
    noise: Array

    def of(self, region: int) -> "Track":
        return Track(*(field[region] for field in self))

    def drawn(self, first: Array, second: Array) -> tuple[Array, Array]:
        """A level and a growth for each pair of standard draws."""
        spread = np.sqrt(self.level_doubt)
        shared = self.shared_doubt / spread
        own = np.sqrt(np.maximum(self.growth_doubt - shared**2, 0))
        return self.level + spread * first, self.growth + shared * first + own * second


def log_counts(weeks: Array) -> Array:
    """The log of weekly totals, with half a count added so that zeros are finite."""
    return np.log(weeks + 0.5)


def expected_counts(level: Array) -> Array:
    """The Poisson mean whose `log_counts` average about log(`level`)."""
    return np.maximum(level - 0.225 / level, 0.05)


def poisson_variance(weeks: Array) -> Array:
    """The variance of `log_counts` that is due to Poisson noise."""
    before = np.concatenate([weeks[..., :1], weeks[..., :-1]], axis=-1)
    mean = np.nan_to_num(np.fmax(weeks + before, weeks)) / 2
    return np.asarray((mean + 0.1) / (mean + 0.6) ** 2)


def track(logs: Array, poisson: Array, drift: float, noise: float, persistence: float) -> Track:
    """Filter log counts whose Poisson variance is `poisson`, and average over the bank.

    `drift` and `noise` are the standard deviations at the centre of the bank.
    """
    logs, poisson = logs[..., -_WEEKS:, None], poisson[..., -_WEEKS:, None]
    drifts, noises = (drift * _DRIFTS) ** 2, (noise * _NOISES) ** 2
    level = growth = score = np.zeros(logs.shape[:-2] + drifts.shape)
    a, b, c = level + 1e4, level, level + 1.0  # the state's covariance is [[a, b], [b, c]]
    started = np.zeros(level.shape, dtype=bool)
    for week in range(logs.shape[-2]):
        growth = persistence * growth
        level = level + growth
        b, c = persistence * b, np.where(started, persistence**2 * c + drifts, c)
        a, b = a + 2 * b + c, b + c
        seen = np.isfinite(logs[..., week, :])
        started |= seen
        error = np.where(seen, logs[..., week, :] - level, 0)
        weight = np.where(seen, 1 / (a + noises + poisson[..., week, :]), 0)
        # Student's t with four degrees of freedom, so that one odd week does not decide.
        fit = 0.5 * np.log(np.where(seen, weight, 1)) - 2.5 * np.log1p(error**2 * weight / 4)
        score = _MEMORY * score + fit
        level, growth = level + a * weight * error, growth + b * weight * error
        a, b, c = a - a * a * weight, b - a * b * weight, c - b * b * weight
    shares = np.exp(score + _PRIOR - (score + _PRIOR).max(axis=-1, keepdims=True))
    shares /= shares.sum(axis=-1, keepdims=True)

    def mean(values: Array) -> Array:
        return np.asarray((shares * values).sum(axis=-1))

    off_level, off_growth = level - mean(level)[..., None], growth - mean(growth)[..., None]
    doubts = (a + off_level**2, b + off_level * off_growth, c + off_growth**2)
    return Track(*map(mean, (level, growth, *doubts, drifts, noises)))


def common_course(logs: Array, poisson: Array) -> Array:
    """The log course that the regions share, as one row: their robust mean change each week."""
    steps = np.diff(logs, prepend=np.nan)
    middle = np.ma.median(np.ma.masked_invalid(steps), axis=-2, keepdims=True).filled(0)
    weights = np.isfinite(steps) / (0.1 + 2 * poisson)
    off = weights * np.clip(np.nan_to_num(steps - middle), -0.4, 0.4)
    mean = middle + off.sum(axis=-2, keepdims=True) / (weights.sum(axis=-2, keepdims=True) + 1e-9)
    return np.where(np.isfinite(logs).any(axis=-2, keepdims=True), mean.cumsum(axis=-1), np.nan)


def track_regions(logs: Array, poisson: Array, drift: float, k: Constants) -> Track:
    """Filter each region. With enough regions, a shared trend is filtered apart from the rest."""
    if (count := logs.shape[-2]) < FEWEST_REGIONS:
        return track(logs, poisson, drift * 2**0.5, k.noise, k.persistence)
    course = common_course(logs, poisson)
    pooled = 1 / (count * (1 / (poisson + 0.01)).mean(axis=-2, keepdims=True))
    shared = track(course, pooled, drift, k.noise / 2, k.persistence)
    own = track(logs - course, poisson, drift, k.noise, k.persistence)
    own = own._replace(growth=own.growth * (1 - k.sharing))
    return Track(*(first + second for first, second in zip(shared, own, strict=True)))
