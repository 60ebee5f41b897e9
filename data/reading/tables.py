"""Finds the table in a sheet, and gives every row a date. A wide-by-date table is made long."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped, sample, tidy
from seirlab.data.reading.dates import parse_dates, spelling
from seirlab.data.reading.numbers import is_blank, is_number
from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.sources import MAX_ROWS, Sheet
from seirlab.data.reading.words import is_just, meaning, mentions, plain
from seirlab.models.support.errors import InputError, QuestionError, unknown
from seirlab.models.support.text import _, listed

_HEAD_ROWS = 60
Header = Literal["", "date", "week"]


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


def find_column(name: str, columns: Any) -> str:
    """The column of this name, ignoring case and accents. Raises `NoTableError` if none."""
    for column in sorted(columns, key=lambda column: column != name):
        if column == name or (plain(name) and plain(column) == plain(name)):
            return str(column)
    raise NoTableError(str(unknown(_("column"), name, list(columns)[:40])))


def _dated(row: list[str]) -> list[int]:
    """The cells of a header that are dates. Serial numbers count only as an even run."""
    found = [index for index, cell in enumerate(row) if spelling(cell)]
    loose = [index for index, cell in enumerate(row) if spelling(cell, "date")]
    serials = [int(row[index]) for index in loose if row[index].isdigit()]
    steps = Counter(np.abs(np.diff(serials)).tolist())
    even = len(serials) > 3 and max(steps[1], steps[7]) > 0.8 * (len(serials) - 1)
    return loose if even else found


def _header_score(row: list[str], below: list[str]) -> float:
    filled, dated = [cell for cell in row if cell], _dated(row)
    if len(dated) >= 2 and all(is_number(below[i]) or is_blank(below[i]) for i in dated):
        return 10 + len(filled)
    short = [cell for cell in filled if len(cell) < 60]
    times = any(mentions(cell, "date") or mentions(cell, "week") for cell in short)
    if dated or not filled or (any(map(is_number, filled)) and not times):
        return 0
    has_data = any(is_number(cell) or spelling(cell) for cell in below)
    return len(filled) + 3 * times + sum(bool(meaning(cell)) for cell in short) + 2 * has_data


def _names(header: list[str], above: list[str]) -> list[str]:
    """Names that repeat take the heading above them, as in a two-row header."""
    tally = Counter(filter(None, header))
    if max(tally.values(), default=0) > 1 and sum(map(bool, above)) > 1:
        headings = pd.Series([cell or None for cell in above]).ffill().fillna("")
        header = [
            f"{over} {own}".strip() if own or cell else ""
            for over, own, cell in zip(headings, header, above, strict=True)
        ]
    names: list[str] = []
    seen: Counter[str] = Counter()
    for index, cell in enumerate(header):
        name = cell or _("column {number}").format(number=index + 1)
        seen[name] += 1
        names.append(name + "′" * (seen[name] - 1))
    return names


def _split(sheet: Sheet) -> tuple[pd.DataFrame, list[str], str]:
    """The rows under the header with named columns, the header, and the text above it."""
    filled = sheet.cells != ""
    cells = sheet.cells.loc[filled.any(axis=1), filled.any(axis=0) | (sheet.cells.columns == 0)]
    head = [[tidy(cell) for cell in row] for row in cells.iloc[:_HEAD_ROWS].to_numpy(dtype=object)]
    scores = [_header_score(row, below) for row, below in pairwise(head)]
    if not head or (not any(scores) and not _dated(head[0])):
        raise NoTableError(_("No table was found: it needs a header row, and rows under it."))
    at = int(np.argmax(scores)) if any(scores) else -1
    if sum(len(_dated(row)) == 1 for row in head[: max(at, 0)]) > 3:
        at = -1  # a footnote under a table that has no header
    header = head[at] if at >= 0 else [""] * len(head[0])
    body = cells.iloc[at + 1 :]
    if at >= 0 and (line := int(cells.index[at])) <= len(sheet.widths):
        _check_overflow(
            body.drop(columns=list(range(sheet.widths[line - 1])), errors="ignore"), sheet.delimiter
        )
    title = " ".join(cell for row in head[: max(at, 0)] for cell in row if cell)
    return body.set_axis(_names(header, head[at - 1] if at > 0 else []), axis=1), header, title


def _check_overflow(beyond: pd.DataFrame, delimiter: str) -> None:
    """A number past the header's end means that the cells before it have slipped."""
    for _name, column in beyond.items():
        if (overflow := mapped(column, is_number, bool)).any():
            message = _(
                "Row {row} has more cells than the header. Is there a '{mark}' inside a number or "
                "a name?"
            )
            raise InputError(message.format(row=column.index[overflow][0], mark=delimiter))


def _header_kind(name: str) -> Header:
    return "week" if mentions(name, "week") else "date" if mentions(name, "date") else ""


def _date_columns(body: pd.DataFrame) -> list[str]:
    def holds_dates(name: str) -> bool:
        cells = [cell for cell in sample(body[name], 100) if not is_blank(cell)]
        kind = "" if meaning(name) and not mentions(name, "date") else _header_kind(name)
        if mentions(name, "cumulative") or mentions(name, "not_counts"):
            kind = ""
        dates = sum(bool(spelling(cell, kind)) for cell in cells)
        return dates > 0 and 2 * dates >= len(cells) - 4 and 4 * dates > len(cells)

    return [name for name in body.columns if holds_dates(name) and not is_just(name, "month")]


def _with_week_years(weeks: "pd.Series[Any]", year: int | None) -> "pd.Series[Any]":
    """A season's weeks run on past New Year, in the order of the rows."""
    if year is None:
        raise QuestionError(_("The weeks have no year. In which year is the first row's?"), "year")
    texts = pd.Series(mapped(weeks, str), weeks.index)
    numbers = pd.to_numeric(texts, errors="coerce").ffill()
    turns = ((numbers.diff() < -26).astype(int) - (numbers.diff() > 26).astype(int)).cumsum()
    return ((year + turns).astype(str) + "-" + texts).where(texts.str.isdecimal(), texts)


def _assembled(
    body: pd.DataFrame, first_year: int | None
) -> tuple[list[str], "pd.Series[Any]", Header]:
    """Dates from separate columns for the year and the week, or the year, month and day."""

    def named(topic: str) -> str | None:
        exact = (name for name in body.columns if is_just(name, topic))
        loose = (name for name in body.columns if mentions(name, topic) and not meaning(name))
        return next(exact, None) or next(loose, None)

    year, week, month = named("year"), named("week"), named("month")
    day = next((name for name in body.columns if name == "日" or is_just(name, "date")), None)
    if week and not year and mapped(body[week], str.isdecimal, bool).mean() > 0.5:
        return [week], _with_week_years(body[week], first_year), "week"
    if month and not (day or week):
        raise NoTableError(_("These counts are by month. SEIR Lab needs them by day or by week."))
    parts = [year, month, day] if year and month and day else [year, week]
    if not all(parts) or len(set(parts)) < len(parts):
        raise NoTableError(
            _(
                "No column of dates was found among {columns}. Weeks need a year beside them."
            ).format(columns=listed(body.columns, 12))
        )
    names = [str(name) for name in parts]
    texts = [
        pd.Series(
            mapped(body[name], lambda text: re.sub(r"\.0$|^\D+(?=\d+$)", "", text)), body.index
        )
        for name in names
    ]
    return (
        names,
        texts[0].str.cat(pd.concat(texts[1:], axis=1), sep="-"),
        "date" if len(names) == 3 else "week",
    )


def _chosen_date_column(candidates: list[str], body: pd.DataFrame) -> str:
    def rank(name: str) -> tuple[bool, ...]:
        weeks = any(
            found.form.endswith("week")
            for cell in sample(body[name], 5)
            if (found := spelling(cell, "week"))
        )
        return weeks, mentions(name, "start"), not is_just(name, "date"), not mentions(name, "end")

    best = [name for name in candidates if rank(name) == min(map(rank, candidates))]
    if any(body[name].tolist() != body[best[0]].tolist() for name in best[1:]):
        message = _("More than one column holds dates: {columns}.").format(columns=listed(best))
        raise QuestionError(message, "date_column", {name: name for name in best})
    return best[0]


def _row_dates(
    column: "pd.Series[Any]", kind: Header, options: ReadOptions, context: str
) -> tuple[Any, str]:
    """NaT where a cell is no date at all, as in a footnote. A faulty date is refused."""
    codes, texts = distinct(column)
    dates, order = parse_dates(texts, kind, options, context)
    for index, text in enumerate(texts):
        almost = text not in dates and re.fullmatch(r"\d[\d\-/. ]*\d", text) and not is_number(text)
        if almost or (text in dates and dates[text] is None):
            row = column.index[int(np.argmax(codes == index))]
            raise InputError(
                _("Row {row}: '{cell}' is not a valid date.").format(row=row, cell=text)
            )
    return np.array([dates.get(text) for text in texts], dtype="datetime64[D]")[codes], order


def _made_long(body: pd.DataFrame, header: list[str], options: ReadOptions, title: str) -> Table:
    dated = _dated(header)
    if len(body) * len(dated) > 5 * MAX_ROWS:
        raise InputError(_("The table holds more than {n:,} counts.").format(n=5 * MAX_ROWS))
    heads = pd.Series([header[i] for i in dated], index=[_("of the header")] * len(dated))
    dates, order = _row_dates(heads, "date", options, title)
    values = body.iloc[:, dated].to_numpy(dtype=object)
    kept = (values != "").any(axis=1)
    labels = body.drop(columns=body.columns[dated])[kept]
    cells = labels.iloc[np.repeat(np.arange(len(labels)), len(dated))].copy()
    cells[EVERY_COLUMN] = pd.Categorical(values[kept].ravel())
    dates = np.tile(dates, len(labels))
    firsts = _firsts(dates, order in ("iso", "mmwr"))
    return Table(cells, dates, title, EVERY_COLUMN, [], order, [], firsts, layout="wide")


def _firsts(dates: Any, weeks: bool) -> Any:
    return dates - 6 if weeks else np.full(len(dates), "NaT", dtype="datetime64[D]")


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """Find the header and the dates of a sheet. Raises `NoTableError` if it has none."""
    body, header, title = _split(sheet)
    if len(_dated(header)) >= 2:
        return _made_long(body, header, options, title)
    candidates = _date_columns(body)
    kind: Header
    if options.date_column or candidates:
        name = find_column(options.date_column, body.columns) if options.date_column else ""
        used = [name or _chosen_date_column(candidates, body)]
        column, kind = body[used[0]], _header_kind(used[0]) or "date"
    else:
        used, column, kind = _assembled(body, options.year)
    dates, order = _row_dates(column, kind, options, " ".join([title, sheet.name, *header]))
    notes = []
    blank, written = mapped(column, lambda cell: not cell, bool), dates[~np.isnat(dates)]
    merged = blank.sum() >= len(written) == len(set(written.tolist())) > 1 and not blank[0]
    if merged and not any(mentions(str(name), "person") for name in body):
        dates = dates[np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]
        notes.append(
            _("Blank cells in '{column}' take the date above them.").format(column=used[0])
        )
    undated = np.isnat(dates)
    if undated.all():
        raise NoTableError(_("'{column}' holds no dates.").format(column=used[0]))
    cells = body.drop(columns=list({*used, *candidates}))
    # A footnote is one cell. A row with more has counts, or is a person, whom the totals will lack.
    lost = body.index[undated][(body[undated] != "").sum(axis=1) > 1]
    if len(lost):
        notes.append(_("Rows without a date are left out: {rows}.").format(rows=listed(lost)))
    dates = dates[~undated]
    weekly = len(days := np.unique(dates)) > 1 and not (np.diff(days).astype(int) % 7).any()
    weeks = order in ("iso", "mmwr")
    if weekly and not weeks and mentions(used[0], "start"):
        dates, weeks = dates + 6, True
        notes.append(
            _("'{column}' gives each week's first day; weeks are dated by their last.").format(
                column=used[0]
            )
        )
    firsts = _firsts(dates, weeks)
    return Table(cells[~undated], dates, title, " + ".join(used), candidates, order, notes, firsts)
