"""The observations of a fit: which days each one covers, and what was counted."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from seirlab.models.analysis.agreement import in_window, reported_totals
from seirlab.models.observations.cadence import Days
from seirlab.models.scenario.fit_settings import Target
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

_RECENT_POINTS = 21


@dataclass(frozen=True)
class Points:
    """Counts on the days `end` or, given `begin`, gained after those days up to `end`."""

    output: str
    end: Days
    counts: Array
    begin: Days | None = None
    corrections: int = 0  # falls in a cumulative count, each merged with the days before it

    def where(self, keep: Any) -> Self:
        """The observations that a mask or an array of indices selects."""
        begin = None if self.begin is None else self.begin[keep]
        return type(self)(self.output, self.end[keep], self.counts[keep], begin, self.corrections)

    def of(self, curve: Array) -> Array:
        """What a model's curve, or each of many, gives for these observations."""
        if self.begin is None:
            return curve[..., self.end]
        return np.maximum(curve[..., self.end] - curve[..., self.begin], 0)

    @property
    def span(self) -> Array:
        """The days in each observation; 1 for a count on the day."""
        return np.ones(len(self.end)) if self.begin is None else (self.end - self.begin) * 1.0


def nowcast_weights(scenario: Scenario, points: Points) -> Array:
    """What each new count is worth beside a final one: less than 1 if it is a nowcast.

    The errors of neighbouring nowcasts move together, so each is given its covariances with all.
    """
    data, output = scenario.data, scenario.definition.outputs[points.output]
    weights = np.ones(len(points.end))
    if data is None or points.begin is None:
        return weights
    offset = (scenario.start - data.start).days
    errors = data.nowcast_errors(output.series, points.begin + offset, points.end + offset)
    if errors is None:
        return weights
    late = errors.any(axis=0)
    errors = errors[:, late] * output.share / np.sqrt(_scatter(points) * (points.counts[late] + 1))
    weights[late] = 1 / (1 + np.abs(errors.T @ errors / len(errors)).sum(axis=1))
    return weights


def _scatter(points: Points) -> float:
    """Variance ÷ mean of the last counts, from second differences, in which a trend cancels."""
    roots = 2 * np.sqrt(points.counts[-_RECENT_POINTS:] + 0.375)
    return max(float(np.mean(np.diff(roots, 2) ** 2)) / 6, 1.0) if len(roots) > 2 else 1.0


def data_days(scenario: Scenario) -> int:
    """How many days from the scenario's start reach the end of its data."""
    last = scenario.day(scenario.data.end) if scenario.data else 0
    return min(max(last, 0), MAX_HORIZON) + 1


def all_points(scenario: Scenario, output: str, new: bool) -> Points:
    """Every observation of an output from the scenario's start on."""
    model = scenario.definition
    counts = reported_totals(scenario, output, data_days(scenario))
    if counts is None:
        raise InputError(
            _("The data has no counts to compare with '{name}'.").format(
                name=model.output_label(output)
            )
        )
    days = np.flatnonzero(~np.isnan(counts))
    if not new or model.outputs[output].kind == "level":
        return Points(output, days, np.maximum(counts[days], 0))
    if not model.has_incidence(output):
        raise InputError(
            _("'{name}' can fall, so it has no new counts. Fit it to cumulative counts.").format(
                name=model.output_label(output)
            )
        )
    # A total that is later corrected downwards is dropped, so its days join the next observation.
    totals = counts[days]
    kept = days[totals <= np.minimum.accumulate(totals[::-1])[::-1]]
    falls = int((np.diff(totals) < 0).sum())
    assert scenario.data is not None
    gaps = scenario.data.after_gaps.get(model.outputs[output].series or "confirmed", ())
    points = Points(output, kept[1:], np.diff(counts[kept]), kept[:-1], falls)
    return points.where(~np.isin(points.end, [scenario.day(date) for date in gaps]))


def window_points(scenario: Scenario, target: Target, new: bool) -> Points:
    """The observations that end within the target's dates, as new counts if `new`."""
    points = all_points(scenario, target.output, new)
    return points.where(in_window(scenario, target, data_days(scenario))[points.end])
