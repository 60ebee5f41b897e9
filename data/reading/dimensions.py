"""Finds the columns that tell rows of one place and period apart: disease, age, sex and others."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, sample
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.numbers import is_blank, is_numeric
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.time_words import is_snapshot
from seirlab.data.reading.words import found_in, is_just, meaning, mentions, plain
from seirlab.models.observations.ages import is_band
from seirlab.models.observations.choosing import matching
from seirlab.models.observations.table import Dimension, Role

_LONGEST_HEADER = 4  # words; a longer one describes numbers, and names no dimension
_MOST_AGES = 130
_MANY_REPEATS = 0.1  # of the rows; fewer are slips, and not a dimension


def role_of(labels: Iterable[str]) -> Role:
    """What most of these labels are."""
    labels = [label for label in labels if label and not mentions(label, "total")]
    found: dict[Role, int] = {
        "disease": sum(mentions(label, "diseases") for label in labels),
        "age": sum(is_band(label) for label in labels),
        "sex": sum(is_just(label, "sexes") for label in labels),
    }
    role = max(found, key=found.__getitem__)
    return role if found[role] and 2 * found[role] >= len(labels) else "group"


def _role(name: str, labels: list[str]) -> Role:
    if len(plain(name).split()) > _LONGEST_HEADER:
        return role_of(labels)
    if mentions(name, "disease") and not meaning(name):
        return "disease"
    if mentions(name, "person") and not mentions(name, "case_number"):
        return "sex" if mentions(name, "sex") else "age"
    return role_of(labels)


def disease_of_cases(table: Table) -> list[Dimension]:
    """In a list of people, the column of their disease, but not of their other conditions."""
    for name in map(str, table.cells):
        cells = sample(table.cells[name])
        named = sum(mentions(cell, "diseases") for cell in cells) / min(len(table.cells), 300)
        few = table.cells[name].nunique() <= max(len(table.cells) // 5, 10)
        if few and (
            is_just(name, "disease") or named >= (0.3 if mentions(name, "disease") else 0.9)
        ):
            return [Dimension(name=name, role="disease")]
    return []


def _joined(key: Any, column: Any) -> Any:
    """A number for each distinct pair."""
    codes = pd.factorize(column, use_na_sentinel=False)[0]
    return pd.factorize(key * (codes.max() + 1) + codes)[0]


def _repeats(key: Any) -> int:
    return len(key) - int(key.max()) - 1


def _splitters(cells: pd.DataFrame, key: Any, names: list[str]) -> list[str]:
    """The fewest of these columns that tell most repeated rows apart; none if they cannot."""
    found, repeats = list[str](), _repeats(key)
    while names and _repeats(key) >= _MANY_REPEATS * (repeats if found else len(key)):
        tried = {name: _joined(key, cells[name]) for name in names}
        best = min(names, key=lambda name: (_repeats(tried[name]), cells[name].nunique()))
        if _repeats(tried[best]) == _repeats(key):
            break
        key, names = tried[best], [name for name in names if name != best]
        found.append(best)
    return found if 2 * _repeats(key) <= repeats else []


def _tells_diseases_apart(table: Table, name: str, key: Any) -> bool:
    """Whether it does more than comment on some rows, or give one disease a new name."""
    codes, labels = distinct(table.cells[name])
    if np.array([not label for label in labels])[codes].mean() > 0.5:
        return False
    if len(labels) == 1 or _repeats(_joined(key, codes)) < _repeats(key):
        return True
    spans = pd.Series(table.dates).groupby(codes).agg(["min", "max"]).sort_values("min")
    overlap = bool((spans["min"] <= spans["max"].cummax().shift()).any())
    names = [frozenset(found_in(label, "diseases")) for label in labels]
    known = all(names) and len(set(names)) == len(names)
    return known or (overlap and mentions(name, "disease"))


def _groups(
    cells: pd.DataFrame,
    key: Any,
    others: list[str],
    numbers: list[str],
    placed: bool,
    options: ReadOptions,
) -> list[str]:
    """Which of the `others`, which hold text, or else of `numbers`, tell repeated rows apart."""
    if options.region_column == NO_COLUMN:
        others = [name for name in others if not mentions(name, "region")]
    if options.duplicates in ("first", "last") and placed:
        others = [name for name in others if matching(name, options.where)]
    splitters = _splitters(cells, key, others)
    for name in splitters:
        key = _joined(key, cells[name])
    if _repeats(key) >= _MANY_REPEATS * len(key) and options.duplicates not in ("first", "last"):
        # Numbers that leave no row repeated are codes, such as those of districts.
        splitters += [name for name in numbers if not _repeats(_joined(key, cells[name]))][:1]
    return splitters


def find_dimensions(
    table: Table, places: list[str], marks: list[str], options: ReadOptions
) -> list[Dimension]:
    """`places` are the columns that name the region, and `marks` those that only mark rows."""
    cells, key = table.cells, np.zeros(len(table.cells), dtype=np.int64)
    known = [
        table.dates,
        table.firsts,
        *(cells[name] for name in (*places, OWNER) if name in cells),
    ]
    for column in known if table.reported is None else [*known, table.reported]:
        key = _joined(key, column)
    found, others, numbers = list[Dimension](), [], []
    for name in (str(name) for name in cells if name not in (*places, *marks, OWNER, EVERY_COLUMN)):
        labels, size = list(set(sample(cells[name]))), cells[name].nunique()
        coded = any(mentions(name, topic) for topic in ("person", "indicator", "code"))
        coded &= not meaning(name) and len(plain(name).split()) <= _LONGEST_HEADER
        if all(map(is_blank, labels)):
            continue
        if is_numeric(cells[name]) and not (coded or is_just(name, "disease")):
            named = meaning(name) or is_snapshot(name) or name in options.columns.values()
            numbers += [name] if 4 * size <= len(cells) and not named else []
            continue
        role = _role(name, labels)
        first = all(each.role != "disease" for each in found)
        if role == "disease" and first and _tells_diseases_apart(table, name, key):
            found.append(Dimension(name=name, role=role))
            key = _joined(key, cells[name])
        elif role in ("age", "sex") and size <= _MOST_AGES:
            if _repeats(finer := _joined(key, cells[name])) < _repeats(key):
                found.append(Dimension(name=name, role=role))
                key = finer
        elif size > 1 and (2 * size <= len(cells) or matching(name, options.where)):
            others.append(name)
    groups = _groups(cells, key, others, numbers, bool(places), options)
    return found + [Dimension(name=name, role="group") for name in groups]
