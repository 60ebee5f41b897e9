"""What monitoring finds, as values that can go to the browser and come back."""

import datetime as dt
from typing import Literal

import numpy as np
from pydantic import Field

from seirlab.models.observations.cleaning import LONGEST_REPORT
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, Date, SeriesName
from seirlab.models.support.caching import cached_property
from seirlab.models.support.notes import Message
from seirlab.models.support.text import commas
from seirlab.models.support.value import Value
from seirlab.models.surveillance.periods import PeriodCounts
from seirlab.models.surveillance.trend import Category


class Estimate(Value):
    """A median or mean with its 95% interval, for the period that ends on `date`."""

    date: Date
    value: float
    lower: float
    upper: float


class Signal(Value):
    """How the latest period compares with what was expected of it."""

    method: Literal["farrington", "ears"]
    expected: float
    threshold: float
    alarm: bool


class Reported(Value):
    """One value a week, or a longer period, as reported so far. `None` is unknown."""

    last: Date
    days: int = Field(ge=1)  # the nominal length of a period
    periods: tuple[tuple[int, float | None], ...] = Field(min_length=1)  # days before `last`, value

    @property
    def dates(self) -> list[dt.date]:
        return [self.last - dt.timedelta(before) for before, _value in self.periods]


class MonitorRow(Value):
    """One region and disease. If nothing could be analysed, `problem` says why."""

    region: str  # empty if the table names none
    disease: str  # the table's own label; likewise
    series: SeriesName
    selection: str = ""  # as JSON, for a link that fits a model to it
    population: float | None = None
    reported: Reported | None = None
    nowcast: tuple[Estimate, ...] = ()  # of the last periods, which are still filling up
    stale: bool = False  # its last report is too old to describe the present
    trend: Category = "not estimated"
    chance: float | None = None  # that the counts are growing
    growth: Estimate | None = None  # the change a week, as a share
    trend_reason: str = ""
    rt: Estimate | None = None
    signal: Signal | None = None
    intensity: str | None = None  # a key of `INTENSITY_LABELS`
    forecast: tuple[Estimate, ...] = ()  # by week
    rise: float | None = None  # the chance that its second week is above the latest one
    notes: tuple[Message, ...] = ()  # gravest first
    problem: str = ""

    @property
    def name(self) -> str:
        return commas(filter(None, (self.region, self.disease)))

    @property
    def alarm(self) -> bool:
        return bool(self.signal and self.signal.alarm)

    @property
    def is_frequent(self) -> bool:
        """Whether it is reported often enough for Rt and a forecast."""
        return self.reported is not None and self.reported.days <= LONGEST_REPORT

    @cached_property
    def counts(self) -> PeriodCounts | None:
        """The best estimate of each period: the nowcast where there is one, and else the report."""
        if self.reported is None:
            return None
        final = {each.date: each.value for each in self.nowcast}
        dates = self.reported.dates
        reported = zip(dates, self.reported.periods, strict=True)
        values = np.array([final.get(date, value) for date, (_, value) in reported], dtype=float)
        counted = self.series in CUMULATIVE
        patients = not counted and self.series != LEVEL
        return PeriodCounts(dates, values, self.reported.days, counted, patients)

    def value(self, before: int = 0) -> float | None:
        """The best estimate of the latest period, or of so many periods before it."""
        if self.counts is None or before >= len(values := self.counts.values):
            return None
        return None if np.isnan(values[-1 - before]) else float(values[-1 - before])

    @property
    def rate(self) -> float | None:
        """The latest value for each 100,000 people. A level has none."""
        latest = None if self.series == LEVEL else self.value()
        return 1e5 * latest / self.population if latest is not None and self.population else None

    @property
    def change(self) -> float | None:
        """From the period before to the latest, as a share."""
        latest, before = self.value(), self.value(1)
        return latest / before - 1 if latest is not None and before else None


class MonitorReport(Value):
    """The rows come in the order in which they need attention."""

    name: str
    date: Date  # of the latest counts
    rows: tuple[MonitorRow, ...] = Field(min_length=1)
    groups: str = ""  # the age band or other part of the table that was selected
    notes: tuple[Message, ...] = ()  # those that hold for the whole table, gravest first
    reading: tuple[str, ...] = ()  # how the file was read
    methods: tuple[str, ...] = ()  # what was assumed of each disease
    lacks_disease: bool = False  # none is set for any of the counts
    false_alarms: str = ""  # how many to expect
    credit: str = ""
    simulated: bool = False
