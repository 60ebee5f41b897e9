"""Decides which columns hold which series, and which name the region."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped, sample
from seirlab.data.reading.line_lists import is_line_list
from seirlab.data.reading.numbers import is_blank, is_number, is_numeric
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.tables import Table, find_column
from seirlab.data.reading.words import is_just, kind_in, meaning, mentions
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.text import _, listed

ROWS = "#"  # in a line list, the count is the number of rows
_LEVELS = ("continent", "country", "state", "province")  # any other kind of region is finer
_NOT_A_PLACE = ("not_counts", "date", "year", "month", "week", "population", "person", "region")


@dataclass(frozen=True)
class Source:
    """A column of counts."""

    column: str
    series: str
    kind: str = ""  # as its header has it
    region: str = ""  # in a table that is wide by region


def spread_by_label(table: Table) -> Table:
    """Pivot a column of values, whose series another column names, to a column a series."""
    cells = table.cells
    numeric = [
        name for name in cells if is_numeric(cells[name]) and not mentions(str(name), "not_counts")
    ]
    unnamed = [str(name) for name in numeric if not meaning(str(name))]
    # Of a running total and its new count, the total is used.
    stated = [name for kind in ("cumulative", "new") for name in unnamed if kind_in(name) == kind]
    only = (
        numeric[0] if len(numeric) == 1 else stated[0] if len(stated) == len(numeric) > 1 else None
    )
    values = EVERY_COLUMN if EVERY_COLUMN in cells else only
    kind = f" {kind_in(str(values))}".rstrip()
    for name in (name for name in cells if values and cells[name].nunique() <= 50):
        codes, texts = distinct(cells[name])
        if any(mentions(text, "no_case") for text in texts) and mentions(str(name), "result"):
            continue  # "Positive" and "Negative" describe people
        named = sum(bool(meaning(text)) for text in texts)
        if name != values and named and 2 * named >= len(texts):
            column = cells[values].to_numpy(dtype=object)
            labels = np.array(texts, dtype=object)[codes]
            parts = {
                text + kind: pd.Categorical(np.where(labels == text, column, ""))
                for text in filter(None, texts)
            }
            return replace(
                table, cells=cells.drop(columns=list({name, values, *stated})).assign(**parts)
            )
    return table


def region_columns(table: Table, options: ReadOptions) -> list[str]:
    """The columns that name each row's region, the coarsest first."""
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

    return sorted(found, key=lambda name: (_level(cells, name, found), cells[name].nunique()))


def _level(cells: pd.DataFrame, name: str, places: list[str]) -> int:
    level = next((n for n, topic in enumerate(_LEVELS) if mentions(name, topic)), len(_LEVELS))
    country = next((place for place in places if mentions(place, "country")), None)
    if country not in (None, name):
        # A "region" may be a group of countries.
        pairs = cells[[country, name]].drop_duplicates()
        shared = pairs[name][pairs[name].duplicated()]
        if pairs[country].is_unique and not all(map(is_blank, mapped(shared, str))):
            return -1
    return level


def filled_down(table: Table, regions: list[str]) -> Table:
    """Copy a region's name into the blank cells below it, as merged cells leave them."""
    for name in regions if EVERY_COLUMN not in table.cells else ():
        labels = pd.Series(mapped(table.cells[name], str), table.cells.index)
        written = labels[labels != ""]
        if labels.iloc[0] and written.is_unique and 2 * len(written) <= len(labels):
            table.notes.append(
                _("Blank cells in '{column}' take the name above them.").format(column=name)
            )
            filled = labels.where(labels != "").ffill().astype("category")
            table = replace(table, cells=table.cells.assign(**{name: filled}))
    return table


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
                if not options.columns and (not sources or series == "deaths"):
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


def _check_qualified(
    table: Table, sources: list[Source], others: list[str], options: ReadOptions
) -> None:
    """Ask or warn about a header such as "Imported cases", which may be only a part."""
    for source in sources:
        found = meaning(source.column)
        if found and found.rest and not source.region and source.series not in options.columns:
            if totals := [name for name in others if is_just(name, "total")]:
                message = _("More than one column could be {series}: {columns}.")
                choices = [source.column, *totals]
                raise _asked_for(
                    source.series,
                    choices,
                    message.format(series=source.series, columns=listed(choices)),
                )
            text = _("'{column}' is taken as {series}, though it also says '{rest}'. Check that.")
            table.notes.append(
                text.format(column=source.column, series=source.series, rest=found.rest)
            )


def _without_rolling_sums(table: Table, numeric: list[str], options: ReadOptions) -> list[str]:
    """Drop weekly sums on daily rows, since adding them would count each case seven times."""
    if np.median(np.diff(np.unique(table.dates)).astype(int).tolist() or [7]) >= 4:
        return numeric
    rolling = [name for name in numeric if mentions(name, "week") and meaning(name)]
    if unasked := [name for name in rolling if name not in options.columns.values()]:
        text = _("Weekly sums on daily rows are left out: {columns}.")
        table.notes.append(text.format(columns=listed(unasked)))
    return [name for name in numeric if name not in rolling]


def find_sources(
    table: Table, regions: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    """Choose the columns of counts. `hints`, such as the file's name, may name the series."""
    cells = table.cells
    if EVERY_COLUMN in cells:
        return _unnamed(table, [EVERY_COLUMN], options, hints)
    numeric = [str(name) for name in cells if name not in regions and is_numeric(cells[name])]
    others = [
        n for n in numeric if not meaning(n) and not any(mentions(n, t) for t in _NOT_A_PLACE)
    ]
    if not options.columns and is_line_list(table, numeric, others):
        return [Source(ROWS, "confirmed", "new")]
    numeric = _without_rolling_sums(table, numeric, options)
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
        _check_qualified(table, sources, others, options)
        if unused := [name for name in others if all(name != source.column for source in sources)]:
            table.notes.append(
                _("Numbers that were not used: {columns}.").format(columns=listed(unused))
            )
        return sources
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
