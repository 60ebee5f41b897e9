"""EARS C1: a value against the mean and standard deviation of the seven periods before it."""

from typing import NamedTuple

import numpy as np
import scipy  # loads `stats`, which is slow to import, when it is first used
from scipy.special import ndtri, stdtr

from seirlab.models.observations.cadence import Days
from seirlab.models.support.value import Array

BASELINE = 7
FEWEST_KNOWN = 5


class Baseline(NamedTuple):
    mean: Array
    sd: Array
    size: Array

    def threshold(self, alpha: float) -> Array:
        # Rounding must not put the threshold of equal values just below them.
        return np.asarray(self.mean - ndtri(alpha) * self.sd + 1e-13 * np.abs(self.mean))

    def chance_above(self, bound: Array) -> Array:
        """The chance of a larger value in a steady series, which is well above `alpha`.

        A mean and deviation from so few values call for Student's t, and counts are skewed, so
        they are compared as square roots.
        """
        root = np.sqrt(np.abs(self.mean))
        distance = (bound - self.mean) * 2 * root / (np.sqrt(np.abs(bound)) + root + 1e-300)
        spread = self.sd * np.sqrt(1 + 1 / self.size)
        return np.asarray(stdtr(self.size - 1, -distance / np.where(spread > 0, spread, np.nan)))

    def chance_of_count(self, least: Array) -> Array:
        """The chance of `least` or more, which Student's t overstates for a handful of cases."""
        mean = np.maximum(self.mean, 1e-12)
        dispersion = np.maximum(self.sd**2 / mean, 1) * (1 + 1 / self.size)
        return np.asarray(scipy.stats.nbinom.sf(least - 1, mean / (dispersion - 1), 1 / dispersion))


def baseline(values: Array, at: Days) -> Baseline:
    """The periods before each of the periods `at`; NaN if too few are known."""
    before = np.append(np.full(BASELINE, np.nan), values)[at[:, None] + np.arange(BASELINE)]
    known = (~np.isnan(before)).sum(axis=1)
    size = np.where(known >= FEWEST_KNOWN, known, np.nan)
    mean = np.nansum(before, axis=1) / size
    sd = np.sqrt(np.nansum((before - mean[:, None]) ** 2, axis=1) / (size - 1))
    return Baseline(mean, sd, size)
