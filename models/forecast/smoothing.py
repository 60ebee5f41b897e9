"""Means of weekly arrays, [row, week], that pass over unknown weeks."""

import numpy as np
import scipy  # loads `signal` and `ndimage`, which are slow to import, when they are first used

from seirlab.models.support.value import Array


def discounted_sum(values: Array, memory: float) -> Array:
    """For each week, the sum up to it. A week later, `memory` of a value's weight is left."""
    return np.asarray(scipy.signal.lfilter([1], [1, -memory], np.nan_to_num(values), axis=1))


def discounted_mean(values: Array, memory: float) -> Array:
    """Likewise the mean, which is 0 until a value is known."""
    weights = discounted_sum(np.isfinite(values) * 1.0, memory)
    return np.asarray(discounted_sum(values, memory) / np.maximum(weights, 1e-12))


def centred_mean(values: Array) -> Array:
    """Over about five weeks. It looks six weeks ahead, so it serves only for earlier years."""
    kernel = np.exp(-(np.arange(-6, 7) ** 2) / 8)
    weights = scipy.ndimage.convolve1d(np.isfinite(values) * 1.0, kernel, mode="constant")
    sums = scipy.ndimage.convolve1d(np.nan_to_num(values), kernel, mode="constant")
    return np.asarray(sums / np.where(weights > 0.5, weights, np.nan))


def earlier(values: Array, weeks: int) -> Array:
    """Each week's value from so many weeks before, or else the first."""
    return values[:, np.maximum(np.arange(values.shape[1]) - weeks, 0)]
