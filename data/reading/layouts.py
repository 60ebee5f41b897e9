"""The layout of a table: what each of its columns is for."""

from dataclasses import dataclass

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.columns import ROWS, Source
from seirlab.data.reading.date_columns import find_column
from seirlab.data.reading.dimensions import disease_of_cases, find_dimensions
from seirlab.data.reading.filters import narrowed, up_to_today
from seirlab.data.reading.flags import imported_rows, incomplete_rows
from seirlab.data.reading.indicators import spread_by_label
from seirlab.data.reading.line_lists import is_line_list
from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.places import filled_down, region_columns
from seirlab.data.reading.series_columns import find_sources, numeric_columns
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, kind_in, meaning, mentions
from seirlab.models.observations.choosing import EVERY_LABEL, matching, where_question
from seirlab.models.observations.table import Dimension
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, listed

_FEW_PLACES = 20


@dataclass(frozen=True)
class Layout:
    table: Table  # with only the rows that are to be read
    places: list[str]  # the columns that name the region, the coarsest first
    dimensions: list[Dimension]
    sources: list[Source]

    @property
    def lists_cases(self) -> bool:
        return self.sources[0].column == ROWS


def _is_added(dimension: Dimension, options: ReadOptions) -> bool:
    """Whether the user asks for the sum of its labels."""
    asked = options.where.get(matching(dimension.name, options.where) or "", ())
    return len(asked) > 1 or asked == (EVERY_LABEL,)


def _is_mixed(table: Table, dimension: Dimension, options: ReadOptions) -> bool:
    """Whether its labels name unlike things, such as a count and a rate, which share no series."""
    if (
        _is_added(dimension, options)
        or dimension.makes_a_whole
        or mentions(dimension.name, "disease")
    ):
        return False
    labels = distinct(table.cells[dimension.name])[1]
    of_series = mentions(dimension.name, "indicator") or 2 * sum(
        bool(meaning(each)) for each in labels
    ) > len(labels)
    natures = {
        (
            mentions(label, "level"),
            kind_in(label).replace("total", ""),
            found.series if (found := meaning(label)) and of_series else "",
        )
        for label in labels
        if not is_just(label, "total")
    }
    return len(natures) > 1


def one_of(table: Table, name: str, options: ReadOptions) -> Table:
    """The rows of one label, in a column whose labels cannot be kept in one table."""
    labels = sorted(set(distinct(table.cells[name])[1]))
    if (label := matching(options.region or "", labels)) and not matching(name, options.where):
        options = options.replace(where={name: (label,)})
    table = narrowed(table, options, name)
    if table.cells[name].nunique() > 1:
        text = _(
            "'{column}' has several values, which are kept apart and not added up: "
            "{labels}. Choose one."
        )
        raise where_question(text.format(column=name, labels=listed(labels, 12)), name, labels)
    return table


def _of_cases(table: Table, places: list[str], options: ReadOptions) -> Layout:
    """Of a person, only the date, the region and the disease are kept, and whether imported."""
    if not (options.region or options.region_column):  # an address is no region
        most = max(len(table.cells) // 2, _FEW_PLACES)
        places = [name for name in places if table.cells[name].nunique() <= most]
    dimensions = [each for each in disease_of_cases(table) if each.name not in places]
    for name in set(map(str, table.cells)) - {each.name for each in dimensions}:
        table = narrowed(table, options, name)
    series = [name for name, column in options.columns.items() if column == ROWS] or ["confirmed"]
    if series == ["confirmed"] and imported_rows(table) is not None:
        series += ["imported"] * ("imported" not in options.columns)
    if not options.columns and not any(mentions(str(name), "person") for name in table.cells):
        table.notes.append(Doubt(_("No column holds counts, so each row is taken as one case.")))
    sources = [Source(ROWS, name, "new") for name in series]
    return Layout(table, places, dimensions, sources)


def _layout(table: Table, options: ReadOptions, hints: list[str]) -> Layout:
    table = up_to_today(table, options)
    places = region_columns(table, options)
    table = filled_down(table, places)
    unsaid = not options.columns and not options.value_column and EVERY_COLUMN not in table.cells
    if ROWS in (*options.columns.values(), options.value_column) or (
        unsaid and is_line_list(table, *numeric_columns(table, places))
    ):
        return _of_cases(table, places, options)
    table = spread_by_label(table, places, options)
    marks = list(incomplete_rows(table))
    dimensions = find_dimensions(table, places, marks, options)
    for each in [each for each in dimensions if _is_mixed(table, each, options)]:
        table = one_of(table, each.name, options)
        dimensions.remove(each)
    group = next((each for each in dimensions if each.role == "group"), None)
    if group and not (places or options.region_column or _is_added(group, options)):
        # With nothing else to name a region, the first unknown column does, as "site" would.
        if not mentions(group.name, "indicator"):
            dimensions.remove(group)
            places = [group.name]
        elif all(each.role != "disease" for each in dimensions):
            dimensions[dimensions.index(group)] = group.replace(role="disease")
    kept = [each.name for each in dimensions]
    for name in (str(name) for name in table.cells if name not in kept):
        table = narrowed(table, options, name)
    sources = find_sources(table, places, [*kept, *marks], options, hints)
    return Layout(table, places, dimensions, sources)


def find_layout(table: Table, options: ReadOptions, hints: list[str]) -> Layout:
    """`hints`, such as the file's name, may name the series."""
    if not len(table.cells):
        raise NoTableError(_("The table has no counts."))
    headers = list(table.cells)
    layout = _layout(table, options, hints)
    parts = {each.role for each in layout.sources if each.part and each.role != "group"}
    for name in options.where:
        find_column(name, [*headers, *parts, *(f"{part}′" for part in parts)])
    return layout
