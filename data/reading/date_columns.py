"""Decides which columns date a table's rows, and which one says when they were reported."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from seirlab.data.reading import time_words as says
from seirlab.data.reading.calendar_columns import assembled, calendar_columns, find_parts
from seirlab.data.reading.cells import mapped, sample
from seirlab.data.reading.dates import spelling
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.options import NoTableError, ReadOptions
from seirlab.data.reading.periods import (
    DAY,
    Periods,
    all_begin,
    check_direction,
    distinct_days,
    is_period,
    is_year,
    named_month,
    numbered,
    read_periods,
    season_year,
    whole,
    with_options,
)
from seirlab.data.reading.ranges import split_range
from seirlab.data.reading.words import is_just, meaning, mentions, plain
from seirlab.models.support.errors import InputError, QuestionError, unknown
from seirlab.models.support.notes import Remark
from seirlab.models.support.text import _, listed

# `coarse` is a month, a year, or a number that may be either a week or a month.
Holds = Literal["", "days", "weeks", "coarse"]
_LONG_PERIODS: dict[Literal["Y", "M"], str] = {"Y": "year", "M": "month"}


def find_column(name: str, columns: Any) -> str:
    """The column of this name, ignoring case and accents. Raises `NoTableError` if none."""
    for column in sorted(columns, key=lambda column: column != name):
        if column == name or (plain(name) and plain(column) == plain(name)):
            return str(column)
    raise NoTableError(str(unknown(_("column"), name, list(columns)[:40])))


def named_column(
    options: ReadOptions, columns: Any, required: bool = True
) -> tuple[str, says.Unit]:
    """The date column that the user named, and its unit if given as `NAME:week` or `NAME:month`."""
    name = options.date_column or ""
    stem, colon, suffix = name.rpartition(":")
    unit: says.Unit = ""
    if colon and suffix in ("week", "month") and name not in columns:
        name, unit = stem, "week" if suffix == "week" else "month"
    return find_column(name, columns) if name and required else name, unit


def _holds(name: str, column: "pd.Series[Any]") -> Holds:
    cells = [cell for cell in sample(column, 100) if not is_blank(cell)]
    unique = set(cells)

    def mostly(fits: Callable[[str], Any]) -> bool:
        fitting = set(filter(fits, unique))
        dates = sum(cell in fitting for cell in cells)
        return dates > 0 and 2 * dates >= len(cells) - 4 and 4 * dates > len(cells)

    counts = meaning(name) and not mentions(name, "date")
    counts = counts or mentions(name, "cumulative") or mentions(name, "not_counts")
    unit = "" if counts else says.unit_of(name)
    header: Literal["", "date", "week"] = "week" if unit == "week" else ""
    header = header or ("date" if unit and mentions(name, "date") else "")
    stamp = says.is_snapshot(name) and not counts  # as_of 20240207, or Excel's 45329

    def is_date(cell: str) -> Any:
        return spelling(cell, "date" if stamp and len(cell) in (5, 8) else header) or split_range(
            cell
        )

    if mostly(is_date) or (unit == "month" and mostly(lambda c: len(c) == 8 and c.isdecimal())):
        weeks = mostly(lambda c: (found := spelling(c, header)) and found.form.endswith("week"))
        return "coarse" if unit in ("month", "year") else "weeks" if weeks else "days"
    if mostly(named_month):
        return "coarse"
    if counts or says.calendar_part(name) == "season" or all(map(season_year, unique)):
        return "coarse" if unit == "month" and mostly(numbered) else ""
    if unit or stamp or mentions(name, "period"):
        years = unit in ("", "date") and not mentions(name, "day")
        found = mostly(lambda c: ((n := numbered(c)) and n[1] <= 53) or (years and is_year(c)))
        return "coarse" if found else ""
    return "coarse" if not mentions(name, "identifier") and mostly(is_period) else ""


def _by_header(periods: Periods, name: str, unit: says.Unit, notes: list[str]) -> Periods:
    """Plain dates as whole weeks, months or years, where the header says that they are."""
    days = distinct_days(periods.lasts)
    if not len(days) or not np.isnat(periods.firsts).all():
        return periods
    gaps = np.diff(days).astype(int)
    # The start of symptoms is not the start of a period.
    start = says.is_start(name) and (says.is_periodic(name) or not says.is_event(name))
    end, several = says.is_end(name), len(days) > 1
    for period, own in _LONG_PERIODS.items():
        begin, finish = all_begin(days, period), all_begin(days + DAY, period)
        bound = (
            several and unit not in ("week", "month") and ((start and begin) or (end and finish))
        )
        if bound or (unit == own and (begin or finish or (several and gaps.min() >= 28))):
            return whole(periods, period)
    weekly = several and not (gaps % 7).any()
    weekly = weekly or (unit == "week" and (not several or np.median(gaps) == 7))
    mondays = unit == "week" and not end and (pd.DatetimeIndex(days).day_of_week == 0).all()
    if weekly and (start or mondays):
        text = _("'{column}' gives each week's first day. Each week is shown under its last day.")
        notes.append(Remark(text.format(column=name)))
        return replace(periods, firsts=periods.lasts, lasts=periods.lasts + 6 * DAY)
    if weekly and end and (unit == "week" or gaps.min() == 7):
        return replace(periods, firsts=periods.lasts - 6 * DAY)
    return periods


@dataclass(frozen=True)
class DateColumns:
    """The columns of a table that hold whole dates or periods."""

    body: pd.DataFrame
    holds: dict[str, Holds]
    options: ReadOptions
    context: str  # the text around the table
    notes: list[str]

    @classmethod
    def of(
        cls, body: pd.DataFrame, options: ReadOptions, context: str, notes: list[str]
    ) -> "DateColumns":
        holds = {str(name): _holds(str(name), body[name]) for name in body}
        return cls(body, {n: held for n, held in holds.items() if held}, options, context, notes)

    @property
    def found(self) -> list[str]:
        return list(self.holds)

    @property
    def dates(self) -> list[str]:
        """Those that are not report dates."""
        return [n for n in self.holds if not says.is_report(n) and not mentions(n, "birth")]

    def choose(self) -> tuple[list[str], Periods, str]:
        """The columns that date the rows, their periods, and the column of report dates, if any."""
        name, unit = named_column(self.options, self.body.columns)
        parts = find_parts(self.body)
        if name not in self.holds and name in [*parts.values(), *calendar_columns(self.body)]:
            periods = assembled(self.body, parts, self.options, self.context, self.notes)
            return list(parts.values()), periods, self.report_beside("")
        if name:
            return *self._read(name, unit), self.report_beside(name)
        reports = [each for each in self.holds if says.is_report(each)]
        # Beside a snapshot's date, the date of reporting is what the counts are by.
        reports = [each for each in reports if not says.is_snapshot(each)] or reports
        fine = [each for each in self.dates if self.holds[each] != "coarse"]
        if fine:
            name = self._best(fine)
        elif self.dates and not {"week", "day"} & set(parts):
            name = self._best(self.dates)
        # A year or week beside the only full date may merely repeat it.
        if reports and self.holds.get(name) != "days":
            if not (name or parts):
                name = self._best(reports)
            elif repeated := next((r for r in reports if self._repeats(r, name, parts)), ""):
                name = repeated
        if name:
            return *self._read(name, ""), self.report_beside(name)
        periods = assembled(self.body, parts, self.options, self.context, self.notes)
        return list(parts.values()), periods, self.report_beside("")

    def _best(self, names: list[str]) -> str:
        def rank(name: str) -> tuple[bool, ...]:
            weeks, plainly = self.holds[name] == "weeks", is_just(name, "date")
            return weeks, says.is_start(name), not plainly, not says.is_end(name)

        best = [name for name in names if rank(name) == min(map(rank, names))]
        if any(self.body[name].tolist() != self.body[best[0]].tolist() for name in best[1:]):
            message = _("More than one column holds dates: {columns}.").format(columns=listed(best))
            others = [n for n in self.holds if says.is_report(n) and not says.is_snapshot(n)]
            raise QuestionError(message, "date_column", {name: name for name in best + others})
        return best[0]

    def _periods(self, name: str, unit: says.Unit = "", strict: bool = True) -> Periods:
        unit = unit or says.unit_of(name)
        return read_periods(self.body[name], unit, self.options, self.context, name, strict)

    def _read(self, name: str, unit: says.Unit) -> tuple[list[str], Periods]:
        pairs = ((a, b) for other in self.holds for a, b in ((name, other), (other, name)))
        pair = next((pair for pair in pairs if says.same_period(*pair)), None)
        unit = unit or says.unit_of(name)
        if pair is None:
            periods = self._periods(name, unit)
            unit = unit if unit != "date" or not self._numbers_weeks_of(periods) else "week"
            return [name], _by_header(periods, name, unit, self.notes)
        # Read as one column, either end can show the order of day and month.
        joined = pd.api.types.union_categoricals([self.body[n].astype("category") for n in pair])
        column = pd.Series(joined, np.tile(self.body.index, 2))
        both = read_periods(column, unit, self.options, self.context, name)
        starts, ends = both.take(slice(len(self.body))), both.take(slice(len(self.body), None))
        firsts = np.where(np.isnat(starts.firsts), starts.lasts, starts.firsts)
        periods = replace(ends, firsts=firsts)
        check_direction(periods, self.body.index)
        return list(pair), periods

    def _numbers_weeks_of(self, periods: Periods) -> bool:
        """Whether a column beside these dates has the numbers of their ISO weeks."""
        week = find_parts(self.body).get("week")
        if week is None or np.isnat(periods.lasts).any():
            return False
        numbers = pd.to_numeric(mapped(self.body[week], str), errors="coerce")
        return bool((pd.DatetimeIndex(periods.lasts).isocalendar()["week"] == numbers).all())

    def _repeats(self, report: str, name: str, parts: dict[str, str]) -> bool:
        """Whether the period in the column `name`, or else in `parts`, is the report date's own."""
        system = self.options.week_system
        try:
            dates = self._periods(report, strict=False).lasts
        except InputError:
            return not says.is_snapshot(report)
        shares = []
        for each in [system] if system else ["iso", "mmwr"]:
            options = with_options(self.options, week_system=each)
            try:
                if name:
                    periods = replace(self, options=options, notes=[])._read(name, "")[1]
                else:
                    periods = assembled(self.body, parts, options, self.context, [])
            except InputError:
                continue
            firsts = np.where(np.isnat(periods.firsts), periods.lasts, periods.firsts)
            # A calendar year beside an ISO week is wrong on a few days around New Year.
            outside = (dates < firsts) | (dates > periods.lasts)
            shares.append(outside.sum() / max((~np.isnat(dates)).sum(), 1))
        if np.isnat(dates).all():
            return False
        return min(shares) <= 0.03 if shares else not says.is_snapshot(report)

    def report_beside(self, date: str) -> str:
        """The column of report dates beside this date column, or nothing."""
        if says.is_snapshot(date) and says.is_report(date):
            return ""

        def fits(name: str) -> bool:
            if says.is_snapshot(name):
                return True
            # A week or month of reporting beside a plain date is that date's own.
            own = self.holds[name] != "days" and self.holds.get(date) == "days"
            return not says.is_report(date) and (not own or says.is_event(date))

        names = [n for n in self.holds if n != date and says.is_report(n) and fits(n)]
        return max(
            names, key=lambda n: (self.body[n].nunique() > 1, says.is_snapshot(n)), default=""
        )

    def report_dates(self, name: str, order: str) -> Any:
        """Each row's report date, or None with a note if the column cannot be read.

        `order` is how the table's own dates were read, which settles what this column leaves open.
        """
        weeks = order in ("iso", "mmwr")
        settled = with_options(self.options, **{"week_system" if weeks else "date_order": order})
        for options in (settled, self.options) if weeks else (self.options, settled):
            try:
                own = replace(self, options=options)
                dates = own._periods(name, "week" if weeks else "", strict=False).lasts
            except InputError:
                continue
            if np.isnat(dates).all():
                break
            if np.isnat(dates).any():
                faulty = np.isnat(dates) & ~mapped(self.body[name], is_blank, bool)
                if faulty.any():
                    text = _("'{column}' holds no valid date in these rows: {rows}.")
                    self.notes.append(
                        text.format(column=name, rows=listed(self.body.index[faulty]))
                    )
            return dates
        text = _("The report dates in '{column}' cannot be read, and are not used.")
        self.notes.append(text.format(column=name))
        return None
