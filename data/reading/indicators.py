"""Long tables, in which one column holds the values and another says what each of them is."""

from dataclasses import replace

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.filters import narrowed
from seirlab.data.reading.numbers import is_numeric
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, is_label, kind_in, meaning, mentions
from seirlab.models.observations.choosing import matching

OWNER = "\0"  # after `spread_by_label`: the column to which each row belongs
_MOST_INDICATORS = 50


def _value_columns(table: Table) -> list[str]:
    """The one column of values. Where a running total has its new count beside it, both."""
    cells = table.cells
    if EVERY_COLUMN in cells:
        return [EVERY_COLUMN]
    numeric = [str(name) for name in cells if is_numeric(cells[name])]
    numeric = [name for name in numeric if meaning(name) or not is_label(name)]
    unnamed = [name for name in numeric if not meaning(name)]
    stated = [name for kind in ("cumulative", "new") for name in unnamed if kind_in(name) == kind]
    return numeric if len(numeric) == 1 else stated if len(stated) == len(numeric) else []


def _names_series(header: str, labels: list[str]) -> bool:
    if mentions(header, "result") and any(mentions(text, "no_case") for text in labels):
        return False  # "Positive" and "Negative" describe people
    if mentions(header, "disease") and not mentions(header, "indicator"):
        return False  # "RSV infection" is a disease
    if mentions(header, "definition"):
        return False  # "Probable" says how the cases of those years were counted
    named = sum(bool(meaning(text)) for text in labels)
    return named > 0 and (2 * named >= len(labels) or mentions(header, "indicator"))


def _origins(header: str, labels: list[str]) -> list[str]:
    """Whether each label stands for imported or for local cases; empty unless all do."""
    found = meaning(header)
    if found and found.series == "imported" and any(is_just(text, "yes") for text in labels):
        topics = {"no": "local", "yes": "imported"}
    else:
        topics = {"local": "local", "imported": "imported"}
    says = is_just if "yes" in topics else mentions
    origins = [next((topics[key] for key in topics if says(text, key)), "") for text in labels]
    return origins if sorted(origins) == ["imported", "local"] else []


def _by_origin(table: Table, places: list[str], options: ReadOptions) -> Table | None:
    """Put the rows of local and of imported cases side by side, so that they can be added."""
    cells = table.cells
    for name in (str(name) for name in cells if name not in places and cells[name].nunique() == 2):
        codes, labels = distinct(cells[name])
        if not (origins := _origins(name, labels)) or matching(name, options.where):
            continue
        rest = replace(table, cells=cells.drop(columns=name))
        values = _value_columns(rest)
        if not values or values == [EVERY_COLUMN] or matching(values[0], options.columns.values()):
            continue
        if (found := meaning(values[0])) and found.series != "confirmed":
            continue
        kept = [n for n in rest.cells if n not in values and not mentions(str(n), "level")]
        keys = [table.dates, table.firsts, *(cells[each] for each in kept)]
        keys += [] if table.reported is None else [table.reported]
        key = pd.Series(codes, cells.index).groupby(keys, observed=True, dropna=False, sort=False)
        pair = key.ngroup().to_numpy()
        # A repeated row stays a row of its own, to be judged with the other repeats.
        repeat = pd.Series(pair).groupby([pair, codes]).cumcount().to_numpy()
        pair = pd.factorize(pair + repeat * len(pair))[0]
        sides = np.full((2, pair.max() + 1), "", dtype=object)
        sides[codes, pair] = cells[values[0]].to_numpy(dtype=object)
        kind = f" {kind_in(values[0])}".rstrip()
        parts = {own + kind: pd.Categorical(side) for own, side in zip(origins, sides, strict=True)}
        paired = rest.rows(~pd.Series(pair).duplicated())
        return replace(paired, cells=paired.cells[kept].assign(**parts))
    return None


def spread_by_label(table: Table, places: list[str], options: ReadOptions) -> Table:
    """Pivot a column of values, whose series another column names, to a column a series."""
    if paired := _by_origin(table, places, options):
        return paired
    values = _value_columns(table)
    if not values:
        return table
    named = set(options.columns.values()) - {EVERY_COLUMN}
    for name in (str(name) for name in table.cells if name not in (*values, *places)):
        if table.cells[name].nunique() > _MOST_INDICATORS:
            continue
        if not _names_series(name, distinct(table.cells[name])[1]):
            continue
        if any(matching(each, values) for each in named):
            return table  # the user has said what the values are
        table = narrowed(table, options, name)
        codes, labels = distinct(table.cells[name])
        if not _names_series(name, labels):
            return table
        kind = f" {kind_in(values[0])}".rstrip()
        owners = np.array([text and text + kind for text in labels], dtype=object)
        cells, texts = pd.factorize(np.append("", table.cells[values[0]].to_numpy(dtype=object)))
        parts = {
            owner: pd.Categorical.from_codes(
                np.where((owners == owner)[codes], cells[1:], 0), pd.Index(texts)
            )
            for owner in filter(None, owners)
        }
        parts[OWNER] = pd.Categorical(owners[codes])
        return replace(table, cells=table.cells.drop(columns=[name, *values]).assign(**parts))
    return table


def holds_levels(table: Table) -> bool:
    """Whether a column of indicators says that every value is a rate or the like."""
    names = (name for name in table.cells if mentions(str(name), "indicator"))
    labels = (distinct(table.cells[name])[1] for name in names)
    return any(all(mentions(label, "level") for label in own) for own in labels)
