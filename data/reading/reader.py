"""Reads a whole file: every sheet, every region."""

import difflib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from data.reading import counts
from data.reading.cells import listed
from data.reading.columns import ROWS, Source, find_sources, region_columns, spread_by_label
from data.reading.options import EVERY_COLUMN, NoTableError, QuestionError, ReadOptions
from data.reading.sources import MAX_BYTES, Sheet, load_sheets, too_large
from data.reading.tables import Table, find_table
from models.core.dataset import CUMULATIVE, MAX_DAYS, Dataset
from models.core.errors import InputError, unknown
from models.core.text import _


@dataclass(frozen=True)
class Understood:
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
    counts: pd.DataFrame  # date, region, series, value, after_gap
    regions: list[str]  # all that can be asked for
    sheets: list[Understood]
    notes: list[str] = field(default_factory=list)
    populations: dict[str, float] = field(default_factory=dict)

    def only_region(self) -> str:
        """The region that was read; if there are several, a question."""
        found = self.counts["region"].unique().tolist()
        if len(found) > 1 and "" not in found:
            raise _region_question(
                _("The file has several regions: {names}.").format(names=listed(found)),
                self.regions,
            )
        return "" if "" in found else str(found[0])

    def dataset(self, name: str, region: str | None = None) -> Dataset:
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


def _chosen_regions(regions: counts.Regions, wanted: str | None) -> tuple[list[int] | None, str]:
    """The regions to keep, and the name of the larger area that they add up to, if any."""
    if wanted is None:
        return None, ""
    exact = [code for code, name in enumerate(regions.names) if name == wanted]
    own = exact or [
        code for code, name in enumerate(regions.names) if counts.same_name(name, wanted)
    ]
    parent = next((name for name in regions.parents if counts.same_name(name, wanted)), "")
    return (own, "") if own or not parent else (regions.parents[parent], parent)


def _added_up(values: "pd.Series[float]", kind: str) -> "pd.Series[float]":
    """Parts of a larger area. A total is known on the days when each part that has begun is."""
    parts = values.unstack("region")
    complete = (parts.notna() | parts.ffill().isna()).all(axis=1)
    total = parts.sum(axis=1) if kind == "new" else parts[complete].sum(axis=1)
    whole: pd.Series[float] = pd.concat({0: total}, names=["region"])
    return whole


def _kinds(
    table: Table, columns: dict[Source, pd.DataFrame], options: ReadOptions
) -> dict[str, str]:
    """One decision for each series, from all its columns and regions."""
    groups, _totals = counts.strata(table)
    evidence = {}
    for series in dict.fromkeys(source.series for source in columns):
        own = [(source, rows) for source, rows in columns.items() if source.series == series]
        rows = pd.concat(
            [r if len(own) == 1 else r.assign(region=i) for i, (_source, r) in enumerate(own)]
        )
        if series in CUMULATIVE:
            evidence[series] = own[0][0], counts.kind_shown(rows, groups), not rows["value"].any()
    given: dict[str, str] = {series: kind for series, kind in options.kinds.items()}  # noqa: C416
    settled = {
        series: given.get(series)
        or (source.kind if source.kind in ("new", "cumulative") else shown[0] * shown[1])
        for series, (source, shown, _zero) in evidence.items()
    }
    return {
        series: given.get(series)
        or counts.decide_kind(
            source, shown, {k for s, k in settled.items() if s != series and k}, zero
        )
        for series, (source, shown, zero) in evidence.items()
    }


def _read_sheet(sheet: Sheet, options: ReadOptions, file_name: str) -> Reading:
    table = spread_by_label(find_table(sheet, options))
    place_columns = region_columns(table, options)
    sources = find_sources(
        table, place_columns, options, [sheet.name, table.title, Path(file_name).stem]
    )
    regions = counts.name_regions(table, place_columns)
    available = [*regions.names, *regions.parents, *(source.region for source in sources)]
    if (
        sources[0].column == ROWS and options.region is None
    ):  # a list of cases is counted as a whole
        regions = counts.name_regions(table, [])
    columns = {s: counts.read_column(table, s, regions, options, sheet.delimiter) for s in sources}
    kinds = _kinds(table, columns, options)
    kept, parent = _chosen_regions(regions, options.region)
    frames, shown = [], {}
    for source, rows in columns.items():
        kind, names = kinds.get(source.series, ""), np.array(regions.names, dtype=object)
        wide = sum(other.series == source.series for other in sources) > 1
        shown[source.series] = (EVERY_COLUMN if wide else source.column, kind)
        # A column named for the region asked for is that region, even if nothing else says so.
        by_column = (
            options.region and not place_columns and counts.same_name(source.column, options.region)
        )
        if source.region or by_column:
            names = np.array([source.region or source.column] * len(names), dtype=object)
            if options.region is not None and not counts.same_name(names[0], options.region):
                continue
        selected = (
            rows if kept is None or source.region or by_column else rows[rows["region"].isin(kept)]
        )
        if not selected.empty:
            values = counts.one_a_day(selected, table, source, kind, options)
            frame = counts.as_series(_added_up(values, kind) if parent else values, source, kind)
            frames.append(
                frame.assign(region=parent or names[frame["region"]], series=source.series)
            )
    sizes = counts.populations(table, regions)
    populations = {regions.names[code]: size for code, size in sizes.items()}
    if parent and kept:
        table.notes.append(
            _("{area} is the sum of {count} regions.").format(area=parent, count=len(kept))
        )
        populations |= (
            {parent: sum(sizes[code] for code in kept)} if sizes.keys() >= set(kept) else {}
        )
    understood = Understood(
        sheet.name,
        sheet.encoding,
        table.date_column,
        table.date_columns,
        table.date_order,
        place_columns,
        [str(name) for name in table.cells],
        shown,
    )
    notes = [f"{sheet.name}: {note}" if sheet.name else note for note in dict.fromkeys(table.notes)]
    found = (
        pd.concat(frames) if frames else pd.DataFrame(columns=["date", "region", "series", "value"])
    )
    return Reading(found, list(dict.fromkeys(available)), [understood], notes, populations)


def _merged(readings: list[Reading]) -> Reading:
    """Sheets may hold different series or regions. Two that hold the same are a question."""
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
    """Raises `QuestionError` where the file is ambiguous, and `InputError` where it is faulty."""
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
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large()
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    return read(content, options, path.name)
