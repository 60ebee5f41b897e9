"""Observed counts for one place, on a calendar."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from seirlab.models.observations.caveats import NOWCAST, caveat_words
from seirlab.models.observations.late_reports import LateReports
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import gravest_first
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Array, Value

CUMULATIVE = frozenset({"confirmed", "recovered", "deaths", "admissions", "imported"})
LEVEL = "level"  # a rate, share or concentration, which is never added up
UNMODELLED = frozenset({"imported", LEVEL})  # no output of a model stands for these
SERIES_LABELS = {
    "confirmed": N_("Confirmed cases"),
    "recovered": N_("Recovered"),
    "deaths": N_("Deaths"),
    "admissions": N_("Admissions"),
    "active": N_("Active cases"),
    "suspected": N_("Suspected cases"),
    "hospitalized": N_("In hospital"),
    "icu": N_("In intensive care"),
    "imported": N_("Imported cases"),  # those of the confirmed cases that were infected elsewhere
    "level": N_("Rate or level"),
}
MAX_DAYS = 20_000
Date = Annotated[dt.date, Field(ge=dt.date(1600, 1, 1), le=dt.date(2200, 1, 1))]
SeriesName = Literal[
    "confirmed",
    "recovered",
    "deaths",
    "admissions",
    "active",
    "suspected",
    "hospitalized",
    "icu",
    "imported",
    "level",
]


class Caveat(Value):
    """Something to tell the reader of a chart that shows one of these series."""

    series: tuple[SeriesName, ...]
    text: str


class Backlog(Value):
    """Counts reported on one day that belong to the days before it."""

    series: SeriesName
    date: Date
    size: float = Field(gt=0)


class Dataset(Value):
    """The counts of one place. Each series has an entry a day from `start`; `None` is unknown.

    `series` are as reported. Analyses take `counts`, which add the reports still to come.
    """

    name: str
    start: Date
    series: Mapping[SeriesName, Annotated[tuple[float | None, ...], Field(max_length=MAX_DAYS)]]
    # Dates that follow days missing from a file of new counts. Their rise leaves those days out.
    after_gaps: Mapping[SeriesName, tuple[Date, ...]] = {}
    population: float | None = Field(default=None, ge=1)
    credit: str = ""
    caveats: tuple[Caveat, ...] = ()
    nowcasts: Mapping[SeriesName, LateReports] = Field(default={}, exclude_if=lambda own: not own)

    @model_validator(mode="after")
    def _series_are_equally_long(self) -> Self:
        lengths = {len(values) for values in self.series.values()}
        if len(lengths) != 1 or 0 in lengths:
            raise ValueError(_("Every series needs one entry for each day."))
        if not self.nowcasts.keys() <= CUMULATIVE & self.series.keys():
            raise ValueError(_("A nowcast needs a series of running totals."))
        return self

    @property
    def length(self) -> int:
        """The number of days, with or without a count."""
        return len(next(iter(self.series.values())))

    @property
    def end(self) -> dt.date:
        return self.start + dt.timedelta(self.length - 1)

    def days_to(self, cutoff: dt.date | None) -> int:
        """How many of its days lie on or before the cut-off; all of them if there is none."""
        return min(max(((cutoff or self.end) - self.start).days + 1, 0), self.length)

    def counts(self, backlogs: tuple[Backlog, ...] = ()) -> dict[str, Array]:
        """Every series as an array with NaN for unknown, and active cases where they follow."""
        counts = {str(name): np.array(values, dtype=float) for name, values in self.series.items()}
        for name, late in self.nowcasts.items():
            counts[name] = late.added_to(counts[name], self.start)
        for backlog in sorted(backlogs, key=lambda backlog: backlog.date):
            self._spread(counts, backlog)
        if "active" not in counts and counts.keys() >= {"confirmed", "recovered", "deaths"}:
            counts["active"] = counts["confirmed"] - counts["recovered"] - counts["deaths"]
        return counts

    def count(self, series: str, backlogs: tuple[Backlog, ...] = ()) -> Array | None:
        """One series of `counts`, or `None` if the data lacks it."""
        stored = next((values for name, values in self.series.items() if name == series), None)
        if stored is None or backlogs or series in self.nowcasts:
            return self.counts(backlogs).get(series)
        return np.array(stored, dtype=float)

    def late_reports(self, series: str | None) -> LateReports | None:
        """This series' nowcast, if it has one."""
        return next((late for name, late in self.nowcasts.items() if name == series), None)

    def nowcast_from(self, series: str | None) -> dt.date | None:
        """The first day whose entry in `counts` is in part a nowcast."""
        derived = series == "active" and series not in self.series
        parts = ("confirmed", "recovered", "deaths") if derived else (series,)
        found = filter(None, map(self.late_reports, parts))
        return min((late.first - dt.timedelta(late.step - 1) for late in found), default=None)

    def nowcast_errors(self, series: str | None, begin: ArrayLike, end: ArrayLike) -> Array | None:
        """[draw, span]: how far the final count after day `begin`, up to `end`, may be from
        that in `counts`. `None` if all these counts are final."""
        late = self.late_reports(series)
        errors = late.errors(self.start, begin, end) if late else None
        return errors if errors is not None and errors.any() else None

    def as_reported(self) -> Self:
        """Without nowcasts, so that the last counts may be too low."""
        return self.model_copy(update={"nowcasts": {}}) if self.nowcasts else self

    def settled(self) -> Self:
        """Without nowcasts, and without the counts that they change much: what is known."""
        if not self.nowcasts:
            return self
        series = dict(self.series)
        for name, late in self.nowcasts.items():
            day = late.first_unsettled(np.array(series[name], dtype=float), self.start)
            series[name] = series[name][:day] + (None,) * (self.length - day)
        caveats = tuple(each for each in self.caveats if each.text != NOWCAST)
        return self.model_copy(update={"series": series, "nowcasts": {}, "caveats": caveats})

    def days_after_gaps(self, series: str) -> list[int]:
        """This series' `after_gaps`, in days from `start`."""
        dates = next((dates for name, dates in self.after_gaps.items() if name == series), ())
        return [(date - self.start).days for date in dates]

    def caveats_on(self, *series: str | None) -> list[str]:
        """What to tell the reader of a result from these series, in the current language."""
        about = (each for each in self.caveats if set(series) & set(each.series))
        return gravest_first(caveat_words(each.text) for each in about)

    def _spread(self, counts: dict[str, Array], backlog: Backlog) -> None:
        """Add a backlog to the earlier days in proportion to their counts; the total is kept."""
        day = (backlog.date - self.start).days
        if backlog.series not in CUMULATIVE or backlog.series not in counts:
            raise InputError(
                _("A backlog needs a cumulative series in the data; '{name}' is not one.").format(
                    name=backlog.series
                )
            )
        totals = counts[backlog.series]
        earlier = totals[: max(day, 0)][~np.isnan(totals[: max(day, 0)])]
        if not 0 < day < self.length or np.isnan(totals[day]) or not earlier[-1:].sum() > 0:
            raise InputError(
                _("A backlog on {date} needs a count on that day and counts before it.").format(
                    date=backlog.date
                )
            )
        if backlog.size > totals[day] - earlier[-1]:
            raise InputError(
                _("The backlog of {size:,.0f} exceeds the {new:,.0f} reported on {date}.").format(
                    size=backlog.size, new=totals[day] - earlier[-1], date=backlog.date
                )
            )
        totals[:day] *= 1 + backlog.size / earlier[-1]


def per_day(totals: Array) -> Array:
    """New counts a day from running totals. Each rise is shared evenly among the days it covers."""
    known = np.flatnonzero(~np.isnan(totals))
    new = np.full(len(totals), np.nan)
    if len(known) > 1:
        gaps = np.diff(known)
        new[known[0] + 1 : known[-1] + 1] = np.repeat(np.diff(totals[known]) / gaps, gaps)
    return new


def largest_spike(totals: Array) -> tuple[int, float] | None:
    """The day whose new count most exceeds its neighbours', and by how much."""
    new = per_day(totals)
    excess = new[1:-1] - (new[:-2] + new[2:]) / 2
    excess = np.where(np.isfinite(excess + totals[1:-1]) & (totals[:-2] > 0), excess, 0)
    excess = np.minimum(excess, np.nan_to_num(new[1:-1]))
    if not len(excess) or excess.max() < 1:
        return None
    return int(excess.argmax()) + 1, float(np.floor(excess.max()))


def daily_rate(totals: Array, active: Array) -> Array:
    """The share of active cases that recover or die each day: (Xₙ − Xₙ₋₁) / Iₙ."""
    return per_day(totals) / np.where(active > 0, active, np.nan)


def shifted(values: Array, offset: int, length: int) -> Array:
    """`length` days of `values` from index `offset`, with NaN where there are none."""
    result = np.full(length, np.nan)
    first, last = max(offset, 0), min(offset + length, len(values))
    if first < last:
        result[first - offset : last - offset] = values[first:last]
    return result
