"""A fit as a numerical problem: free values in a unit cube, and the counts they should match."""

from collections.abc import Callable

import numpy as np

from models.analysis.agreement import in_window, observed
from models.core.edits import with_values
from models.core.ensemble import solve_ensemble
from models.core.errors import InputError
from models.core.plan import plan_for
from models.core.scenario import MAX_HORIZON, Scenario
from models.core.text import _
from models.core.value import Array

_SCALES: dict[str, Callable[[Array], Array]] = {
    "linear": np.asarray,
    "sqrt": np.sqrt,
    "log": np.log1p,
}


class Problem:
    def __init__(self, scenario: Scenario) -> None:
        if scenario.fit is None or scenario.data is None:
            raise InputError(_("A fit needs data, and settings that say what is free."))
        self.scenario, self.settings, self.plan = scenario, scenario.fit, plan_for(scenario)
        self.names = [free.knob for free in self.settings.free]
        self.slots = [self.plan.slot[name] for name in self.names]
        self.lower, self.upper = np.array([(f.lower, f.upper) for f in self.settings.free]).T
        # Bounds that span two orders of magnitude are searched on a log scale.
        self.log = (self.lower > 0) & (self.upper >= 100 * self.lower)

        length = min(max(scenario.day(scenario.data.end), 0), MAX_HORIZON) + 1
        self.points = []
        for target in self.settings.targets:
            counts = observed(scenario, target.output, length)
            counts = np.full(length, np.nan) if counts is None else counts
            days = np.flatnonzero(in_window(scenario, target, length) & ~np.isnan(counts))
            if not len(days):
                raise InputError(
                    _("The data has no counts for '{name}' in the fitted window.").format(
                        name=target.output
                    )
                )
            self.points.append((target.output, days, counts[days]))
        self.observed = np.concatenate([counts for _output, _days, counts in self.points])
        self.days = int(max(days[-1] for _output, days, _counts in self.points))

    def _warped(self, values: Array) -> Array:
        return np.where(self.log, np.log(np.where(self.log, values, 1)), values)

    def to_values(self, unit: Array) -> Array:
        low, high = self._warped(self.lower), self._warped(self.upper)
        warped = low + unit * (high - low)
        values = np.where(self.log, np.exp(np.where(self.log, warped, 0)), warped)
        return np.clip(values, self.lower, self.upper)

    def to_unit(self, values: Array) -> Array:
        low, high = self._warped(self.lower), self._warped(self.upper)
        return (self._warped(np.clip(values, self.lower, self.upper)) - low) / (high - low)

    @property
    def current(self) -> Array:
        """The scenario's own values, in the unit cube."""
        return self.to_unit(self.plan.values[self.slots])

    def predict(self, unit: Array) -> Array:
        """The model's value at each observed point, for each row; NaN for a run that fails."""
        values = np.tile(self.plan.values, (len(unit), 1))
        values[:, self.slots] = self.to_values(unit)
        runs = solve_ensemble(self.plan, values, self.days, retry_stiff=False)
        return np.hstack([runs.output(output)[:, days] for output, days, _counts in self.points])

    def residuals(self, unit: Array) -> Array:
        scale = _SCALES[self.settings.error_model]
        return np.asarray(scale(self.predict(unit)) - scale(np.maximum(self.observed, 0)))

    def cost(self, unit: Array) -> Array:
        """The sum of squared residuals for each row; infinite for a run that fails."""
        costs = (self.residuals(unit) ** 2).sum(axis=1)
        return np.where(np.isnan(costs), np.inf, costs)

    def scenario_at(self, unit: Array) -> Scenario:
        values = self.to_values(unit).tolist()
        return with_values(self.scenario, dict(zip(self.names, values, strict=True)))
