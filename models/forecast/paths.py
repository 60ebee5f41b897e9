"""Many possible futures of one series, as expected weekly totals: [path, week].

Week 0 is the one that ends with the latest report.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seirlab.models.forecast.constants import Constants
from seirlab.models.forecast.tracking import Track
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.support.value import Array

PATHS = 2000
AHEAD = 6  # weeks: four, after as many as two without a report
# R is read from growth and turned back into it, so a forecast hardly depends on these two.
EXPOSED_DAYS, INFECTIOUS_DAYS = 2.0, 3.0
_GENERATION = (EXPOSED_DAYS + INFECTIOUS_DAYS) / WEEK  # turns weekly growth into log R
_GROWTH_LIMITS = (-1.8, 2.5)  # the lower is about what R = 0 gives
_LAG_WEEKS = 7


class Draws:
    """Student's t draws, one a path, in antithetic pairs. Each path keeps its scale throughout."""

    def __init__(self, random: np.random.Generator, tails: float) -> None:
        self.random = random
        self._scale = np.sqrt(tails / random.chisquare(tails, PATHS // 2))

    def __call__(self) -> Array:
        half = self._scale * self.random.standard_normal(PATHS // 2)
        return np.concatenate([half, -half])


@dataclass(frozen=True)
class Start:
    """The state from which the paths of one series in one region start."""

    track: Track
    season: Array  # growth in the weeks ahead
    usual: float = 1.0  # the mean weekly total of the past year
    youth: float = 0.0  # from 1 for a series that has just begun to 0 for one of many months
    first_wave: float = 0.0  # the same, but 0 too if the counts begin in mid-epidemic

    @classmethod
    def of(cls, track: Track, season: Array, weeks: Array, k: Constants) -> Self:
        """Derive the usual level and the outbreak's age from the weekly totals."""
        known = weeks[np.isfinite(weeks)]
        youth = float(np.exp(-(((known.cumsum() > 0).sum() / k.young_weeks) ** 2)))
        from_nothing = max(1 - 4 * (known[0] + 0.5) / (known.max() + 0.5), 0)
        return cls(track, season, float(known[-52:].mean()) + 0.5, youth, youth * from_nothing)

    def shock(self, k: Constants) -> float:
        """The standard deviation of a week's change in growth."""
        return float(np.sqrt(k.shock**2 * self.track.drift + self.youth * k.young_shock**2))


def seir_paths(
    start: Start, bend: float, used_up: float, draws: Draws, k: Constants
) -> tuple[Array, Array]:
    """The weekly onsets of a daily SEIR recursion whose R keeps changing, and its R in each week.

    `used_up` is the share of the population that one count takes from the susceptible.
    """
    level, growth = start.track.drawn(k.scatter * draws(), k.scatter * draws())
    # A series whose growth has kept steady shows little sign of sudden bends, lift or brake.
    restless = min(float(start.track.drift) / k.drift**2, 1)
    growth = np.clip(growth + restless * k.bend * bend, *_GROWTH_LIMITS)
    total, factor = np.exp(np.minimum(level, 40)), np.exp(growth / WEEK)
    # The state in which the model grows steadily at that rate, and has just given that total.
    onsets = total / sum(factor**-day for day in range(1, WEEK + 1))
    exposed = onsets * EXPOSED_DAYS
    infectious = onsets / (factor - 1 + 1 / INFECTIOUS_DAYS)
    log_r = np.log((1 + (factor - 1) * EXPOSED_DAYS) * (1 + (factor - 1) * INFECTIOUS_DAYS))
    totals, log_rs = [total], [log_r]
    # The strength of the response to a first wave is unknown, so it varies between paths.
    response = np.exp(start.first_wave * np.clip(draws(), -3, 2))
    # Until a series has shown rebounds, the lift only balances the brake at the usual level.
    lift = restless * (k.lift + start.youth * (k.brake - k.lift)) * (1 - start.first_wave)
    brake = restless * k.brake * (1 + start.first_wave) * response
    usual = np.full(PATHS, start.usual)
    for week in range(AHEAD):
        log_r = k.persistence * log_r / (1 + k.curb * response * np.maximum(log_r, 0))
        log_r += _GENERATION * ((1 - k.persistence) * start.season[week] + start.shock(k) * draws())
        log_r += lift - brake * np.sqrt(total / usual) - np.minimum(total * used_up, 0.5)
        log_r = np.clip(log_r, -5, 2.5)
        contact_rate, total = np.exp(log_r) / INFECTIOUS_DAYS, np.zeros(PATHS)
        for _day in range(WEEK):
            onsets = exposed / EXPOSED_DAYS
            exposed = exposed + contact_rate * infectious - onsets
            infectious = infectious + onsets - infectious / INFECTIOUS_DAYS
            total += onsets
        usual += start.first_wave * (total - usual) / k.young_weeks
        totals.append(total)
        log_rs.append(log_r)
    return np.column_stack(totals), np.exp(np.column_stack(log_rs))


def ratio_paths(start: Start, driver: Array, brake: float, draws: Draws, k: Constants) -> Array:
    """`driver` times a ratio whose trend drifts and fades. `start` tracks that ratio."""
    level, growth = start.track.drawn(k.scatter * draws(), k.scatter * draws())
    totals = [np.exp(level) * driver[..., 0]]
    for week in range(AHEAD):
        growth = growth + (1 - k.ratio_persistence) * (start.season[week] - growth)
        growth -= brake * np.sqrt(totals[-1] / start.usual)
        growth += start.shock(k) * draws()
        level = np.clip(level + growth, -40, 40)
        totals.append(np.exp(level) * driver[..., week + 1])
    return np.column_stack(totals)


def delayed(weeks: Array, lag: float) -> Array:
    """Weekly totals, each spread over the weeks after it with a gamma delay of about `lag` weeks.

    Unknown weeks are filled in; before the first, growth is taken to have been as it was after it.
    """
    known = np.flatnonzero(np.isfinite(weeks[0]))
    logs = np.log(weeks + 0.5)
    if len(known) < weeks.shape[1]:
        for week in np.setdiff1d(np.arange(weeks.shape[1]), known):
            logs[:, week] = np.interp(week, known, logs[0, known])
    first = known[0]
    growth = np.clip(logs[:, first + 1] - logs[:, first], 0, 1)[:, None]
    before = logs[:, first, None] - growth * np.arange(first + _LAG_WEEKS - 1, 0, -1)
    counts = np.exp(np.hstack([before, logs[:, first:]]))
    ages = np.arange(_LAG_WEEKS, 0, -1)
    shares = ages**3 * np.exp(-4 * ages / (lag + 1))
    windows = np.lib.stride_tricks.sliding_window_view(counts, _LAG_WEEKS, axis=1)
    return np.asarray(windows @ (shares / shares.sum()))
