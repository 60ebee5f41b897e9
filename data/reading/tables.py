"""Finds the table in a sheet, and gives every row a period. A wide table is made long."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from seirlab.data.reading.calendar_columns import calendar_columns, grid
from seirlab.data.reading.cells import distinct, mapped
from seirlab.data.reading.date_columns import DateColumns, find_column, named_column
from seirlab.data.reading.headers import dated_cells, numbered_cells, split_header
from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.periods import Periods, read_periods
from seirlab.data.reading.sheets import MAX_ROWS, Sheet
from seirlab.data.reading.time_words import is_event, is_snapshot
from seirlab.data.reading.triangles import Delays, find_delays
from seirlab.data.reading.words import MISSING, meaning, mentions
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, listed

__all__ = ["Table", "find_column", "find_table"]


@dataclass(frozen=True)
class Table:
    """The dated rows of a sheet under their header. Each later step may add to `notes`."""

    cells: pd.DataFrame  # without the date; indexed by row number
    dates: Any  # datetime64[D], the last day of each row's period
    title: str  # the text above the header
    date_column: str
    date_columns: list[str]  # all that hold dates
    date_order: str
    notes: list[str]
    firsts: Any  # datetime64[D], each period's first day; NaT where a plain date leaves it open
    reported: Any = None  # datetime64[D], NaT for a blank; None if the table has no report date
    report_column: str = ""
    versioned: bool = False  # the report column's header speaks of snapshots, not of reporting
    by_event: bool = False  # counts are dated by an event that is reported later, such as onset
    layout: Literal["long", "wide", "triangle"] = "long"

    def rows(self, mask: Any) -> "Table":
        """The table with only these rows. It shares its `notes` with this one."""
        mask = np.asarray(mask)
        return replace(
            self,
            cells=self.cells.iloc[mask],
            dates=self.dates[mask],
            firsts=self.firsts[mask],
            reported=None if self.reported is None else self.reported[mask],
        )


def _melted(table: Table, names: list[str]) -> Table:
    """A row for each cell of these columns, row by row, with the cell in `EVERY_COLUMN`."""
    if len(table.cells) * len(names) > 5 * MAX_ROWS:
        raise InputError(_("The table holds more than {n:,} counts.").format(n=5 * MAX_ROWS))
    values = pd.Categorical(table.cells[names].to_numpy(dtype=object).ravel())
    labels = replace(table, cells=table.cells.drop(columns=names))
    long = labels.rows(np.repeat(np.arange(len(table.cells)), len(names)))
    return replace(long, cells=long.cells.assign(**{EVERY_COLUMN: values}))


def _with_report(table: Table, columns: DateColumns, name: str) -> Table:
    reported = columns.report_dates(name, table.date_order) if name else None
    if reported is None:
        return table
    return replace(table, reported=reported, report_column=name, versioned=is_snapshot(name))


def _wide(columns: DateColumns, names: list[str], periods: Periods, title: str) -> Table:
    """`periods` has a row for each of the table's rows, and a column for each of `names`."""
    body = columns.body
    shape = (len(body), len(names))
    undated = np.full(len(body), "NaT", dtype="datetime64[D]")
    cells = body.drop(columns=columns.found)
    table = Table(cells, undated, title, EVERY_COLUMN, [], periods.order, columns.notes, undated)
    table = _with_report(table, columns, columns.report_beside(EVERY_COLUMN))
    kept = (body[names].to_numpy(dtype=object) != "").any(axis=1)
    table = replace(
        _melted(table.rows(kept), names),
        dates=np.broadcast_to(periods.lasts, shape)[kept].ravel(),
        firsts=np.broadcast_to(periods.firsts, shape)[kept].ravel(),
        layout="wide",
    )
    dated = ~np.isnat(table.dates)
    if not np.isfinite(periods.lasts).any():
        raise NoTableError(_("'{column}' holds no dates.").format(column=listed(names, 3)))
    return table if dated.all() else table.rows(dated)


def _find_wide(
    body: pd.DataFrame, header: list[str], title: str, options: ReadOptions, context: str
) -> Table | None:
    """The table, if its columns are periods, or parts of them as in a row a year by month."""
    notes: list[str] = []
    dated = dated_cells(header)
    if crossed := grid(body, header, options, context, notes):
        names, part, periods = crossed
        labels = body.drop(columns=[*names, part])
        columns = DateColumns.of(labels, options, context, notes)
        if not columns.dates:
            return _wide(replace(columns, body=body.drop(columns=part)), names, periods, title)
    at = dated if len(dated) >= 2 else numbered_cells(header)
    if not at:
        return None
    names = [str(name) for name in body.columns[at]]
    columns = DateColumns.of(body.drop(columns=names), options, title, [])
    if at != dated and columns.dates:
        return None  # numbers beside a column of dates are codes of regions
    heads = pd.Series([header[i] for i in at], index=[_("of the header")] * len(at))
    unit = named_column(options, [EVERY_COLUMN], required=False)[1]
    periods = read_periods(heads, unit or "date", options, title, EVERY_COLUMN)
    return _wide(replace(columns, body=body), names, periods, title)


def _triangle(table: Table, delays: Delays) -> Table:
    """Each cell of a column of delays becomes a row, reported that long after its period."""
    rows = len(table.cells)
    long = _melted(table, delays.columns)
    stems = list(dict.fromkeys(delays.stems))
    if len(stems) > 1:
        labels = pd.Categorical(np.tile(delays.stems, rows))
        long = replace(long, cells=long.cells.assign(**{"series*": labels}))
    elif meaning(stems[0]):  # "deaths_d0" names the series, as a title would
        long = replace(long, title=f"{stems[0]} {table.title}".strip())
    span = f"{delays.columns[0]} … {delays.columns[-1]}"
    note = (
        _("The columns {columns} are taken as reporting delays, in weeks.")
        if delays.in_weeks
        else _("The columns {columns} are taken as reporting delays, in days.")
    )
    table.notes.append(note.format(columns=span))
    long = replace(
        long,
        reported=long.dates + np.tile(delays.days, rows),
        report_column=span,
        versioned=False,
        layout="triangle",
    )
    return long.rows(mapped(long.cells[EVERY_COLUMN], lambda c: c.casefold() not in MISSING, bool))


def _later_date(columns: DateColumns, used: list[str], periods: Periods) -> str:
    """A second date that is never earlier, and varies for one first date, is a report date."""
    others = [name for name in columns.dates if name not in used and columns.holds[name] == "days"]
    if len(others) != 1 or any(mentions(str(name), "person") for name in columns.body):
        return ""
    later = replace(columns, notes=[]).report_dates(others[0], periods.order)
    if later is None or (later < periods.lasts).any():
        return ""
    pairs = pd.DataFrame({"date": periods.lasts, "later": later}).drop_duplicates()
    return others[0] if pairs["date"].duplicated().mean() > 0.25 else ""


def _with_delay_column(table: Table) -> Table:
    """A long triangle may give each report's delay in place of its date."""
    names = (str(name) for name in table.cells if mentions(str(name), "delay"))
    name = next((n for n in names if all(c.isdecimal() for c in distinct(table.cells[n])[1])), "")
    if not name or meaning(name) or len(np.unique(table.dates)) == len(table.dates):
        return table
    if table.reported is not None:
        return replace(table, cells=table.cells.drop(columns=name))
    weekly = not (np.diff(np.unique(table.dates)).astype(int) % 7).any()
    step = 7 if mentions(name, "week") or (weekly and not mentions(name, "day")) else 1
    days = mapped(table.cells[name], lambda cell: min(int(cell[:6]), 9999), int) * step
    cells = table.cells.drop(columns=name)
    return replace(table, cells=cells, reported=table.dates + days, report_column=name)


def _filled_down(periods: Periods, body: pd.DataFrame, name: str, notes: list[str]) -> Periods:
    """A date that is written only on the first of its rows, as merged cells leave it."""
    written = periods.lasts[~np.isnat(periods.lasts)]
    if 2 * len(written) > len(body) or any(mentions(str(each), "person") for each in body):
        return periods
    blank = mapped(body[name], lambda cell: not cell, bool)
    if blank[0] or not blank.sum() >= len(written) == len(np.unique(written)) > 1:
        return periods
    notes.append(_("Blank cells in '{column}' take the date above them.").format(column=name))
    return periods.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """Find the header and the periods of a sheet. Raises `NoTableError` if it has none."""
    body, header, title = split_header(sheet)
    context = " ".join([title, sheet.name, *header])
    if wide := _find_wide(body, header, title, options, context):
        return wide
    columns = DateColumns.of(body, options, context, [])
    used, periods, report = columns.choose()
    name, notes = " + ".join(used), columns.notes
    if used[0] in columns.found or len(used) == 1:
        periods = _filled_down(periods, body, used[0], notes)
    undated = np.isnat(periods.lasts)
    if undated.all():
        raise NoTableError(_("'{column}' holds no dates.").format(column=used[0]))
    cells = body.drop(columns=list({*used, *columns.found, *calendar_columns(body)}))
    table = Table(
        cells, periods.lasts, title, name, columns.found, periods.order, notes, periods.firsts
    )
    report = report or _later_date(columns, used, periods)
    table = _with_report(replace(table, by_event=any(map(is_event, used))), columns, report)
    if undated.any():
        # A footnote is one cell. A row with more has counts, or is a person, whom the totals lack.
        lost = body.index[undated][(body[undated] != "").sum(axis=1) > 1]
        if len(lost):
            notes.append(
                _("These rows have no date, and are left out: {rows}.").format(rows=listed(lost))
            )
        table = table.rows(~undated)
    delays = find_delays(table.cells, table.firsts, table.dates, title)
    return _triangle(table, delays) if delays else _with_delay_column(table)
