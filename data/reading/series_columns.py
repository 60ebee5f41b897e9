"""Decides which columns hold which series."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped
from seirlab.data.reading.columns import (
    Source,
    check_qualified,
    detected_sources,
    given_sources,
    which_column,
    with_imported,
)
from seirlab.data.reading.date_columns import find_column
from seirlab.data.reading.dimensions import role_of
from seirlab.data.reading.indicators import OWNER, holds_levels
from seirlab.data.reading.numbers import is_number, is_numeric
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.reading.parts import meanings, role_of_parts, without_derived
from seirlab.data.reading.tables import Table
from seirlab.data.reading.unnamed import (
    are_diseases,
    unexplained_sources,
    unnamed_sources,
    what_are,
)
from seirlab.data.reading.words import is_label, meaning, mentions
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL
from seirlab.models.support.notes import Doubt, Remark
from seirlab.models.support.text import _, listed


def _totals(cells: pd.DataFrame, names: list[str]) -> Any:
    def whole(text: str) -> float:
        digits = "".join(filter(str.isdecimal, text))
        return float(digits[:15]) if digits and is_number(text) else 0.0

    return sum(mapped(cells[name], whole, float) for name in names)


def _without_rolling_sums(table: Table, numeric: list[str], options: ReadOptions) -> list[str]:
    """Drop weekly sums on daily rows, since adding them would count each case seven times."""
    if np.median(np.diff(np.unique(table.dates)).astype(int).tolist() or [7]) >= 4:
        return numeric
    for series, name in options.columns.items():
        sums = mentions(name, "rolling") or mentions(name, "week")
        if series in CUMULATIVE and sums and not mentions(name, "average"):
            text = _(
                "Each case may be counted several times, because '{column}' seems to "
                "hold sums over several days while the rows are daily. Check that "
                "column."
            )
            table.notes.append(Doubt(text.format(column=name)))
    rolling = [name for name in numeric if mentions(name, "week") and meaning(name)]
    if unasked := [name for name in rolling if name not in options.columns.values()]:
        text = _(
            "These columns are left out, because they hold weekly sums on daily rows: {columns}."
        )
        table.notes.append(text.format(columns=listed(unasked)))
    return [name for name in numeric if name not in rolling]


def numeric_columns(table: Table, labels: list[str]) -> tuple[list[str], list[str]]:
    """The columns that might hold values, and those of them whose headers say nothing.

    `labels` are the columns that are known to name regions or groups, or to mark rows.
    """
    cells = table.cells
    numeric = [str(name) for name in cells if name not in (*labels, OWNER)]
    numeric = without_derived(
        [n for n in numeric if is_numeric(cells[n]) and (cells[n] != "").any()]
    )
    return numeric, [name for name in numeric if not meaning(name) and not is_label(name)]


def _level_by_unit(table: Table, named: list[str], others: list[str]) -> Source | None:
    """The "cases" whose unit, in another column, is a rate."""
    described = OWNER in table.cells or (len(named) == 1 and not others)
    if not (named and described and holds_levels(table)):
        return None
    if len(named) > 1:
        raise which_column(LEVEL, named)
    return Source(named[0], LEVEL)


def find_sources(
    table: Table, regions: list[str], labels: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    """Choose the columns of counts. `hints`, such as the file's name, may name the series."""
    cells = table.cells
    if EVERY_COLUMN in cells:
        levels = holds_levels(table) and not options.columns
        return (
            [Source(EVERY_COLUMN, LEVEL)]
            if levels
            else unnamed_sources(table, [EVERY_COLUMN], options, hints)
        )
    if options.value_column and not options.columns:
        raise what_are([find_column(options.value_column, cells)])
    numeric, others = numeric_columns(table, [*regions, *labels])
    numeric = _without_rolling_sums(table, numeric, options)
    every = EVERY_COLUMN in options.columns.values()
    cases = [
        n for n in numeric if (found := meaning(n)) and found.series == "confirmed" and found.rest
    ]
    unsaid = all(name in others or name in cases or not meaning(name) for name in numeric)
    if (every or not options.columns) and unsaid and are_diseases(others):
        return unnamed_sources(
            table, [n for n in numeric if n in (*others, *cases)], options, hints
        )
    if every and (others or cases):
        if others:
            return unnamed_sources(table, others, options, hints)
        options = options.replace(
            columns={k: v for k, v in options.columns.items() if v != EVERY_COLUMN}
        )
    named = meanings(numeric)
    if not options.columns and (level := _level_by_unit(table, list(named), others)):
        return [level]
    role = role_of_parts(
        named, bool(regions), any(cells[n].nunique() > 1 for n in regions), options, every
    )
    sources = given_sources(cells, named, role, options)
    if parts := {each.part for each in sources if role == "disease"}:
        named = {name: found for name, found in named.items() if found.rest in parts}
    sources += detected_sources(named, role, options, table.notes)
    if len(sources) == 1 and len(others) > 1 and not regions and not options.columns:
        total, sums = _totals(cells, [sources[0].column]), _totals(cells, others)
        if np.mean(total == sums) > 0.9:  # the named column is the sum of the others
            role = role_of(others)
            return [*sources, *(replace(sources[0], column=n, part=n, role=role) for n in others)]
    if not sources:
        return unexplained_sources(table, numeric, others, options, hints)
    sources = with_imported(cells, sources, numeric, options)
    check_qualified(table, sources, others, options)
    if unused := [name for name in others if all(name != source.column for source in sources)]:
        table.notes.append(
            Remark(_("These columns of numbers were not used: {columns}.")).format(
                columns=listed(unused)
            )
        )
    return sources
