"""A fit as a numerical problem: free values in a unit cube, and the counts they should match."""

import copy
from typing import Any

import numpy as np

from seirlab.models.fitting.error_models import ERROR_MODELS
from seirlab.models.fitting.points import Points, nowcast_weights, window_points
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.plan import Plan, plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import THREADS, batches, solve_ensemble
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

FEWEST_POINTS = 5
# The solver's tolerances: for differences, and where none are taken.
TIGHT_TOLERANCE, LOOSE_TOLERANCE = 1e-7, 1e-5


class UnitCube:
    """Maps bounded values onto 0…1, on a log scale where the bounds span a factor of 100."""

    def __init__(self, lower: Any, upper: Any) -> None:
        self.lower, self.upper = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        self.log = (self.lower > 0) & (self.upper >= 100 * self.lower)
        self._low = self._warped(self.lower)
        self._width = self._warped(self.upper) - self._low

    def _warped(self, values: Array) -> Array:
        return np.where(self.log, np.log(np.where(self.log, values, 1)), values)

    def to_values(self, unit: Array) -> Array:
        """Convert points of the cube to values in their own units."""
        warped = self._low + unit * self._width
        values = np.where(self.log, np.exp(np.where(self.log, warped, 0)), warped)
        return np.asarray(np.minimum(np.maximum(values, self.lower), self.upper))

    def to_unit(self, values: Array) -> Array:
        """Convert values to points of the cube, clipping them to the bounds."""
        inside = np.clip(values, self.lower, self.upper)
        return np.clip((self._warped(inside) - self._low) / self._width, 0, 1)


class Problem(UnitCube):
    """A scenario's fit as residuals to minimise. `unit` is always a point or rows of the cube."""

    def __init__(self, scenario: Scenario) -> None:
        if scenario.fit is None or scenario.data is None:
            raise InputError(_("A fit needs counts, and this scenario has none."))
        self.scenario, self.settings, self.plan = scenario, scenario.fit, plan_for(scenario)
        free = self.settings.free
        super().__init__([each.lower for each in free], [each.upper for each in free])
        self.names = [each.knob for each in free]
        self.slots = [self.plan.slot[name] for name in self.names]
        self.error_model = ERROR_MODELS[self.settings.error_model]
        self.has_likelihood = self.settings.counts == "new"

        window = [window_points(scenario, t, self.has_likelihood) for t in self.settings.targets]
        last = max(int(points.end.max(initial=0)) for points in window) - self.settings.held_out
        self.points = [points.where(points.end <= last) for points in window]
        self.held_out = [points.where(points.end > last) for points in window]
        self.observed = np.concatenate([points.counts for points in self.points])
        self._check()
        self.days = max(int(points.end[-1]) for points in self.points)
        self.series = np.repeat(np.arange(len(window)), [len(p.end) for p in self.points])
        self._certainty = np.concatenate([nowcast_weights(scenario, p) for p in self.points])
        self.weights: Array = self._certainty
        self.first_spread = np.full(len(window), self.error_model.first_guess)

    def _check(self) -> None:
        model = self.plan.model
        for points in self.points:
            _check_series(points, model.output_label(points.output), self.settings.held_out)
        if len(self.observed) <= len(self.names):
            raise InputError(
                _(
                    "The window has only {points} points, which is too few to fit {free} values. "
                    "Fit fewer values or widen the window."
                ).format(free=len(self.names), points=len(self.observed))
            )
        if model.in_shares and (share := f"initial.{model.susceptible}") in self.names:
            raise InputError(
                _(
                    "{name} cannot be fitted, because it is whatever the other shares leave over."
                ).format(name=share)
            )

    @property
    def current(self) -> Array:
        """The scenario's own values, in the unit cube."""
        return self.to_unit(self.plan.values[self.slots])

    def plan_values(self, unit: Array) -> Array:
        """The plan's whole vector of values for each row of free values."""
        values = np.tile(self.plan.values, (len(unit), 1))
        values[:, self.slots] = self.to_values(unit)
        return values

    def predict(self, unit: Array, tolerance: float = TIGHT_TOLERANCE) -> Array:
        """The model's value at each observed point, for each row; NaN for a run that fails."""
        return self.predict_with(self.plan, self.plan_values(unit), tolerance)

    def predict_with(self, plan: Plan, values: Array, tolerance: float = TIGHT_TOLERANCE) -> Array:
        """Like `predict`, for rows of another plan's values."""
        parts = []
        for rows in batches(plan, values, self.days):
            runs = solve_ensemble(
                plan, rows, self.days, tolerance, retry_stiff=False, threads=THREADS
            )
            parts.append(np.hstack([p.of(runs.output(p.output)) for p in self.points]))
        return np.vstack(parts)

    def weighted(self, inflation: Array) -> "Problem":
        """A copy in which each series counts as that many times fewer points."""
        other = copy.copy(self)
        other.weights = self._certainty / inflation[self.series]
        return other

    def residuals_of(self, mean: Array, spread: Array | None = None) -> Array:
        """The weighted residuals of predicted counts. `spread` has one entry per series."""
        spread = self.first_spread if spread is None else spread
        with np.errstate(all="ignore"):
            residuals = self.error_model.residuals(mean, self.observed, spread[self.series])
        return np.asarray(residuals * np.sqrt(self.weights))

    def residuals(self, unit: Array, spread: Array | None = None) -> Array:
        """The weighted residuals for each row of free values, as [row, point]."""
        return self.residuals_of(self.predict(unit), spread)

    def cost(self, unit: Array, spread: Array | None = None) -> Array:
        """The sum of squared residuals for each row; infinite for a run that fails."""
        return sum_of_squares(self.residuals(unit, spread))

    def spread_of(self, mean: Array) -> Array:
        """Each series' most likely spread around one prediction."""
        parts = (self.series == index for index in range(len(self.points)))
        return np.array(
            [self.error_model.estimate(mean[part], self.observed[part]) for part in parts]
        )

    def log_likelihood(self, mean: Array) -> float:
        """The weighted log likelihood of one prediction, at its most likely spreads."""
        spread = self.spread_of(mean)[self.series]
        return float(self.error_model.log_likelihood(mean, self.observed, spread) @ self.weights)

    def negative_binomials(self) -> tuple["Problem", "Problem"]:
        """The two problems that the automatic error model chooses between."""
        linear, square = (
            Problem(self.scenario.replace(fit=self.settings.replace(error_model=name)))
            for name in ("negative-binomial-linear", "negative-binomial")
        )
        return linear, square

    def scenario_at(self, unit: Array) -> Scenario:
        """The scenario with its free values set to one point of the cube."""
        values = self.to_values(unit).tolist()
        return with_values(self.scenario, dict(zip(self.names, values, strict=True)))


def sum_of_squares(residuals: Array) -> Array:
    """Sum the squares along the last axis; infinite where a residual is NaN."""
    costs = np.einsum("...i,...i", residuals, residuals)
    return np.where(np.isnan(costs), np.inf, costs)


def _check_series(points: Points, label: str, held_out: int) -> None:
    if len(points.end) < FEWEST_POINTS:
        remedy = _("Widen the window or hold out fewer days.") if held_out else ""
        raise InputError(
            _(
                "{series}: too few points to fit. The window has {count}, and at least {least} are "
                "needed."
            ).format(series=label, count=len(points.end), least=FEWEST_POINTS)
            + f" {remedy}".rstrip()
        )
    if not points.counts.any():
        problem = _("{series}: every count in the window is zero, so there is nothing to fit.")
        if points.begin is not None:
            problem = _(
                "{series}: all new counts in the window are zero, so there is nothing to fit."
            )
        raise InputError(problem.format(series=label))
