"""A reparameterization that makes curved ridges straight, so that chains can run along them.

Each variable has a smooth function of the earlier ones taken off it. That is a shear: it keeps
volumes, so a density needs no correction and the chain still targets the same posterior.
"""

import numpy as np

from seirlab.models.support.value import Array

_KNOTS = np.linspace(-2, 2, 5)


def _basis(column: Array) -> Array:
    """A straight line and five bumps of one standardised variable."""
    return np.column_stack([column, np.exp(-((column[:, None] - _KNOTS) ** 2))])


class Reparameterization:
    """A volume-preserving map, fitted to samples, that removes their curved dependence."""

    def __init__(self, samples: Array) -> None:
        self.centre, self.scale = samples.mean(axis=0), samples.std(axis=0) + 1e-300
        standard = (samples - self.centre) / self.scale
        size = standard.shape[1]
        # The variable that runs along the ridge should come first; try each.
        orders = [[first, *(i for i in range(size) if i != first)] for first in range(size)]
        fits = [(*self._regress(standard[:, order]), order) for order in orders]
        _volume, self.weights, self.order = min(fits, key=lambda fit: fit[0])

    @staticmethod
    def _regress(standard: Array) -> tuple[float, list[Array]]:
        design = np.hstack([np.ones((len(standard), 1)), *map(_basis, standard.T)])
        gram = design.T @ design + 1e-4 * len(standard) * np.eye(design.shape[1])
        volume, weights = 0.0, []
        for index, column in enumerate(standard.T):
            known = design[:, : 1 + index * (len(_KNOTS) + 1)]
            weights.append(
                np.linalg.solve(gram[: known.shape[1], : known.shape[1]], column @ known)
            )
            volume += np.log(np.std(column - known @ weights[-1]) + 1e-300)
        return volume, weights

    def _apply(self, given: Array, inverse: bool) -> Array:
        result = np.empty_like(given)
        design = np.ones((len(given), 1))
        for index, weights in enumerate(self.weights):
            result[:, index] = given[:, index] + (1 if inverse else -1) * (design @ weights)
            design = np.hstack([design, _basis((result if inverse else given)[:, index])])
        return result

    def forward(self, points: Array) -> Array:
        """Map rows of points to the new variables."""
        return self._apply(((points - self.centre) / self.scale)[:, self.order], inverse=False)

    def inverse(self, transformed: Array) -> Array:
        """Map rows of the new variables back to points."""
        standard = self._apply(transformed, inverse=True)[:, np.argsort(self.order)]
        return np.asarray(standard * self.scale + self.centre)
