"""Line lists: tables with a row for each person. Only their count by date is ever stored."""

from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped, sample
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, meaning, mentions, plain
from seirlab.models.support.text import _


def _numbers_rows(column: "pd.Series[Any]") -> bool:
    """Whether the cells are names, or run 1, 2, 3… with few missing, as no counts do."""
    cells = sample(column, len(column) + 1)
    numbers = sorted(int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12)
    steps = np.diff(numbers)
    # So many counts in so narrow a range would not all differ.
    crowded = len(numbers) >= 30 and steps.min() > 0 and steps.mean() <= 5
    return (
        crowded or 2 * len(numbers) <= len(cells) or (steps == 1).sum() >= max(0.8 * len(steps), 1)
    )


def _is_identifier(table: Table, name: str) -> bool:
    column = table.cells[name]
    if not mentions(name, "identifier") or column.nunique() < 0.95 * len(column):
        return False
    # "Case" and "No" could head counts too.
    return not meaning(name) or _numbers_rows(column)


def is_line_list(table: Table, numeric: list[str], unnamed: list[str]) -> bool:
    """Whether each row is a person. `unnamed` are numeric columns that might hold counts."""
    cells = table.cells
    people = any(mentions(str(name), "person") for name in cells)
    identifiers = [str(name) for name in cells if _is_identifier(table, str(name))]
    if not people:  # "Case number" may be how someone heads the count
        rows = [
            name for name in identifiers if mentions(name, "case_number") or plain(name) == "case"
        ]
        repeats = len(np.unique(table.dates)) < len(cells)
        identifiers = [name for name in rows if repeats and _numbers_rows(cells[name])]

    def counts_people(name: str) -> bool:
        """Not a yes or no about one person, nor something like their days in hospital."""
        found = meaning(name)
        flags = {cell for cell in sample(cells[name]) if not is_blank(cell)} <= {"0", "1"}
        if found and found.series == "imported":
            return not flags
        return found is not None and (found.series == "confirmed" or not (flags or found.rest))

    if any(is_just(name, "value") for name in numeric if name not in identifiers):
        return False
    if identifiers:
        return not any(counts_people(name) for name in numeric if name not in identifiers)
    if unnamed or any(meaning(name) or mentions(name, "level") for name in numeric):
        return False
    if any(meaning(str(name)) and all(map(is_blank, sample(cells[name]))) for name in cells):
        return False  # its counts are yet to be filled in
    repeats = len(np.unique(table.dates)) < len(cells)
    return people or (repeats and all(mentions(name, "code") for name in numeric))


def case_rows(table: Table) -> Any:
    """The rows that are cases: all, less those that a result or classification rules out."""
    cases = np.ones(len(table.cells), dtype=bool)
    for name in (str(name) for name in table.cells if mentions(str(name), "result")):
        ruled_out = mapped(table.cells[name], lambda cell: mentions(cell, "no_case"), bool)
        if ruled_out.any():
            text = _(
                "Rows that '{column}' marks as not being a case are left out ({count:,} in all)."
            )
            table.notes.append(text.format(column=name, count=int(ruled_out.sum())))
        cases &= ~ruled_out
    return cases
