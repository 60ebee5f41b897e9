"""Error models: how counts scatter around the model.

Each has a `spread` for each series: a standard deviation or a dispersion.
Residuals are scaled so that their squares add up to the deviance.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlog1py, xlogy

from seirlab.models.support.value import Array

_FLOOR = 1e-6  # keeps a count that the model calls impossible from costing infinitely much


class ErrorModel(Protocol):
    """The distribution of observed `counts` around the model's `mean`, given a `spread`."""

    @property
    def first_guess(self) -> float:
        """The spread to use before there is a fit to estimate it from."""

    def residuals(self, mean: Array, counts: Array, spread: Any) -> Array:
        """The signed deviance residual of each count."""

    def log_likelihood(self, mean: Array, counts: Array, spread: Any) -> Array:
        """The log likelihood of each count, up to a constant."""

    def estimate(self, mean: Array, counts: Array) -> float:
        """The maximum-likelihood spread of one series."""

    def plausible(self, spread: float) -> tuple[float, float] | None:
        """The bounds of the spread's prior, given its estimate; None if it has no spread."""

    def sample(self, mean: Array, spread: Any, random: np.random.Generator) -> Array:
        """Draw one count around each mean."""


@dataclass(frozen=True)
class Normal:
    """Normal errors after the transformation `scale`, which makes the fit least squares."""

    scale: Callable[[Array], Array]
    unscale: Callable[[Array], Array]
    first_guess: float = 1.0

    def residuals(self, mean: Array, counts: Array, spread: Any) -> Array:
        return np.asarray((self.scale(mean) - self.scale(counts)) / spread)

    def log_likelihood(self, mean: Array, counts: Array, spread: Any) -> Array:
        return np.asarray(-0.5 * self.residuals(mean, counts, spread) ** 2 - np.log(spread))

    def estimate(self, mean: Array, counts: Array) -> float:
        least = 1e-7 * float(self.scale(counts).max()) + 1e-12  # the solver's own error
        return max(float(np.sqrt(np.mean(self.residuals(mean, counts, 1.0) ** 2))), least)

    def plausible(self, spread: float) -> tuple[float, float] | None:
        return spread / 30, spread * 30

    def sample(self, mean: Array, spread: Any, random: np.random.Generator) -> Array:
        return self.unscale(np.maximum(random.normal(self.scale(mean), spread), 0))


def _signed_root(deviance: Array, sign: Array) -> Array:
    return np.asarray(np.copysign(np.sqrt(np.maximum(deviance, 0)), sign))


class Poisson:
    """Variance μ. The spread is not used."""

    first_guess = 1.0

    def residuals(self, mean: Array, counts: Array, spread: Any) -> Array:
        gap = mean + _FLOOR - counts
        return _signed_root(2 * (xlog1py(counts, -gap / (mean + _FLOOR)) + gap), gap)

    def log_likelihood(self, mean: Array, counts: Array, spread: Any) -> Array:
        return np.asarray(xlogy(counts, mean + _FLOOR) - mean - gammaln(counts + 1))

    def estimate(self, mean: Array, counts: Array) -> float:
        return 1.0

    def plausible(self, spread: float) -> tuple[float, float] | None:
        return None

    def sample(self, mean: Array, spread: Any, random: np.random.Generator) -> Array:
        return np.asarray(random.poisson(np.minimum(mean, 1e15)), dtype=float)


class NegativeBinomial:
    """Variance μ + μ²/spread: large counts are off by a steady percentage."""

    first_guess = 10.0
    range = (0.1, 1e5)

    def residuals(self, mean: Array, counts: Array, spread: Any) -> Array:
        mean = mean + _FLOOR
        gap = mean - counts
        half = xlog1py(counts, -gap / mean) - (counts + spread) * np.log1p(-gap / (mean + spread))
        return _signed_root(2 * half, gap)

    def log_likelihood(self, mean: Array, counts: Array, spread: Any) -> Array:
        mean = mean + _FLOOR
        ways = gammaln(counts + spread) - gammaln(spread) - gammaln(counts + 1)
        odds = np.log1p(mean / spread)
        return np.asarray(ways + counts * (np.log(mean / spread) - odds) - spread * odds)

    def estimate(self, mean: Array, counts: Array) -> float:
        found = minimize_scalar(
            lambda log: -self.log_likelihood(mean, counts, np.exp(log)).sum(),
            bounds=np.log(self.range),
            options={"xatol": 1e-3},
        )
        return float(np.exp(found.x))

    def plausible(self, spread: float) -> tuple[float, float] | None:
        return self.range

    def sample(self, mean: Array, spread: Any, random: np.random.Generator) -> Array:
        return Poisson().sample(random.gamma(spread, mean / spread), None, random)


class LinearNegativeBinomial(NegativeBinomial):
    """Variance μ·(1 + spread). Large counts weigh more, so the fit keeps totals closer."""

    first_guess = 1.0
    range = (1e-3, 1e6)

    def residuals(self, mean: Array, counts: Array, spread: Any) -> Array:
        return np.asarray(Poisson().residuals(mean, counts, None) / np.sqrt(1 + spread))

    def log_likelihood(self, mean: Array, counts: Array, spread: Any) -> Array:
        return super().log_likelihood(mean, counts, (mean + _FLOOR) / spread)

    def sample(self, mean: Array, spread: Any, random: np.random.Generator) -> Array:
        return super().sample(mean, (mean + _FLOOR) / spread, random)


ERROR_MODELS: dict[str, ErrorModel] = {
    "linear": Normal(np.asarray, np.asarray),
    "sqrt": Normal(np.sqrt, np.square),
    "log": Normal(np.log1p, np.expm1),
    "poisson": Poisson(),
    "negative-binomial": NegativeBinomial(),
    "negative-binomial-linear": LinearNegativeBinomial(),
    "automatic": LinearNegativeBinomial(),  # until `best_fit` has chosen between the two
}
