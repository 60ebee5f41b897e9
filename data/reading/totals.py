"""Finds the group that stands for all the others, so that it is not added to them."""

import re

import pandas as pd

from seirlab.data.reading.words import is_just, mentions
from seirlab.models.observations.table import Dimension

_EVERY_AGE = re.compile(r"\D?0+ ?\+")


def total_label(rows: pd.DataFrame, dimension: Dimension) -> str | None:
    """The label that stands for all the others: by its words, or by being their sum."""
    labels = [str(label) for label in rows[dimension.column].unique()]
    for label in sorted(labels, key=len):
        named = is_just(label, "total") or (dimension.makes_a_whole and mentions(label, "total"))
        if named or (dimension.role == "age" and _EVERY_AGE.fullmatch(label)):
            return label
    if len(labels) < 3 or not dimension.makes_a_whole:
        return None
    sums = rows.pivot_table("value", "last", dimension.column, "sum", observed=True).fillna(0)
    sums = sums[sums.sum(axis=1) > 0]
    if sums.shape[1] < 3:
        return None
    largest, second = sums.sum().nlargest(2).index
    near = (2 * sums[largest] - sums.sum(axis=1)).abs() <= 0.05 * sums[largest]
    # Two groups of one size, beside a small third, are no total and its part.
    clear = sums[second].sum() < 0.9 * sums[largest].sum()
    return str(largest) if clear and near.mean() >= 0.9 else None
