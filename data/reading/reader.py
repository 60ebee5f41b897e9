"""Reads a whole file into a table of observations: every sheet, every region, every disease."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from seirlab.data.reading.columns import ROWS
from seirlab.data.reading.headers import dated_cells, split_header
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.layouts import Layout, find_layout
from seirlab.data.reading.observing import observations_of
from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.sheets import Sheet
from seirlab.data.reading.sources import load_sheets
from seirlab.data.reading.tables import find_table
from seirlab.data.reading.words import mentions
from seirlab.models.observations.joining import joined, unlikeness
from seirlab.models.observations.table import Observations
from seirlab.models.support.errors import InputError, QuestionError, unknown
from seirlab.models.support.notes import as_grave_as, gravest_first
from seirlab.models.support.text import _, listed


@dataclass(frozen=True)
class SheetSummary:
    """How one sheet was read."""

    sheet: str
    encoding: str
    date_column: str
    date_columns: list[str]
    date_order: str
    region_columns: list[str]
    columns: list[str]
    series: dict[str, tuple[str, str]]  # the column, and `new`, `cumulative` or nothing


@dataclass(frozen=True)
class Reading:
    """What a file holds, with notes on how it was read, gravest first."""

    observations: Observations
    sheets: list[SheetSummary]
    notes: list[str]


def _own_words(layout: Layout, sheet: str, file_name: str) -> list[str]:
    """A label that all rows share, the headers of the counts, the title, the sheet and the file."""
    cells = layout.table.cells
    shared = [
        str(cells[name].iloc[0])
        for name in cells
        if len(cells) > 1
        and (mentions(str(name), "disease") or mentions(str(name), "indicator"))
        and cells[name].nunique() == 1
    ]
    headers = [each.column for each in layout.sources if each.column not in (ROWS, EVERY_COLUMN)]
    title = "" if layout.lists_cases else layout.table.title  # which could be about a person
    texts = (", ".join(shared), ", ".join(headers), title, sheet, file_name)
    return [text[:1000] for text in texts if text]


def _read_sheet(sheet: Sheet, options: ReadOptions, file_name: str) -> Reading:
    options = options.model_copy(update={"from_1904": sheet.from_1904})
    table = find_table(sheet, options)
    layout = find_layout(table, options, [sheet.name, table.title, Path(file_name).stem])
    found = observations_of(layout, options, sheet.delimiter)
    found = replace(
        found, about=found.about.replace(words=_own_words(layout, sheet.name, file_name))
    )
    tally = Counter(each.series for each in layout.sources)
    series = {
        each.series: (
            EVERY_COLUMN
            if tally[each.series] > 1
            else " + ".join(filter(None, [each.column, each.plus])),
            found.about.kind(each.series),
        )
        for each in layout.sources
    }
    columns = [
        str(name) for name in dict.fromkeys([*layout.table.cells, *table.cells]) if name != OWNER
    ]
    dates = (table.date_column, table.date_columns, table.date_order)
    summary = SheetSummary(sheet.name, sheet.encoding, *dates, layout.places, columns, series)
    prefix = f"{sheet.name}: " if sheet.name else ""
    notes = [as_grave_as(note, prefix + note) for note in dict.fromkeys(table.notes)]
    return Reading(found, [summary], notes)


def _merged(readings: list[Reading]) -> Reading:
    """Join the readings of several sheets, and ask if they overlap or are not alike."""
    if len(readings) == 1:
        return readings[0]
    names = {each.sheets[0].sheet: each.sheets[0].sheet for each in readings}
    seen: dict[tuple[str, str], str] = {}
    for each, name in zip(readings, names, strict=True):
        rows = each.observations.rows.dropna(subset="value")
        for region, series in rows[["region", "series"]].drop_duplicates().to_numpy():
            if (first := seen.setdefault((region, series), name)) != name:
                text = _("The sheets '{first}' and '{second}' both hold {series}.")
                raise QuestionError(
                    text.format(first=first, second=name, series=series), "sheet", names
                )
    tables = [each.observations for each in readings]
    if unlikeness(tables):
        text = _("The sheets are laid out differently, so they are read one at a time: {names}.")
        raise QuestionError(text.format(names=listed(names)), "sheet", names)
    notes = [note for each in readings for note in each.notes]
    return Reading(joined(tables), [each.sheets[0] for each in readings], notes)


def layout_key(sheets: list[Sheet]) -> str:
    """A hash of the headers without their numbers, which next week's export shares."""
    headers = []
    for sheet in (each for each in sheets if not each.hidden):
        with suppress(InputError):
            header = split_header(replace(sheet, cells=sheet.cells.iloc[:100]))[1]
            dated = set(dated_cells(header))
            headers.append([re.sub(r"\d", "", c) for at, c in enumerate(header) if at not in dated])
    return hashlib.sha256(repr(headers).encode()).hexdigest()[:16]


def read_sheets(sheets: list[Sheet], options: ReadOptions, file_name: str) -> Reading:
    """Sheets that are hidden or have no counts are left out with a note."""
    hidden = {sheet.name: sheet.name for sheet in sheets if sheet.hidden and options.sheet is None}
    if options.sheet is not None:
        names = [sheet.name for sheet in sheets]
        if options.sheet not in names:
            raise unknown(_("sheet"), options.sheet, names)
        sheets = [sheets[names.index(options.sheet)]]
    readings, skipped = [], {}
    for sheet in (each for each in sheets if each.name not in hidden):
        try:
            readings.append(_read_sheet(sheet, options, file_name))
        except (NoTableError, QuestionError) as error:
            if isinstance(error, QuestionError) and error.option not in (
                "columns",
                "series",
                "value_column",
            ):
                raise
            skipped[sheet.name] = error
    if not readings:
        if hidden and all(isinstance(error, NoTableError) for error in skipped.values()):
            text = _("No visible sheet holds dated counts. These sheets are hidden: {names}.")
            raise QuestionError(text.format(names=listed(hidden)), "sheet", hidden)
        raise min(skipped.values(), key=lambda error: isinstance(error, NoTableError))
    reading = _merged(readings)
    if skipped:
        reading.notes.append(
            _("These sheets were not read: {names}.").format(names=listed(skipped))
        )
    if hidden:
        reading.notes.append(_("Hidden sheets are not read: {names}.").format(names=listed(hidden)))
    reading.notes[:] = gravest_first(reading.notes)
    return reading


def _makes_no_difference(
    encodings: Iterable[str], content: bytes, options: ReadOptions, file_name: str
) -> bool:
    """Whether the file gives the same counts and labels in each of these encodings."""
    # The file's own words, such as its title, only serve to propose a disease.
    tables = (
        replace(table, about=table.about.replace(words=()))
        for each in encodings
        for table in [read_sheets(load_sheets(content, each), options, file_name).observations]
    )
    try:
        first = next(tables)
        return all(each.about == first.about and each.rows.equals(first.rows) for each in tables)
    except InputError:
        return False


def sheets_of(content: bytes, options: ReadOptions, file_name: str) -> list[Sheet]:
    """A file's sheets. An unclear encoding is asked about only if the answer matters."""
    try:
        return load_sheets(content, options.encoding, options.sheet)
    except QuestionError as question:
        offered = list(question.choices) if question.option == "encoding" else []
        # A lone choice has no rival that would show whether a name depends on it.
        if len(offered) < 2 or not _makes_no_difference(offered, content, options, file_name):
            raise
        return load_sheets(content, offered[0])


def read(content: bytes, options: ReadOptions | None = None, file_name: str = "") -> Reading:
    """Read a CSV file or workbook. `select` then makes counts from its observations.

    Raises `QuestionError` where the file is ambiguous, and `InputError` where it is faulty.
    """
    options = options or ReadOptions()
    return read_sheets(sheets_of(content, options, file_name), options, file_name)
