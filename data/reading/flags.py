"""Columns that mark a row or a count: as incomplete, as zero, or as imported."""

from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, mentions, plain

_MOST_MARKS = 6  # different cells in a column of marks


def _marked(table: Table, topic: str, opposite: str) -> dict[str, Any]:
    """For each column that speaks of `topic` in its header or its cells, the rows that it marks."""
    found = {}
    for name in map(str, table.cells):
        if name == OWNER or (column := table.cells[name]).nunique() > _MOST_MARKS:
            continue
        codes, labels = distinct(column)
        yes, no = ([is_just(label, word) for label in labels] for word in ("yes", "no"))
        two_way = all(a or b or is_blank(c) for a, b, c in zip(yes, no, labels, strict=True))
        said = [mentions(label, topic) and not mentions(label, opposite) for label in labels]
        if any(said):
            found[name] = np.array(said)[codes]
        elif two_way and mentions(name, opposite):
            found[name] = np.array(no)[codes]
        elif two_way and mentions(name, topic):
            found[name] = np.array(yes)[codes]
    return found


def incomplete_rows(table: Table) -> dict[str, Any]:
    """The rows that are marked as incomplete or provisional, by the column that says so."""
    return _marked(table, "incomplete", "complete")


def imported_rows(table: Table) -> Any:
    """In a list of cases, those that are marked as imported; `None` if no column says."""
    return next(iter(_marked(table, "imported", "local").values()), None)


def flags_of(cells: pd.DataFrame, name: str) -> "pd.Series[Any] | None":
    """The column that explains the blanks of another, as "Cases, flag" does."""
    return next(
        (cells[other] for other in cells if plain(str(other)) == f"{plain(name)} flag"), None
    )
