"""Line lists: tables with a row for each person. Only their count by date is ever stored."""

from typing import Any

import numpy as np

from seirlab.data.reading.cells import mapped, sample
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import meaning, mentions
from seirlab.models.support.text import _


def _is_identifier(table: Table, name: str) -> bool:
    column = table.cells[name]
    if not mentions(name, "identifier") or column.nunique() < len(column):
        return False
    # "Case" and "No" could head counts too, unless the cells simply number the rows.
    cells = sample(column, len(column) + 1)
    numbers = sorted(int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12)
    return not meaning(name) or len(numbers) < len(cells) or set(np.diff(numbers)) == {1}


def is_line_list(table: Table, numeric: list[str], unnamed: list[str]) -> bool:
    """Whether each row is a person. `unnamed` are numeric columns that might hold counts."""
    cells = table.cells
    people = any(mentions(str(name), "person") for name in cells)
    identifiers = [str(name) for name in cells if people and _is_identifier(table, str(name))]

    def counts_people(name: str) -> bool:
        """Not a yes or no about one person, nor something like their days in hospital."""
        found = meaning(name)
        flags = {cell for cell in sample(cells[name]) if not is_blank(cell)} <= {"0", "1"}
        return found is not None and (found.series == "confirmed" or not (flags or found.rest))

    if identifiers:
        return not any(counts_people(name) for name in numeric if name not in identifiers)
    if unnamed or any(meaning(name) for name in numeric):
        return False
    repeats = len(np.unique(table.dates)) < len(cells)
    return people or (repeats and all(mentions(name, "code") for name in numeric))


def case_rows(table: Table) -> Any:
    """The rows that are cases: all, less those that a result or classification rules out."""
    cases = np.ones(len(table.cells), dtype=bool)
    for name in (str(name) for name in table.cells if mentions(str(name), "result")):
        ruled_out = mapped(table.cells[name], lambda cell: mentions(cell, "no_case"), bool)
        if ruled_out.any():
            text = _("Rows that '{column}' marks as no case are left out: {count:,}.")
            table.notes.append(text.format(column=name, count=int(ruled_out.sum())))
        cases &= ~ruled_out
    return cases
