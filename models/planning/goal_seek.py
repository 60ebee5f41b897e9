"""Goal seek: the weakest measure, or the latest start, that meets a limit.

Every setting is tried, as more is not always better: a strong measure that ends leaves more people
susceptible, and so a larger second wave.
"""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.draws import plausible_values
from seirlab.models.planning.outcomes import NUMBER, for_each, outcome
from seirlab.models.scenario.measure_edits import find_measure
from seirlab.models.scenario.measures import measure_knob
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

Ask = Literal["strength", "start"]
BEYOND = 365  # days past the run's end that count too, or putting the peak off would pass
SAFE = 0.1  # the chance of going over that the safer answer allows
_STRENGTHS = 101
_LATEST = 365  # days after `since` that a start is tried up to


@dataclass(frozen=True, eq=False)
class GoalSeekResult:
    """The settings of a measure that were tried, and the first that meets the limit."""

    knob: str
    goal: str  # an output with a capacity, or `NUMBER`
    limit: float
    since: int
    until: int
    settings: Array  # from the least effort to the most
    results: Array  # the highest value from `since` to `until`, for each setting
    needless: bool  # whether the limit is met without this measure
    found: int | None  # the first setting that meets it

    @property
    def setting(self) -> float | None:
        """The strength or starting day that meets the limit with least effort, if any does."""
        return None if self.found is None else float(self.settings[self.found])

    @property
    def overshoots(self) -> bool:
        """Whether some greater effort fails again."""
        return self.found is not None and bool((self.results[self.found :] > self.limit).any())


def _highest_numbers(runs: Trajectory, since: int) -> Array:
    days = np.arange(since, runs.states.shape[1])
    each = (Trajectory(runs.plan, *pair) for pair in zip(runs.values, runs.states, strict=True))
    return np.array(
        [reproduction_on(r, days).max() if np.isfinite(r.states).all() else np.nan for r in each]
    )


def goal_seek(scenario: Scenario, key: str, ask: Ask, goal: str, since: int) -> GoalSeekResult:
    """Find the weakest or latest setting of measure `key` that keeps `goal` within its limit.

    `goal` is an output with a capacity, or `NUMBER` for R of 1 at most, from day `since` on.
    """
    find_measure(scenario, key)
    plan, name = plan_for(scenario), measure_knob(key, ask)
    if goal != NUMBER and goal not in scenario.capacity:
        raise InputError(_("Enter a capacity first."))
    limit = scenario.capacity.get(goal, 1.0)
    until = scenario.days if goal == NUMBER else min(scenario.days + BEYOND, MAX_HORIZON)
    if ask == "strength":
        settings = np.linspace(0, scenario.knob(name).range[1], _STRENGTHS).round(6)
    elif goal == NUMBER:  # R must be under 1 on day `since`, so no later start can do
        settings = np.arange(since, max(since - _LATEST, 0) - 1, -1.0)
    else:
        settings = np.arange(min(since + _LATEST, until), since - 1, -1.0)
    values = np.tile(plan.values, (len(settings) + 1, 1))
    values[1:, plan.slot[name]] = settings
    values[0, plan.slot[measure_knob(key, "strength")]] = 0

    def highest(runs: Trajectory) -> Array:
        return (
            _highest_numbers(runs, since)
            if goal == NUMBER
            else outcome(runs, f"peak.{goal}", since)
        )

    without, *results = for_each(plan, values, until, highest)
    meets = np.flatnonzero(np.array(results) <= limit)
    found = int(meets[0]) if len(meets) else None
    return GoalSeekResult(
        name, goal, limit, since, until, settings, np.array(results), without <= limit, found
    )


def risk_with(
    scenario: Scenario,
    answer: GoalSeekResult,
    fitted: Fitted | None,
    spread: float,
    knobs: dict[str, float],
) -> float:
    """The probability of exceeding the answer's capacity when the knobs have these values."""
    plan, values, _from_fit = plausible_values(scenario, fitted, spread, answer.since)
    values[:, [plan.slot[knob] for knob in knobs]] = list(knobs.values())
    name = f"peak.{answer.goal}"
    peaks = for_each(plan, values, answer.until, lambda runs: outcome(runs, name, answer.since))
    return float((~(peaks <= answer.limit)).mean())


def margin(
    scenario: Scenario, answer: GoalSeekResult, fitted: Fitted | None, spread: float
) -> tuple[float, float | None]:
    """The answer's probability of exceeding capacity, and a setting that lowers it to `SAFE`."""
    assert answer.found is not None

    def risk(index: int) -> float:
        return risk_with(scenario, answer, fitted, spread, {answer.knob: answer.settings[index]})

    # Up to the setting with the lowest peak, more effort is taken to mean less risk.
    lowest = np.flatnonzero(answer.results <= np.nanmin(answer.results) * (1 + 1e-6))[-1]
    tried = range(answer.found, max(lowest, answer.found) + 1)
    safe = bisect_left(tried, True, key=lambda index: risk(index) <= SAFE)
    return risk(answer.found), float(answer.settings[tried[safe]]) if safe < len(tried) else None
