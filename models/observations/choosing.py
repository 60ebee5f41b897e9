"""Which rows of a table a selection means. Nothing is added across a dimension unasked."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, Self

import pandas as pd
from pydantic import Field, ValidationError

from seirlab.models.observations.dataset import LEVEL, Date
from seirlab.models.observations.table import Dimension, Observations, Revisions
from seirlab.models.support.errors import QuestionError, from_validation
from seirlab.models.support.text import _, listed
from seirlab.models.support.value import Value

EVERY_LABEL = "*"


class Selection(Value):
    """What is wanted from a table. Whatever it leaves open must have only one sound answer."""

    region: str | None = None  # or a larger area, or a disease
    where: Mapping[str, tuple[str, ...]] = {}  # labels by column; several, or *, are added up
    as_of: Date | None = None
    revisions: Revisions | None = None
    duplicates: Literal["sum", "first", "last"] | None = None
    incomplete: int | None = Field(default=None, ge=0, le=366)  # last periods to leave out

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Raises `InputError` with the cause."""
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            raise from_validation(error) from None

    def plain(self) -> "Selection":
        """Without the fields that a subclass adds."""
        return Selection.parse({name: getattr(self, name) for name in Selection.model_fields})


class Chosen(NamedTuple):
    rows: pd.DataFrame
    summed: list[Dimension]  # those that still have several labels, which are to be added up
    region: str | None  # what is left of the selection's, which may have named a disease
    where: dict[str, tuple[str, ...]]  # the labels of every dimension, whether asked for or not
    apart: Dimension | None  # one whose labels stand in for regions, in a table that has none


def _bare(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ø", "o"))
    return "".join(letter for letter in letters if letter.isalnum() or letter in "+<>")


def matching(wanted: str, names: Iterable[str]) -> str | None:
    """The name itself, or else one that differs only in case, accents, spaces and punctuation."""
    names, bare = list(names), _bare(wanted)
    if wanted in names:
        return wanted
    return next((name for name in names if bare and _bare(name) == bare), None)


def near_names(wanted: str, names: list[str]) -> str:
    """A list for a message: the nearest matches, or else the first names."""
    close = difflib.get_close_matches(wanted, names, 3)
    close += [name for name in names if name.startswith(f"{wanted},")]
    return listed((name for name in dict.fromkeys(close or names) if name), 12)


def where_question(message: str, column: str, labels: Iterable[str]) -> QuestionError:
    return QuestionError(message, "where", {label: label for label in labels}, column=column)


def find_labels(wanted: Iterable[str], column: str, labels: list[str]) -> list[str]:
    """Each wanted label as the column spells it. An unknown one is a question."""
    found = {each: matching(each, labels) for each in wanted}
    for each, label in found.items():
        if label is None:
            text = _("The column '{column}' has no '{label}'. It has: {labels}.")
            text = text.format(column=column, label=each[:60], labels=near_names(each, labels))
            raise where_question(text, column, labels)
    return [label for label in found.values() if label is not None]


def _labels(rows: pd.DataFrame, dimension: Dimension) -> list[str]:
    return [str(label) for label in rows[dimension.column].drop_duplicates().sort_values()]


def _wanted(table: Observations, asked: Selection) -> dict[str, list[str]]:
    """The labels that are asked for, by dimension. The reader has dealt with any other column."""
    dimensions, wanted = {each.name: each for each in table.about.dimensions}, {}
    for column, given in asked.where.items():
        if name := matching(column, dimensions):
            every = table.labels(dimensions[name].column)
            wanted[name] = every if given == (EVERY_LABEL,) else find_labels(given, name, every)
    return wanted


def choose(table: Observations, asked: Selection, notes: list[str]) -> Chosen:
    """The rows of the wanted labels, of every region and version."""
    rows, region, summed = table.rows, asked.region, []
    dimensions = {each.name: each for each in table.about.dimensions}
    wanted = _wanted(table, asked)
    places, apart = [*table.labels("region"), *table.about.areas], None
    if (disease := table.about.diseases) and disease.name not in wanted:
        label = matching(region, table.labels(disease.column)) if region else None
        if label and not matching(region or "", places):
            wanted[disease.name], region = [label], None
        if places == [""] and (label or len(table.labels(disease.column)) > 1):
            rows, apart = rows.assign(region=rows[disease.column]), disease
    for name, labels in wanted.items():
        rows = rows[rows[dimensions[name].column].isin(labels)]

    only_levels = not rows.empty and (rows["series"] == LEVEL).all()
    for name, dimension in dimensions.items():
        labels = _labels(rows, dimension)
        if len(labels) < 2 or dimension == apart:
            continue
        if name not in wanted and dimension.total in labels and dimension.role == "group":
            rows = rows[rows[dimension.column] == dimension.total]
            text = _("In '{column}', '{label}' is taken as the total.")
            notes.append(text.format(column=name, label=dimension.total))
        elif only_levels and dimension.total not in labels:
            text = _("Levels are never added up. Choose one of '{column}': {labels}.")
            raise where_question(text.format(column=name, labels=listed(labels, 12)), name, labels)
        elif name in wanted or dimension.makes_a_whole or asked.duplicates == "sum":
            summed.append(dimension)
        else:
            text = _(
                "'{column}' has several values, which are kept apart and not added up: "
                "{labels}. Choose one."
            )
            raise where_question(text.format(column=name, labels=listed(labels, 12)), name, labels)
    where = {}
    for name, dimension in dimensions.items():
        labels = wanted.get(name) or _labels(rows, dimension)
        unasked = name not in wanted and (dimension.makes_a_whole or len(labels) > 1)
        whole = unasked or asked.where.get(name) == (EVERY_LABEL,)
        where[name] = (EVERY_LABEL,) if whole else tuple(labels)
    return Chosen(rows, summed, region, where, apart)
