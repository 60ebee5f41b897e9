"""A table's values as one long frame, with a row for each value and a column for each label."""

from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.columns import Source
from seirlab.data.reading.flags import incomplete_rows
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.layouts import Layout
from seirlab.data.reading.numbers import Numbers
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.regions import Regions
from seirlab.models.observations.choosing import matching
from seirlab.models.observations.table import (
    MAX_DIMENSIONS,
    MAX_LABELS,
    MAX_REGIONS,
    MAX_ROWS,
    Dimension,
)
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

_WHOLE = "total"  # the label of a column that names no part, beside those that do


def _categorical(codes: Any, labels: list[str]) -> pd.Categorical:
    """Labels may repeat. They are sorted, so that the order of a file's rows has no effect."""
    names, merged = np.unique(np.array(labels, dtype=object), return_inverse=True)
    return pd.Categorical.from_codes(merged[codes], pd.Index(names, dtype=str))


def check_limits(layout: Layout, regions: int) -> None:
    cells = layout.table.cells
    counts = len(cells) * (1 if OWNER in cells else len(layout.sources))
    limits = [
        (counts, MAX_ROWS, _("The table holds {found:,} counts; the limit is {most:,}.")),
        (regions, MAX_REGIONS, _("The table has {found:,} regions; the limit is {most:,}.")),
        (
            len(layout.dimensions) + any(each.role != "group" for each in layout.sources),
            MAX_DIMENSIONS,
            _("The table is split by {found:,} columns besides the region; the limit is {most:,}."),
        ),
    ]
    for found, most, text in limits:
        if found > most:
            raise InputError(text.format(found=found, most=most))
    for each in layout.dimensions:
        if (found := cells[each.name].nunique()) > MAX_LABELS:
            text = _("'{column}' has {found:,} different values; the limit is {most:,}.")
            raise InputError(text.format(column=each.name, found=found, most=MAX_LABELS))


def long_form(
    layout: Layout, regions: Regions, numbers: list[Numbers], options: ReadOptions
) -> tuple[pd.DataFrame, list[Dimension]]:
    """A row for each value of each source, and the dimensions with any that the headers name."""
    table, sources, cells = layout.table, layout.sources, layout.table.cells
    every = np.arange(len(cells))
    own = [every[cells[OWNER] == each.column] if OWNER in cells else every for each in sources]
    at, source = np.concatenate(own), np.repeat(np.arange(len(sources)), list(map(len, own)))
    value, lower, upper = (
        np.concatenate([part[rows] for part, rows in zip(parts, own, strict=True)])
        for parts in zip(*numbers, strict=True)
    )
    # A column named for the region asked for is that region, even if nothing else says so.
    asked = [
        not (layout.places or each.part) and matching(options.region or "", [each.column])
        for each in sources
    ]
    named = [
        each.part * (each.role == "group") or name or ""
        for each, name in zip(sources, asked, strict=True)
    ]
    codes = np.where(
        np.array(named, dtype=bool)[source], len(regions.names) + source, regions.codes[at]
    )
    marks = [] if layout.lists_cases else incomplete_rows(table).values()
    rows = {
        "position": at,
        "row": cells.index.to_numpy()[at],
        "first": table.firsts[at].astype("datetime64[s]"),
        "last": table.dates[at].astype("datetime64[s]"),
        "reported": (
            np.full(len(cells), "NaT") if table.reported is None else table.reported
        ).astype("datetime64[s]")[at],
        "region": _categorical(codes, [*regions.names, *named]),
        "series": pd.Categorical.from_codes(*_series_codes(sources, source)),
        "value": value,
        "lower": lower,
        "upper": upper,
        "incomplete": np.any([np.zeros(len(cells), dtype=bool), *marks], axis=0)[at],
    }
    dimensions = list(layout.dimensions)
    for each in dimensions:
        codes, labels = distinct(cells[each.name])
        rows[each.column] = _categorical(codes[at], labels)
    if role := next((each.role for each in sources if each.part and each.role != "group"), None):
        taken = any(each.name == role for each in dimensions)
        second = any(each.role == role == "disease" for each in dimensions)
        dimensions.append(Dimension(name=role + "′" * taken, role="group" if second else role))
        rows[dimensions[-1].column] = _categorical(
            source, [each.part or _WHOLE for each in sources]
        )
    return pd.DataFrame(rows), dimensions


def _series_codes(sources: list[Source], source: Any) -> tuple[Any, Any]:
    codes, names = pd.factorize(pd.Index([each.series for each in sources]))
    return codes[source], names
