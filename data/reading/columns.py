"""Decides which columns hold which series, and which name the region."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from data.reading.cells import distinct, listed, mapped, sample
from data.reading.numbers import is_blank, is_number, is_numeric
from data.reading.options import EVERY_COLUMN, NO_COLUMN, NoTableError, QuestionError, ReadOptions
from data.reading.tables import Table, find_column
from data.reading.words import is_just, kind_in, meaning, mentions
from models.core.dataset import SERIES_LABELS
from models.core.text import _

ROWS = "#"  # in a line list, the count is the number of rows
_NOT_A_PLACE = ("not_counts", "date", "year", "month", "week", "population", "person", "region")


@dataclass(frozen=True)
class Source:
    """A column of counts."""

    column: str
    series: str
    kind: str = ""  # as its header has it
    region: str = ""  # in a table that is wide by region


def spread_by_label(table: Table) -> Table:
    """One column of values, with another that names their series, becomes a column for each."""
    cells = table.cells
    numeric = [
        name for name in cells if is_numeric(cells[name]) and not mentions(str(name), "not_counts")
    ]
    values = EVERY_COLUMN if EVERY_COLUMN in cells else numeric[0] if len(numeric) == 1 else None
    for name in (name for name in cells if values and cells[name].nunique() <= 50):
        codes, texts = distinct(cells[name])
        named = sum(bool(meaning(text)) for text in texts)
        if name != values and named and 2 * named >= len(texts):
            column = cells[values].to_numpy(dtype=object)
            labels = np.array(texts, dtype=object)[codes]
            parts = {
                text: pd.Categorical(np.where(labels == text, column, ""))
                for text in filter(None, texts)
            }
            return replace(table, cells=cells.drop(columns=[name, values]).assign(**parts))
    return table


def region_columns(table: Table, options: ReadOptions) -> list[str]:
    """The finest first."""
    cells = table.cells
    if options.region_column:
        return (
            []
            if options.region_column == NO_COLUMN
            else [find_column(options.region_column, cells)]
        )
    filled = [
        str(name) for name in cells if any(not is_blank(cell) for cell in sample(cells[name], 50))
    ]
    places = [name for name in filled if mentions(name, "region") and not meaning(name)]
    places = [name for name in places if not mentions(name, "population")]
    names = [name for name in places if not mentions(name, "code") and not is_numeric(cells[name])]
    found = names or [name for name in places if cells[name].nunique() > 1][:1]
    if not found and len(np.unique(table.dates)) < len(cells):
        # Dates repeat, so look for the text that tells their rows apart.
        text = (n for n in filled if not is_numeric(cells[n]) and not mentions(n, "person"))
        keys = pd.DataFrame({"date": table.dates})
        apart = (n for n in text if not keys.assign(key=distinct(cells[n])[0]).duplicated().any())
        found = [name for name in apart if 2 * cells[name].nunique() <= len(cells)][:1]
    return sorted(found, key=lambda name: -cells[name].nunique())


def _asked_for(series: str, candidates: list[str], message: str) -> QuestionError:
    return QuestionError(message, "columns", {name: name for name in candidates[:200]}, series)


def _best_of(series: str, named: dict[str, Any], has_regions: bool) -> list[Source]:
    exact = {name: found for name, found in named.items() if not found.rest}
    by_rest: dict[str, dict[str, Any]] = {}
    for name, found in named.items():
        by_rest.setdefault(found.rest, {})[name] = found
    # Cases_Guinea, Cases_Liberia…: what is left of each header is a region.
    wide = not has_regions and len(by_rest.keys() - {""}) > (2 if exact else 1)
    sources = []
    for region, group in by_rest.items() if wide else [("", exact or named)]:
        kinds = [found.kind for found in group.values()]
        # Of a running total and its daily count, the total misses nothing.
        wanted = next((k for k in ("cumulative", "total", "", "new") if k in kinds), "")
        best = [name for name, found in group.items() if found.kind == wanted]
        if len(best) > 1 or len({found.rest for found in group.values()}) > 1:
            message = _("More than one column could be {series}: {columns}.")
            raise _asked_for(
                series, list(group), message.format(series=series, columns=listed(group))
            )
        sources.append(Source(best[0], series, wanted, region))
    return sources


def _series_named(hints: list[str]) -> tuple[str, str] | None:
    for hint in hints:
        series = [name for name in SERIES_LABELS if mentions(hint, name)]
        series = (
            [name for name in series if name != "confirmed"]
            if len(series) > 1 and len(hint) < 60 and not mentions(hint, "and")
            else series
        )
        if len(series) == 1:
            return series[0], kind_in(hint)
    return None


def _totals(cells: pd.DataFrame, names: list[str]) -> Any:
    def whole(text: str) -> float:
        digits = "".join(filter(str.isdecimal, text))
        return float(digits[:15]) if digits and is_number(text) else 0.0

    return sum(mapped(cells[name], whole, float) for name in names)


def _unnamed(
    table: Table, others: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    """Columns whose headers are dates or regions, so that the series has to come from elsewhere."""
    given = [series for series, column in options.columns.items() if column != NO_COLUMN]
    found = (given[0], "") if given else _series_named(hints)
    if found is None:
        what = {name: _(label) for name, label in SERIES_LABELS.items()}
        raise QuestionError(
            _("Nothing says what these numbers count: {columns}.").format(
                columns=listed(others) if others != [EVERY_COLUMN] else _("the columns of dates")
            ),
            "series",
            what,
        )
    if not given:
        table.notes.append(
            _(
                "The counts are taken to be {series}, by the name of the file or sheet or by its "
                "title."
            ).format(series=found[0])
        )
    return [
        Source(name, *found, "" if name == EVERY_COLUMN or is_just(name, "total") else name)
        for name in others
    ]


def _detected(
    cells: pd.DataFrame,
    numeric: list[str],
    has_regions: bool,
    options: ReadOptions,
    notes: list[str],
) -> list[Source]:
    named = {
        name: found
        for name in numeric
        if (found := meaning(name)) and name not in options.columns.values()
    }
    sources = []
    for series in SERIES_LABELS:
        own = {name: found for name, found in named.items() if found.series == series}
        if own and series not in options.columns:
            try:
                sources += _best_of(series, own, has_regions)
            except QuestionError as question:
                if not options.columns:
                    raise
                notes.append(f"{question} " + _("It is left out."))
    return sources


def _given(cells: pd.DataFrame, has_regions: bool, options: ReadOptions) -> list[Source]:
    sources = []
    for series, wanted in options.columns.items():
        if wanted not in (NO_COLUMN, EVERY_COLUMN):
            name = ROWS if wanted == ROWS else find_column(wanted, cells)
            found = meaning(name)
            kin = [
                m
                for other in cells
                if found and (m := meaning(str(other))) and m.series == found.series and m.rest
            ]
            region = found.rest if found and len(kin) > 1 and not has_regions else ""
            sources.append(Source(name, series, "new" if name == ROWS else kind_in(name), region))
    return sources


def find_sources(
    table: Table, regions: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    cells = table.cells
    if EVERY_COLUMN in cells:
        return _unnamed(table, [EVERY_COLUMN], options, hints)
    numeric = [str(name) for name in cells if name not in regions and is_numeric(cells[name])]
    others = [
        n for n in numeric if not meaning(n) and not any(mentions(n, t) for t in _NOT_A_PLACE)
    ]
    has_regions = any(cells[name].nunique() > 1 for name in regions)
    sources = _given(cells, has_regions, options) + _detected(
        cells, numeric, has_regions, options, table.notes
    )
    repeats = len(np.unique(table.dates)) < len(cells)
    if EVERY_COLUMN in options.columns.values() and others:
        return _unnamed(table, others, options, hints)
    if len(sources) == 1 and len(others) > 1 and not regions and not options.columns:
        total, parts = _totals(cells, [sources[0].column]), _totals(cells, others)
        if np.mean(total == parts) > 0.9:  # the named column is the sum of the others: regions
            return [*sources, *(replace(sources[0], column=name, region=name) for name in others)]
    if sources:
        if unused := [name for name in others if all(name != source.column for source in sources)]:
            table.notes.append(
                _("Numbers that were not used: {columns}.").format(columns=listed(unused))
            )
        return sources
    about_people = any(mentions(str(name), "person") for name in cells)
    if (
        repeats
        and not others
        and (
            about_people
            or not numeric
            or len(numeric) == len([n for n in numeric if mentions(n, "code")])
        )
    ):
        return [Source(ROWS, "confirmed", "new")]
    if not others:
        raise NoTableError(
            _("No column of counts was found among {columns}.").format(columns=listed(cells, 12))
        )
    if len(others) > 1 and not repeats and not any(mentions(str(name), "region") for name in cells):
        return _unnamed(table, others, options, hints)
    message = _("No header names a series. Which column holds the cases: {columns}?")
    question = _asked_for("confirmed", others, message.format(columns=listed(others, 12)))
    if repeats:
        question.choices[ROWS] = _("None: each row is one case")
    raise question
