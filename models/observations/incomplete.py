"""The last periods of counts that are dated by onset or specimen, which fill up later."""

import numpy as np

from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support.value import Array

_MOST_DAYS, _MOST_WEEKS = 10, 3
_SHORTFALL = 0.85  # of the expected count
_CLEAR_DAYS, _CLEAR_WEEKS = 2.5, 1.75  # standard deviations; more runs of days are tried
_COMPARED = 6  # weeks of daily counts that show the scatter; twice as many if weekly
_MARGIN_DAYS = 2  # the days before a clear shortfall usually lack a little too


def _scatter(new: Array, week: int) -> float:
    """How far a count usually is from that of a week before, in Poisson standard deviations."""
    roots = 2 * np.sqrt(np.maximum(new[-_COMPARED * max(week, 2) :], 0))
    changes = roots[week:] - roots[:-week]
    if len(changes) < 4:
        return 1.0
    # Differences of neighbouring changes leave out the trend, and have twice the variance.
    return float(np.sqrt(max(np.mean(np.diff(changes) ** 2) / 2 - 1, 1)))


def incomplete_periods(new: Array, step: int) -> int:
    """How many of the last counts fall clearly short of the trend before them.

    `new` has one count every `step` days. A steady decline is part of the trend, and so stays.
    """
    week, most = (WEEK, _MOST_DAYS) if step == 1 else (1, _MOST_WEEKS)
    clear = _CLEAR_DAYS if step == 1 else _CLEAR_WEEKS
    found, clearest = 0, clear * _scatter(new[:-most], week)
    for size in range(1, min(most, len(new) - 2 * week) + 1):
        earlier, later = new[-size - 2 * week : -size].reshape(2, week)
        growth = (later.sum() + 1) / (earlier.sum() + 1)
        ahead = np.arange(size)
        # A rise is not counted on to last, or every real peak would be taken for a shortfall.
        expected = float((later[ahead % week] * min(growth, 1) ** (ahead // week + 1)).sum())
        seen = float(new[-size:].sum())
        clarity = 2 * (np.sqrt(max(expected, 0)) - np.sqrt(max(seen, 0)))
        if seen < _SHORTFALL * expected and clarity > clearest:
            found, clearest = size, clarity
    return found + _MARGIN_DAYS * (found > 0 and step == 1)
