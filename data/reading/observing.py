"""Builds the table of observations from a sheet's table, whose layout is known."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.columns import Source
from seirlab.data.reading.conventions import with_blanks_as_zeros, with_months
from seirlab.data.reading.counts import bounded, read_column, style_of
from seirlab.data.reading.kinds import find_kinds, shown_by
from seirlab.data.reading.layouts import Layout, one_of
from seirlab.data.reading.long_form import check_limits, long_form
from seirlab.data.reading.options import NoTableError, ReadOptions
from seirlab.data.reading.regions import Regions, name_regions, populations
from seirlab.data.reading.repeats import (
    find_revisions,
    summed,
    without_blank_reports,
    without_repeats,
)
from seirlab.data.reading.time_words import is_event
from seirlab.data.reading.totals import total_label
from seirlab.data.reading.words import mentions
from seirlab.models.observations.choosing import matching
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL
from seirlab.models.observations.table import Description, Dimension, Observations
from seirlab.models.support.text import _, listed


def _is_idle(rows: pd.DataFrame, key: list[str], dimension: Dimension) -> bool:
    """Whether its labels only list the same values again, as "1 year" and "All results" do."""
    if dimension.role != "group":
        return False
    rest = [name for name in key if name != dimension.column]
    known = rows.dropna(subset="value")
    twice = known[known.duplicated(rest, keep=False)]
    return twice["value"].nunique() > 2 and len(twice.drop_duplicates([*rest, "value"])) == len(
        twice.drop_duplicates(rest)
    )


def _unlike(columns: dict[Source, pd.DataFrame], dimensions: list[Dimension]) -> Dimension | None:
    """A dimension with running totals under one label, and new counts under another."""
    for each in (
        each for each in dimensions if not each.makes_a_whole and not mentions(each.name, "disease")
    ):
        for source, rows in columns.items():
            if source.series in CUMULATIVE and rows[each.column].nunique() <= 20:
                looks = {shown_by(own) for _label, own in rows.groupby(each.column, observed=True)}
                if looks >= {("new", True), ("cumulative", True)}:
                    return each
    return None


def _wanted(
    rows: pd.DataFrame, regions: Regions, dimensions: list[Dimension], options: ReadOptions
) -> Any:
    """The rows that the options select. Faults in the others need no answer yet."""
    wanted = np.ones(len(rows), dtype=bool)
    name = matching(options.region or "", [*rows["region"].cat.categories, *regions.parents])
    if name:
        wanted &= rows["region"].isin(
            [name, *(regions.names[at] for at in regions.parents.get(name, []))]
        )
    for each in dimensions:
        asked = options.where.get(matching(each.name, options.where) or "", ())
        labels = [matching(label, rows[each.column].cat.categories) for label in asked]
        if any(labels):
            wanted &= rows[each.column].isin(labels)
    return wanted


def _is_by_event(source: Source) -> bool:
    """As in "newCasesBySpecimenDate". "Diagnosed cases" says nothing of the dates."""
    return is_event(source.column) and mentions(source.column, "date")


def observations_of(layout: Layout, options: ReadOptions, delimiter: str) -> Observations:
    """Adds to the notes of the layout's table."""
    table, sources, notes = layout.table, layout.sources, layout.table.notes
    check_limits(layout, max((table.cells[name].nunique() for name in layout.places), default=0))
    style = style_of(table, options, delimiter)
    numbers = [read_column(table, source, style) for source in sources]
    counts = (own.values for own, of in zip(numbers, sources, strict=True) if of.series != LEVEL)
    regions = name_regions(table, layout.places, next(counts, None))
    check_limits(layout, len(regions.names))
    if damaged := [name for name in regions.names if "\ufffd" in name]:
        text = _(
            "Some letters in these names could not be read: {names}. Check the file's encoding."
        )
        notes.append(text.format(names=listed(damaged)))
    rows, dimensions = long_form(layout, regions, numbers, options)
    period = ["first", "last"]
    for each in list(dimensions):
        key = ["series", "region", *(other.column for other in dimensions), *period, "reported"]
        if (
            not matching(each.name, options.where)
            and options.duplicates != "sum"
            and _is_idle(rows, key, each)
        ):
            dimensions.remove(each)
    run = ["region", *(each.column for each in dimensions)]
    rows["run"] = rows.groupby(run, observed=True).ngroup()
    rows["wanted"] = _wanted(rows, regions, dimensions, options)
    firsts = {source.series: source for source in reversed(sources)}
    columns = {firsts[str(series)]: own for series, own in rows.groupby("series", observed=True)}
    if not columns:
        raise NoTableError(_("The table has no counts."))
    if (mixed := _unlike(columns, dimensions)) and mixed in layout.dimensions:
        rest = [each for each in layout.dimensions if each != mixed]
        layout = replace(layout, table=one_of(table, mixed.name, options), dimensions=rest)
        return observations_of(layout, options, delimiter)
    kinds = find_kinds(columns, options, notes)

    key, parts, logs = ["run", *period, "reported"], [], []
    for source, read in columns.items():
        new = kinds.get(source.series) == "new"
        apart = [each.column for each in dimensions if each.role == "disease"]
        own = bounded(read, apart, source.column, notes)
        own = without_blank_reports(own, ["run", *period], table)
        own = with_blanks_as_zeros(own, table) if new else own
        own = with_months(own, notes) if new or source.series == LEVEL else own
        if layout.lists_cases:
            own = summed(own.dropna(subset="value"), key)
        else:
            own, is_log = without_repeats(own, key, table, source.column, new, options)
            logs.append(is_log)
        parts.append(own)
    rows = pd.concat(parts, ignore_index=True)
    new_counts = rows[rows["series"].isin([name for name in kinds if kinds[name] == "new"])]
    about = {
        "kinds": kinds,
        "dimensions": [each.replace(total=total_label(parts[0], each)) for each in dimensions],
        "region_columns": layout.places,
        "areas": {area: [regions.names[at] for at in own] for area, own in regions.parents.items()},
        "populations": populations(table, regions, any(d.makes_a_whole for d in layout.dimensions)),
        "revisions": "add"
        if layout.lists_cases
        else find_revisions(new_counts, ["series", "run", *period], table, options),
        "listed": "cases" if layout.lists_cases else "reports" if any(logs) else "",
        "by_event": table.by_event or any(map(_is_by_event, columns)),
    }
    return Observations.of(rows, Description.parse(about))
