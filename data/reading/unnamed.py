"""Columns whose headers name no series: those of dates, regions or diseases, and bare values."""

import numpy as np

from seirlab.data.reading.columns import ROWS, Source, which_column
from seirlab.data.reading.dimensions import role_of
from seirlab.data.reading.indicators import holds_levels
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, kind_in, mentions
from seirlab.models.observations.dataset import LEVEL, SERIES_LABELS
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, listed


def what_are(columns: list[str]) -> QuestionError:
    text = _("The file does not say what these numbers count: {columns}.")
    text = text.format(
        columns=listed(columns) if columns != [EVERY_COLUMN] else _("the columns of dates")
    )
    choices = {name: _(label) for name, label in SERIES_LABELS.items() if name != "imported"}
    return QuestionError(text, "series", choices, column=columns[0] * (len(columns) == 1))


def _series_named(hints: list[str]) -> tuple[str, str] | None:
    for hint in hints:
        series = [name for name in SERIES_LABELS if name != "imported" and mentions(hint, name)]
        if len(series) > 1 and len(hint) < 60 and not mentions(hint, "and"):
            series = [name for name in series if name != "confirmed"]
        if set(series) == {"admissions", "hospitalized"}:
            series = ["admissions"]
        if len(series) == 1:
            return series[0], kind_in(hint)
    return None


def unnamed_sources(
    table: Table, others: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    """Columns whose headers are dates, regions or groups, so that the series is named elsewhere."""
    given = [series for series, column in options.columns.items() if column != NO_COLUMN]
    given.sort(key=lambda series: options.columns[series] != EVERY_COLUMN)
    found = (given[0], "") if given else _series_named(hints)
    if found is None and table.layout == "triangle":
        table.notes.append(
            Doubt(_("The file does not say what is counted, so it is taken to be confirmed cases."))
        )
        found = "confirmed", ""
    elif found is None:
        raise what_are(others)
    elif not given:
        text = _(
            "The counts are taken to be {series}, going by the file's name, the "
            "sheet's name or the title."
        )
        table.notes.append(Doubt(text.format(series=found[0])))
    if table.layout == "triangle":  # its rows are periods, whatever its columns add up to
        found = found[0], "new"
    role = "disease" if are_diseases(others) else role_of(others)
    whole = [n for n in others if n == EVERY_COLUMN or (is_just(n, "total") and role != "disease")]
    return [Source(name, *found, "" if name in whole else name, role) for name in others]


def are_diseases(headers: list[str]) -> bool:
    """Whether each column is a disease, and all hold the same kind of number."""
    diseases = sum(mentions(name, "diseases") for name in headers)
    alike = len({kind_in(name) for name in headers} - {"total"}) <= 1
    return alike and diseases >= max(2, len(headers) / 4)


def unexplained_sources(
    table: Table, numeric: list[str], others: list[str], options: ReadOptions, hints: list[str]
) -> list[Source]:
    """No header names a series of counts. The numbers may be levels, or else the user must say."""
    cells = table.cells
    levels = [n for n in numeric if mentions(n, "level") and not mentions(n, "population")]
    others = [name for name in others if name not in levels]
    if not others and not levels:  # an estimate may be all that there is
        others = [n for n in numeric if mentions(n, "average") and not mentions(n, "rolling")]
        others = [name for name in others if not mentions(name, "person")]
    if not others and len(levels) > 1:
        raise which_column(LEVEL, levels)
    if len(only := others or levels) == 1 and (not others or holds_levels(table)):
        return [Source(only[0], LEVEL)]
    if not others:
        raise NoTableError(
            _("No column of counts was found among {columns}.").format(
                columns=listed([table.date_column, *cells], 12)
            )
        )
    repeats = len(np.unique(table.dates)) < len(cells)
    placed = repeats or any(mentions(str(name), "region") for name in cells)
    if len(others) > 1 and not placed and not levels:
        return unnamed_sources(table, others, options, hints)
    if len(others) == 1 and (not levels or is_just(others[0], "value")):
        question = what_are(others)
    else:
        text = _("No column's name says what it counts. Which column holds the numbers: {columns}?")
        text = text.format(columns=listed([*others, *levels], 12))
        question = QuestionError(text, "value_column", {n: n for n in [*others, *levels][:200]})
    # People do not fall ill in equal numbers every day, as the rows of a table of counts do.
    sizes = np.unique(table.dates, return_counts=True)[1]
    regular = len(sizes) > 3 and np.mean(sizes == np.median(sizes)) > 0.7
    if repeats and not (regular or levels or any(is_just(name, "value") for name in others)):
        question.choices[ROWS] = _("None: each row is one case")
    raise question
