"""The forecast of one series of one place. No slider changes it, so the answers are cached."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, Self

import numpy as np
from pydantic import Field

from seirlab.models.analysis.summary import present_day
from seirlab.models.forecast.backtest import USUAL_TRIALS, backtest, by_week
from seirlab.models.forecast.chances import Outcome
from seirlab.models.forecast.forecaster import SERIES
from seirlab.models.forecast.history import History
from seirlab.models.forecast.record import Trial
from seirlab.models.forecast.reporting import DAYS
from seirlab.models.forecast.result import MEDIAN, OUTER, Forecast
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import (
    CUMULATIVE,
    LEVEL,
    SERIES_LABELS,
    Dataset,
    Date,
    shifted,
)
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt, gravest_first
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array, Value
from seirlab.workflows.forecast.pools import Pool
from seirlab.workflows.forecast.stored_regions import Pooled, pooled
from seirlab.workflows.options import Options, pick
from seirlab.workflows.rounding import rounded
from seirlab.workflows.workspace import Workspace

MOST_THRESHOLD = 1e15
_MOST_QUICK_REGIONS = 12
_NEW = {
    "confirmed": N_("New cases"),
    "deaths": N_("Deaths"),
    "admissions": N_("Admissions"),
    "recovered": N_("Recoveries"),
}


class ForecastOptions(Options):
    """The fields of the view that say what is forecast, from when and how far."""

    target: str = ""  # a series
    cutoff: Date | None = None
    by: Literal["week", "day"] = "week"
    ahead: int | None = Field(default=None, ge=1, le=DAYS)  # days
    tested: int = Field(default=USUAL_TRIALS, ge=1, le=52)  # weeks of the track record
    above: float = Field(default=0, ge=0, le=MOST_THRESHOLD)  # a threshold, unless it is 0


def series_label(series: str) -> str:
    """The name of a series' new counts, or of the series if it is a count on the day."""
    return _(_NEW.get(series) or SERIES_LABELS[series])


def chosen_cutoff(work: Workspace, data: Dataset, options: ForecastOptions) -> dt.date:
    """The last date whose counts are used."""
    # A study stops where its authors did, and its later counts show how the forecast fares.
    usual = work.scenario.date(present_day(work.scenario)) if work.is_preset else data.end
    return min(max(options.cutoff or usual, data.start), data.end)


def is_weekly(series: str) -> bool:
    """Whether a step of the forecast stands for a whole week, and not for its last day."""
    return series in CUMULATIVE or series == LEVEL


@lru_cache(maxsize=32)
def _forecast(pool: Pool, region: int, series: str) -> Forecast:
    return pool.forecast(series, region, daily=True)


@lru_cache(maxsize=32)
def _trials(
    pool: Pool,
    region: int,
    series: str,
    weeks: int,
    threshold: float | None,
    progress: Progress = silent,
) -> list[Trial]:
    found = backtest(
        pool.regions,
        [series],
        pool.cutoff,
        weeks,
        progress,
        pool.disease,
        only=region,
        threshold=threshold,
    )
    return found[region, series]


_Row = tuple[dt.date, int, float, tuple[float, ...], float, float, dict[str, Outcome]]


class LongRecord(Value):
    """A back-test that takes longer than a request may, as a job hands it to the browser."""

    about: str
    rows: tuple[_Row, ...] = Field(max_length=500)

    def trials(self) -> list[Trial]:
        return [Trial(*row[:3], np.array(row[3]), *row[4:]) for row in self.rows]


@dataclass(frozen=True, eq=False)
class ForecastRequest:
    """What is to be forecast. Time runs in steps, of which step 0 ends on the cut-off."""

    data: Dataset
    counts: dict[str, Array]
    series: str
    step: int  # days: 1 or 7
    days: int  # ahead
    among: Pooled  # the regions that it is forecast with
    made: Forecast | None = None  # if that has been done already
    threshold: float | None = None

    @classmethod
    def of(cls, work: Workspace, options: ForecastOptions) -> Self:
        data = work.scenario.data
        counts = data.counts() if data else {}
        counts = {name: counts[name] for name in SERIES if name in counts}
        if data is None or not counts:
            raise InputError(_("This scenario has no counts to forecast. Choose one with data."))
        series, cutoff = pick(options.target, counts), chosen_cutoff(work, data, options)
        latest = cutoff == data.end != options.cutoff  # other regions may then have later counts
        among = pooled(data, work.table, None if latest else cutoff, work.scenario.disease)
        daily = options.by == "day" and History(data, cutoff, counts).is_daily(series)
        step, days = 1 if daily and series != LEVEL else WEEK, options.ahead or DAYS
        return cls(data, counts, series, step, days, among, threshold=options.above or None)

    @property
    def cutoff(self) -> dt.date:
        return self.among.pool.cutoff

    @property
    def disease(self) -> Disease | None:
        return self.among.pool.disease

    @property
    def weeks(self) -> int:
        return -(-self.days // WEEK)

    @property
    def steps(self) -> int:
        return self.days if self.step == 1 else self.weeks

    def date(self, steps: int) -> dt.date:
        return self.cutoff + dt.timedelta(steps * self.step)

    def forecast(self) -> Forecast:
        return self.made or _forecast(self.among.pool, self.among.region, self.series)

    def cautions(self) -> list[str]:
        """The caveats of the counts and the forecast's own, gravest first."""
        caveats = self.data.caveats_on(self.series)
        return gravest_first([*caveats, Doubt(self.among.caution), *self.forecast().cautions])

    def quantiles(self) -> Array:
        """[level, step], for the steps that were asked for."""
        made = self.forecast()
        return (made.days if self.step == 1 and made.days is not None else made.weeks)[
            :, : self.steps
        ]

    @property
    def is_quick(self) -> bool:
        """Whether a page can wait for the usual track record."""
        return len(self.among.pool.regions) <= _MOST_QUICK_REGIONS

    def trials(self, weeks: int) -> list[Trial]:
        """The track record, over no more than the usual number of weeks."""
        return _trials(
            self.among.pool,
            self.among.region,
            self.series,
            min(weeks, USUAL_TRIALS),
            self.threshold,
        )

    def about(self, weeks: int) -> str:
        """Equal for requests that have the same track record; with 0 weeks, that of the peak."""
        disease, regions = self.disease.digest() if self.disease else "", self.among.pool.regions
        asked = f"{self.series} {self.cutoff} {weeks} {self.threshold if weeks else ''}"
        return f"{self.data.digest()}{disease} {len(regions)} {asked}"

    def long_record(self, weeks: int, progress: Progress) -> LongRecord:
        trials = _trials.__wrapped__(
            self.among.pool, self.among.region, self.series, weeks, self.threshold, progress
        )
        rows = [
            (
                t.end,
                t.horizon,
                t.observed,
                t.quantiles.tolist(),
                t.score,
                t.baseline_score,
                t.outcomes,
            )
            for t in trials
        ]
        return LongRecord.parse({"about": self.about(weeks), "rows": rows})

    def reported(self, first: int, last: int, data: Dataset | None = None) -> Array:
        """The counts of these steps, or those in `data`; NaN where they are not known."""
        counts = (data.counts() if data else self.counts)[self.series]
        end = (self.date(last) - self.data.start).days
        if self.step == WEEK:
            return by_week(counts, self.series, end, last - first + 1)
        days = shifted(counts, end - (last - first) - 1, last - first + 2)
        return np.diff(days) if self.series in CUMULATIVE else days[1:]

    def outcomes(self, steps: int) -> Array:
        """What the steps after the cut-off turned out to be; NaN while they are still a nowcast."""
        return self.reported(1, steps, self.data.settled())

    def nowcast(self, first: int) -> Array:
        """[estimate, lower, upper, as reported; step] up to the cut-off; NaN where it is final."""
        ends = (self.cutoff - self.data.start).days + self.step * np.arange(first, 1)
        counts, since = self.reported(first, 0), self.data.nowcast_from(self.series)
        errors = self.data.nowcast_errors(self.series, ends - self.step, ends)
        sides = np.full((2, len(ends)), np.nan)
        if errors is not None:
            sides = np.maximum(counts + np.quantile(errors, [0.025, 0.975], axis=0), 0)
        rows = np.array([counts, *sides, self.reported(first, 0, self.data.as_reported())])
        return np.where(ends >= ((since - self.data.start).days if since else np.inf), rows, np.nan)

    @property
    def first_shown(self) -> int:
        """The first step of a chart. After a steep fall it is late, or the forecast is a sliver."""
        days = (12 if self.step == WEEK else 6) * WEEK
        most = min(days, (self.cutoff - self.data.start).days) // self.step
        towering = self.reported(-most, 0)[::-1] > 4 * self.quantiles()[OUTER[1]].max()
        return -min(
            most, max(int(np.flatnonzero(towering).min(initial=most)), 3 * WEEK // self.step)
        )

    def scenario_curve(self, scenario: Scenario) -> Array | None:
        """What the scenario has for each step from `first_shown` on, if it has this series."""
        outputs = scenario.definition.outputs.items()
        name = next((n for n, o in outputs if o.series == self.series and o.share == 1), None)
        if name is None:
            return None
        first, last = (scenario.day(self.date(step)) for step in (self.first_shown - 1, self.steps))
        ends = shifted(solve_quickly(scenario).output(name), first, last - first + 1)[:: self.step]
        curve = np.diff(ends) if self.series in CUMULATIVE else ends[1:]
        return curve if np.isfinite(curve).any() else None

    def sentence(self) -> str:
        """The forecast two weeks ahead, or one if no more is asked for."""
        weeks = min(self.weeks, 2)
        low, middle, high = self.forecast().weeks[[OUTER[0], MEDIAN, OUTER[1]], weeks - 1]
        text = _("{series} in the week to {date}: about {median} (95%: {low} to {high}).")
        if not is_weekly(self.series):
            text = _("{series} on {date}: about {median} (95%: {low} to {high}).")
        return text.format(
            series=series_label(self.series),
            date=fmt.date(self.cutoff + dt.timedelta(weeks * WEEK)),
            median=rounded(self.series, middle),
            low=rounded(self.series, low),
            high=rounded(self.series, high),
        )
