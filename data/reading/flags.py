"""Columns that mark a row or a count: as incomplete, as zero, as withheld or as imported."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import denies, is_just, mentions, plain, without

_MOST_MARKS = 6  # different cells in a column of marks


def _has_flags(name: str) -> bool:
    """Not a status, where "P" may be positive, probable or pending."""
    return mentions(name, "flag") and ("obs" in plain(name) or not mentions(name, "result"))


def _says_incomplete(text: str) -> bool:
    said = mentions(text, "incomplete") and not mentions(text, "complete")
    return denies(text, "complete") or (said and not denies(text, "incomplete"))


def _says_imported(text: str) -> bool:
    return mentions(text, "imported") and not (mentions(text, "local") or denies(text, "imported"))


def _marked(
    table: Table, says: Callable[[str], bool], opposite: str, letter: str | None = None
) -> dict[str, Any]:
    """The rows that each column marks, by its header or cells, or by a `letter` if it has flags."""
    found = {}
    for name in map(str, table.cells):
        if name == OWNER or (column := table.cells[name]).nunique() > _MOST_MARKS:
            continue
        codes, labels = distinct(column)
        yes, no = ([is_just(label, word) for label in labels] for word in ("yes", "no"))
        two_way = all(a or b or is_blank(c) for a, b, c in zip(yes, no, labels, strict=True))
        said = [says(each) or (plain(each) == letter and _has_flags(name)) for each in labels]
        if any(said):
            found[name] = np.array(said)[codes]
        elif two_way and says(name):
            found[name] = np.array(yes)[codes]
        elif two_way and mentions(name, opposite) and not mentions(name, "link"):
            found[name] = np.array(no)[codes]
    return found


def incomplete_rows(table: Table) -> dict[str, Any]:
    """The rows that are marked as incomplete or provisional, by the column that says so."""
    return _marked(table, _says_incomplete, "complete", "p")


def imported_rows(table: Table) -> Any:
    """In a list of cases, those that are marked as imported; `None` if no column says."""
    return next(iter(_marked(table, _says_imported, "local").values()), None)


def flags_of(cells: pd.DataFrame, name: str) -> "pd.Series[Any] | None":
    """The column that explains the blanks of another, as "Cases, flag" does."""
    return next(
        (cells[other] for other in cells if plain(str(other)) == f"{plain(name)} flag"), None
    )


def withheld_rows(cells: pd.DataFrame, name: str, values: Any) -> Any:
    """The rows whose blank or zero, as another column says, stands for a withheld count."""
    found, empty = np.zeros(len(cells), dtype=bool), np.isnan(values)
    for other in map(str, cells):
        about = without(other, "flag") & without(other, "withheld") & without(other, "filler")
        marks = mentions(other, "flag") or mentions(other, "withheld")
        if other == name or not marks or not about - {"is", "data"} <= set(plain(name).split()):
            continue
        said = mapped(cells[other], _says_withheld, bool)
        if _says_withheld(other):
            said |= mapped(cells[other], lambda cell: is_just(cell, "yes"), bool)
        coded = mapped(cells[other], lambda cell: cell.strip("[]") in ("c", "C", "s", "*"), bool)
        found |= (said & (empty | (values == 0))) | (coded & empty)
    return found


def _says_withheld(text: str) -> bool:
    return mentions(text, "withheld") and not denies(text, "withheld")
