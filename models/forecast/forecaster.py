"""The forecaster, for all regions of a file at once. `docs/users/forecasting.md` has the method."""

import dataclasses
import datetime as dt
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seirlab.models.forecast import explanations, stocks
from seirlab.models.forecast.combination import Prediction, predict
from seirlab.models.forecast.components import Panel, youth
from seirlab.models.forecast.constants import CONSTANTS, Constants
from seirlab.models.forecast.disease import infections_per_count, pace, reproduction_for
from seirlab.models.forecast.history import LEVEL_FLOOR, History
from seirlab.models.forecast.paths import (
    PATHS,
    Draws,
    Ratio,
    delayed,
    predicted_paths,
    ratio_paths,
    track_ratios,
)
from seirlab.models.forecast.reporting import by_day, reported_days, reported_weeks
from seirlab.models.forecast.result import MEDIAN, Forecast, quantiles
from seirlab.models.forecast.seasons import AHEAD
from seirlab.models.forecast.tracking import expected_counts, log_counts, poisson_variance
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL
from seirlab.models.spec.disease import Disease
from seirlab.models.support.value import Array

SERIES = (
    "confirmed",
    "deaths",
    "admissions",
    "active",
    "recovered",
    "hospitalized",
    "icu",
    "level",
)
_LEADERS = {"deaths": ("confirmed", "admissions"), "admissions": ("confirmed",)}
_STAGE = {"confirmed": 0.0, "admissions": 0.4, "deaths": 1.0}  # as a share of the lag to death
_WEEKS_TO_FOLLOW = 4
_RATIO_DRIFT = 0.055


@dataclass(frozen=True)
class _Futures:
    weeks: Array  # expected totals, [path, week from 0]
    draws: Draws
    basis: explanations.Basis
    noise: float = 0  # of a log total, if the paths do not hold it yet
    growth: Array | None = None  # [path, week from 0]


def _stacked(rows: Sequence[Array], behind: Sequence[int] | None = None) -> Array:
    """Rows of any length, each of which ends so many weeks before the last column."""
    ends = list(zip(rows, behind or [0] * len(rows), strict=True))
    stacked = np.full((len(rows), max(len(row) + late for row, late in ends)), np.nan)
    for line, (row, late) in zip(stacked, ends, strict=True):
        line[len(line) - late - len(row) : len(line) - late] = row
    return stacked


class Forecaster:
    """Forecasts regions together, pooling the course of those that have enough counts."""

    def __init__(
        self,
        regions: Sequence[History],
        constants: Constants = CONSTANTS,
        disease: Disease | None = None,
    ) -> None:
        self.regions, self.k, self.disease = regions, constants, disease
        self._predictions: dict[str, tuple[Prediction, dict[int, tuple[int, int]]]] = {}
        self._ratios: dict[tuple[str, str], dict[int, Ratio]] = {}

    def forecast(self, series: str, region: int = 0, daily: bool = False) -> Forecast:
        """Forecast four weeks of one series for the region at this index, by day too if `daily`.

        Raises `InputError` if the region has too little of the series.
        """
        history = self.regions[region]
        reports = history.reports(series)
        daily = daily and history.is_daily(series) and series != LEVEL
        if series in ("active", "recovered") and stocks.follow_cases(history):
            return self._from_flows(series, region, daily)
        futures, days = self._futures(series, region), None
        if series in CUMULATIVE:
            weeks, days = self._reported(series, region, futures, daily)
        elif series == LEVEL:
            weeks = reported_weeks(futures.weeks, reports, 0, np.inf, futures.draws).astype(float)
            weeks = np.maximum(weeks - LEVEL_FLOOR, 0) * history.level_unit()
        else:
            days = stocks.level_paths(history, series, futures.weeks, futures.draws)
            weeks = days[:, WEEK - 1 :: WEEK]
        by_week = quantiles(weeks)
        growth = futures.growth if series in CUMULATIVE | {"active"} else None
        return Forecast(
            series,
            history.cutoff,
            by_week,
            weeks,
            quantiles(days) if daily and days is not None else None,
            None if growth is None else reproduction_for(self.disease, quantiles(growth)),
            explanations.reasons(history, series, futures.basis)
            + explanations.of_disease(history, futures.basis.leader or series, self.disease),
            explanations.cautions(
                history, series, futures.basis, explanations.of_a_turn(reports, by_week[MEDIAN])
            ),
        )

    def _from_flows(self, series: str, region: int, daily: bool) -> Forecast:
        history = self.regions[region]
        futures = {
            name: self._futures(name, region)
            for name in ("confirmed", "deaths")
            if history.has(name)
        }
        new = {name: self._reported(name, region, own, True)[1] for name, own in futures.items()}
        active, recovered = stocks.flow_paths(history, new, self._draws("active"), self.k)
        days = active if series == "active" else recovered
        by_week = days.reshape(PATHS, -1, WEEK)
        weeks = by_week[:, :, -1] if series == "active" else by_week.sum(axis=2)
        return Forecast(
            series,
            history.cutoff,
            quantiles(weeks),
            weeks,
            quantiles(days) if daily else None,
            reasons=explanations.of_flows(),
            cautions=explanations.cautions(history, "confirmed", futures["confirmed"].basis),
        )

    def _reported(
        self, series: str, region: int, futures: _Futures, daily: bool
    ) -> tuple[Array, Array | None]:
        history = self.regions[region]
        reports, means = history.reports(series), expected_counts(futures.weeks)
        most = history.data.population or np.inf
        weeks = reported_weeks(means, reports, futures.noise, most, futures.draws)
        if not daily:
            return weeks.astype(float), None
        if not history.is_daily(series):
            reports = dataclasses.replace(reports, weekdays=np.full(WEEK, 1 / WEEK))
        days = reported_days(weeks, by_day(means), reports, futures.draws.random)
        return weeks.astype(float), days

    def _draws(self, series: str) -> Draws:
        return Draws(np.random.default_rng(zlib.crc32(series.encode())), self.k.ratio_tails)

    def _leader(self, series: str, region: int) -> str:
        """The earlier and larger series that this one is forecast from, if there is one."""
        history = self.regions[region]
        for name in _LEADERS.get(series, ()):
            if history.has(name):
                own, other = history.reports(series), history.reports(name)
                ahead, behind = other.weeks[-_WEEKS_TO_FOLLOW:], own.weeks[-_WEEKS_TO_FOLLOW:]
                in_step = len(ahead) == _WEEKS_TO_FOLLOW and abs(own.silent - other.silent) < WEEK
                if in_step and ahead.sum() > np.nansum(behind):  # never, if a week is unknown
                    return name
        return ""

    def _driver(self, leading: Array, series: str, leader: str) -> Array:
        lag = self.k.death_lag * (_STAGE[series] - _STAGE[leader])
        return delayed(leading, lag) ** self.k.elasticity

    def _futures(self, series: str, region: int) -> _Futures:
        history, k, draws = self.regions[region], self.k, self._draws(series)
        if leader := self._leader(series, region):
            ratio, led = self._ratio(series, leader)[region], self._futures(leader, region)
            past = history.reports(leader).weeks[-2 * AHEAD :]
            coming = expected_counts(led.weeks[:, 1:])
            driver = self._driver(np.hstack([np.tile(past, (PATHS, 1)), coming]), series, leader)
            weeks = ratio_paths(ratio, driver[:, -AHEAD - 1 :], k.ratio_brake, draws, k)
            noise = k.scatter * float(np.sqrt(ratio.track.noise))
            return _Futures(weeks, draws, led.basis._replace(leader=leader), noise)
        made, places = self._predicted(series)
        at = places[region]
        now = made.parts.now.at(*at)
        weeks = predicted_paths(float(now.level), made.median[at], made.variance[at], k)
        present = now.growth + np.sqrt(now.growth_doubt) * draws()
        # Taken over two weeks, since the paths hold each week's reporting noise too.
        growth = np.column_stack([present, np.log(weeks[:, 2:] / weeks[:, :-2]) / 2])
        basis = explanations.Basis.of(made, at, len(places), k)
        return _Futures(weeks, draws, basis, growth=growth)

    def panel(self, series: str) -> tuple[Panel, dict[int, tuple[int, int]]]:
        """The regions that have the series, and each one's row and latest week in the panel."""
        members = {index: each for index, each in enumerate(self.regions) if each.has(series)}
        histories = list(members.values())
        reports = [history.reports(series) for history in histories]
        ends = [h.cutoff - dt.timedelta(r.silent) for h, r in zip(histories, reports, strict=True)]
        behind = [round((max(ends) - end).days / WEEK) for end in ends]
        weeks = _stacked([each.weeks for each in reports], behind)
        nowcast = _stacked([history.nowcast_variance(series) for history in histories], behind)
        (bend, provisional), used_up = np.zeros((2, *weeks.shape)), np.zeros((len(weeks), 1))
        for row, history in enumerate(histories):
            at = row, -1 - behind[row]
            bend[at], provisional[at] = reports[row].bend, history.is_provisional(series)
            people = history.data.population or np.inf
            used_up[row] = infections_per_count(history, series, self.disease) / people
        panel = Panel(
            weeks,
            poisson_variance(weeks) + np.nan_to_num(nowcast),
            max(ends),
            bend,
            provisional,
            used_up,
            admissions=series == "admissions",
            seasonal=self.disease is None or self.disease.seasonal,
            pace=pace(self.disease),
        )
        return panel, {index: (row, -1 - behind[row]) for row, index in enumerate(members)}

    def _predicted(self, series: str) -> tuple[Prediction, dict[int, tuple[int, int]]]:
        if series not in self._predictions:
            panel, places = self.panel(series)
            self._predictions[series] = predict(panel, self.k), places
        return self._predictions[series]

    def _ratio(self, series: str, leader: str) -> dict[int, Ratio]:
        """The ratio to the leader in each region that has the series and follows that leader."""
        if (series, leader) not in self._ratios:
            members = {
                index: history
                for index, history in enumerate(self.regions)
                if history.has(series) and self._leader(series, index) == leader
            }
            rows = [history.reports(series).weeks for history in members.values()]
            leading = [history.reports(leader).weeks[None] for history in members.values()]
            drivers = [self._driver(row, series, leader)[0] for row in leading]
            nowcasts = [history.nowcast_variance(series) for history in members.values()]
            weeks, driver, nowcast = np.split(_stacked([*rows, *drivers, *nowcasts]), 3)
            doubt = poisson_variance(weeks) + np.nan_to_num(nowcast)
            found = track_ratios(log_counts(weeks) - np.log(driver), doubt, _RATIO_DRIFT)
            self._ratios[series, leader] = {
                index: Ratio(found.at(at), np.nanmean(row[-52:]) + 0.5, youth(row, self.k)[-1])
                for at, (index, row) in enumerate(zip(members, rows, strict=True))
            }
        return self._ratios[series, leader]
