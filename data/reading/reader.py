"""Reads a whole file: every sheet, every region."""

import difflib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.columns import (
    ROWS,
    Source,
    filled_down,
    find_sources,
    region_columns,
    spread_by_label,
)
from seirlab.data.reading.counts import as_series, read_column
from seirlab.data.reading.kinds import find_kinds
from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.regions import added_up, name_regions, populations, same_name
from seirlab.data.reading.repeats import groups_of, one_a_day
from seirlab.data.reading.sources import Sheet, load_sheets, read_bytes
from seirlab.data.reading.tables import Table, find_table
from seirlab.models.observations.dataset import MAX_DAYS, Dataset
from seirlab.models.support.errors import InputError, QuestionError, unknown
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


@dataclass
class Reading:
    """The counts read from a file as a long table, with notes on how they were read."""

    counts: pd.DataFrame  # date, region, series, value, after_gap
    regions: list[str]  # all that can be asked for
    sheets: list[SheetSummary]
    notes: list[str] = field(default_factory=list)
    populations: dict[str, float] = field(default_factory=dict)

    def only_region(self) -> str:
        """The one region that was read. Raises `QuestionError` if there are several."""
        found = self.counts["region"].unique().tolist()
        if len(found) > 1 and "" not in found:
            raise _region_question(
                _("The file has several regions: {names}.").format(names=listed(found)),
                self.regions,
            )
        return "" if "" in found else str(found[0])

    def dataset(self, name: str, region: str | None = None) -> Dataset:
        """The counts of one region, which need not be named if there is only one."""
        region = self.only_region() if region is None else region
        rows = self.counts[self.counts["region"] == region]
        first, last = rows["date"].min(), rows["date"].max()
        if (last - first).days >= MAX_DAYS:
            text = _("The dates run from {first} to {last}, over {most:,} days. Is one mistyped?")
            raise InputError(text.format(first=first.date(), last=last.date(), most=MAX_DAYS))
        series, gaps = {}, {}
        for key, own in rows.groupby("series", sort=False):
            values = np.full((last - first).days + 1, None)
            values[(own["date"] - first).dt.days] = own["value"].tolist()
            series[key] = values.tolist()
            if own["after_gap"].any():
                gaps[key] = own["date"][own["after_gap"]].dt.date.tolist()
        fields = {"series": series, "after_gaps": gaps, "population": self.populations.get(region)}
        return Dataset.parse({"name": name, "start": first.date(), **fields})


def _region_question(message: str, regions: list[str]) -> QuestionError:
    return QuestionError(message, "region", {name: name for name in regions if name})


def _sheet_summary(
    sheet: Sheet, table: Table, places: list[str], sources: list[Source], kinds: dict[str, str]
) -> SheetSummary:
    tally = Counter(source.series for source in sources)
    series = {
        s.series: (EVERY_COLUMN if tally[s.series] > 1 else s.column, kinds.get(s.series, ""))
        for s in sources
    }
    dates = (table.date_column, table.date_columns, table.date_order)
    return SheetSummary(
        sheet.name, sheet.encoding, *dates, places, list(map(str, table.cells)), series
    )


def _read_sheet(sheet: Sheet, options: ReadOptions, file_name: str) -> Reading:
    table = spread_by_label(find_table(sheet, options))
    places = region_columns(table, options)
    table = filled_down(table, places)
    sources = find_sources(table, places, options, [sheet.name, table.title, Path(file_name).stem])
    values = {source: read_column(table, source, options, sheet.delimiter) for source in sources}
    regions = name_regions(table, places, values[sources[0]])
    available = [*regions.names, *regions.parents, *(source.region for source in sources)]
    if sources[0].column == ROWS and options.region is None:  # a list of cases counts as a whole
        regions = name_regions(table, [], None)
    keys = pd.DataFrame({"region": regions.codes, "date": table.dates}).reset_index(
        names="position"
    )
    columns = {source: keys.assign(value=v).dropna(subset="value") for source, v in values.items()}
    kinds = find_kinds(columns, groups_of(table), options, table.notes)
    chosen, parent = regions.chosen(options.region)
    if parent and chosen:
        table.notes.append(
            _("{area} is the sum of {count} regions.").format(area=parent, count=len(chosen))
        )
    frames = []
    for source, every in columns.items():
        # A column named for the region asked for is that region, even if nothing else says so.
        asked = not places and same_name(source.column, options.region or "")
        own, rows = source.region or source.column * asked, every
        if options.region is not None:
            rows = rows[
                [same_name(own, options.region)] * len(rows)
                if own
                else rows["region"].isin(chosen or [])
            ]
        if not rows.empty:
            kind = kinds.get(source.series, "")
            daily = one_a_day(rows, table, source, kind, options)
            frame = as_series(added_up(daily, kind) if parent else daily, source, kind)
            names = own or parent or np.array(regions.names, dtype=object)[frame["region"]]
            frames.append(frame.assign(region=names, series=source.series))
    return Reading(
        pd.concat(frames)
        if frames
        else pd.DataFrame(columns=["date", "region", "series", "value"]),
        list(dict.fromkeys(available)),
        [_sheet_summary(sheet, table, places, sources, kinds)],
        [f"{sheet.name}: {note}" if sheet.name else note for note in dict.fromkeys(table.notes)],
        populations(table, regions),
    )


def _merged(readings: list[Reading]) -> Reading:
    """Join the readings of several sheets, and ask if two hold the same series and region."""
    seen: dict[Any, str] = {}
    for reading in readings:
        for key in reading.counts[["region", "series"]].drop_duplicates().itertuples(index=False):
            name = reading.sheets[0].sheet
            if seen.setdefault(key, name) != name:
                message = _("The sheets '{first}' and '{second}' both hold {series}.")
                names = {each.sheets[0].sheet: each.sheets[0].sheet for each in readings}
                raise QuestionError(
                    message.format(first=seen[key], second=name, series=key[1]), "sheet", names
                )
    filled = [each.counts for each in readings if len(each.counts)]
    return Reading(
        pd.concat(filled, ignore_index=True) if filled else readings[0].counts,
        sorted({name for each in readings for name in each.regions}),
        [each.sheets[0] for each in readings],
        [note for each in readings for note in each.notes],
        {name: size for each in readings for name, size in each.populations.items()},
    )


def _read_sheets(sheets: list[Sheet], options: ReadOptions, file_name: str) -> Reading:
    readings, skipped = [], {}
    for sheet in sheets:
        try:
            readings.append(_read_sheet(sheet, options, file_name))
        except (NoTableError, QuestionError) as error:
            if isinstance(error, QuestionError) and error.option not in ("columns", "series"):
                raise
            skipped[sheet.name] = error
    if not readings:
        raise min(skipped.values(), key=lambda error: isinstance(error, NoTableError))
    reading = _merged(readings)
    if skipped:
        reading.notes.append(_("Sheets that were not read: {names}.").format(names=listed(skipped)))
    return reading


def read(content: bytes, options: ReadOptions | None = None, file_name: str = "") -> Reading:
    """Read the counts in a CSV file or workbook.

    Raises `QuestionError` where the file is ambiguous, and `InputError` where it is faulty.
    """
    options = options or ReadOptions()
    sheets = load_sheets(content, options.encoding)
    if options.sheet is not None:
        names = [sheet.name for sheet in sheets]
        if options.sheet not in names:
            raise unknown(_("sheet"), options.sheet, names)
        sheets = [sheets[names.index(options.sheet)]]
    reading = _read_sheets(sheets, options, file_name)
    if reading.counts.empty and options.region is not None:
        close = difflib.get_close_matches(options.region, reading.regions, 3)
        close += [name for name in reading.regions if name.startswith(f"{options.region},")]
        message = _("There are no counts for the region '{name}'. The file has: {names}.")
        names = [name for name in close or reading.regions if name]
        raise _region_question(
            message.format(name=options.region, names=listed(names, 12) or _("no regions")),
            reading.regions,
        )
    if reading.counts.empty:
        raise InputError(_("The table has no counts."))
    return reading


def read_file(path: Path, options: ReadOptions | None = None) -> Reading:
    return read(read_bytes(path), options, path.name)
