"""The logistic curve y = a / (1 + exp(b − c·x)) through cumulative counts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from seirlab.models.fitting.problem import FEWEST_POINTS
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_NEGLIGIBLE = 0.02  # of the last total: so few counts before the run are no earlier wave


@dataclass(frozen=True)
class LogisticCurve:
    """A fitted curve, which gives the cumulative count when called with x."""

    final_size: float  # a
    offset: float  # b
    rate: float  # c
    last_x: float  # of the counts it was fitted to
    earlier: float = 0.0  # the counts of earlier waves, on top of which it rises

    @property
    def turning_point(self) -> float:
        """The x at which the curve rises fastest and has half its final size."""
        return self.offset / self.rate

    @property
    def has_turned(self) -> bool:
        """Whether the counts reach past the turning point; before it, they cannot place it."""
        return self.turning_point < self.last_x

    def __call__(self, x: Any) -> Array:
        own = self.final_size * expit(self.rate * np.asarray(x) - self.offset)
        return np.asarray(self.earlier + own)


def fit_logistic(x: Array, totals: Array, before: float = 0) -> LogisticCurve:
    """Least squares, from several guesses at how much of the final size has been reached.

    Up to `before` of each total may belong to earlier waves; how much does is fitted too.
    """
    if len(x) < FEWEST_POINTS:
        text = _(
            "Too few points for a logistic curve: there are {count}; at least {least} are needed."
        )
        raise InputError(text.format(count=len(x), least=FEWEST_POINTS))
    if not totals[-1] > totals[0]:
        raise InputError(_("The counts do not rise in the window, so there is no curve to fit."))
    before = min(before, totals[0]) if before > _NEGLIGIBLE * totals[-1] else 0
    top, length = float(totals.max() - before), float(x[-1] - x[0])

    def residuals(point: Array) -> Array:
        size, midpoint, rate, *share = point
        own = totals - before * sum(share)
        return np.asarray(np.exp(size) * expit(np.exp(rate) * (x - midpoint)) - own / top)

    lower = [np.log(0.1), x[0] - 10 * length, np.log(0.01 / length)]
    upper = [np.log(1e4), x[-1] + 10 * length, np.log(10)]
    guesses = ((1, 0.3), (1.1, 0.6), (2, 1), (10, 1.4))
    starts = ([np.log(size), x[0] + when * length, np.log(8 / length)] for size, when in guesses)
    if before:
        lower, upper, starts = [*lower, 0], [*upper, 1], ([*start, 1] for start in starts)
    fits = (least_squares(residuals, start, bounds=(lower, upper), ftol=1e-13) for start in starts)
    size, midpoint, rate, *share = min(fits, key=lambda found: found.cost).x
    return LogisticCurve(
        top * np.exp(size), np.exp(rate) * midpoint, np.exp(rate), float(x[-1]), before * sum(share)
    )
