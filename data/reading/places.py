"""Decides which columns name a row's region."""

from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd
from babel import Locale

from seirlab.data.reading.cells import mapped, sample
from seirlab.data.reading.date_columns import find_column
from seirlab.data.reading.numbers import is_blank, is_numeric
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, meaning, mentions, plain
from seirlab.models.support.text import _

_LEVELS = ("continent", "country", "state", "province")  # any other kind of region is finer
_LANGUAGES = ("en", "zh", "de", "fr", "es")


@cache
def _countries() -> frozenset[str]:
    names = (item for language in _LANGUAGES for item in Locale(language).territories.items())
    return frozenset(plain(name).replace(" ", "") for code, name in names if code.isalpha())


def is_country(text: str) -> bool:
    return plain(text).replace(" ", "") in _countries()


def _holds_countries(column: "pd.Series[Any]") -> bool:
    labels = {cell for cell in sample(column, 100) if not is_blank(cell)}
    return len(labels) > 1 and 2 * sum(map(is_country, labels)) > len(labels)


def _copies(column: "pd.Series[Any]", other: "pd.Series[Any]") -> bool:
    """Whether a column only says again, where it is filled, what the other does."""
    pairs = pd.DataFrame({"own": column, "other": other}).drop_duplicates().to_numpy()
    return all(own in ("", said) for own, said in pairs)


def region_columns(table: Table, options: ReadOptions) -> list[str]:
    """The columns that name each row's region by header or by cells, the coarsest first."""
    cells = table.cells
    if options.region_column:
        named = options.region_column != NO_COLUMN
        return [find_column(options.region_column, cells)] if named else []
    filled = [str(name) for name in cells if not all(map(is_blank, sample(cells[name], 50)))]
    places = [name for name in filled if mentions(name, "region") and not meaning(name)]
    places = [n for n in places if not mentions(n, "population") and not mentions(n, "level")]
    # "Estado" is a state, or a status.
    places = [n for n in places if not any(is_just(c, "incomplete") for c in sample(cells[n], 50))]
    names = [name for name in places if not mentions(name, "code") and not is_numeric(cells[name])]
    codes = [name for name in places if name not in names]
    if all(cells[name].nunique() == 1 for name in names):
        texts = (name for name in filled if name not in names and not is_numeric(cells[name]))
        countries = [name for name in texts if _holds_countries(cells[name])]
        names = countries[:1] or names
    only = [name for name in codes if is_just(name, "region") and cells[name].nunique() == 1]
    found = names or [name for name in codes if cells[name].nunique() > 1][:1] or only[:1]
    found = [
        n for at, n in enumerate(found) if not any(_copies(cells[n], cells[m]) for m in found[:at])
    ]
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
