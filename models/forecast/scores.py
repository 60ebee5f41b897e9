"""The weighted interval score, and the no-change forecast that scores are held against."""

import numpy as np

from seirlab.models.forecast.result import LEVELS, quantiles
from seirlab.models.support.value import Array

_BASELINE_PATHS = 4000


def interval_score(forecast: Array, observed: Array) -> Array:
    """The WIS of Bracher et al. (2021) for [level, step] quantiles, as twice the mean pinball loss.

    It is in the unit of the counts, and for a forecast without spread it is the absolute error.
    """
    return np.asarray(
        2 * (((observed < forecast) - LEVELS[:, None]) * (forecast - observed)).mean(0)
    )


def no_change(past: Array, steps: int) -> Array:
    """The hubs' baseline: the latest value, spread by past changes taken either way."""
    known = past[np.isfinite(past)]
    changes = np.diff(past)[np.isfinite(np.diff(past))]
    size = (_BASELINE_PATHS // 2, steps)
    random = np.random.default_rng(0)
    walks = random.choice(changes if len(changes) else np.zeros(1), size)
    walks = (walks * random.choice([-1, 1], size)).cumsum(axis=1)
    return quantiles(np.maximum(known[-1] + np.vstack([walks, np.zeros((1, steps)), -walks]), 0))
