"""Several rows for one date and place: groups to add up, totals over them, and duplicates."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped
from seirlab.data.reading.columns import ROWS, Source
from seirlab.data.reading.numbers import is_numeric
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import mentions
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.text import _, listed

KEY = ["region", "date"]
_MOST_GROUPS = 130


def _group_columns(table: Table) -> list[str]:
    names = (str(name) for name in table.cells if mentions(str(name), "person"))
    apart = (n for n in names if not any(mentions(n, topic) for topic in ("confirmed", "deaths")))
    return [name for name in apart if table.cells[name].nunique() <= _MOST_GROUPS]


def groups_of(table: Table) -> Any:
    """Each row's group of people, such as an age band and a sex."""
    if not (names := _group_columns(table)):
        return np.zeros(len(table.cells), dtype=int)
    return table.cells.groupby(names, sort=False, observed=True).ngroup().to_numpy()


def _total_label(rows: pd.DataFrame) -> str | None:
    """The label that stands for everyone: by its words, or by being the sum of the others."""
    sums = rows.pivot_table(index="date", columns="label", values="value", aggfunc="sum").fillna(0)
    sums = sums[sums.sum(axis=1) > 0]
    for label in sorted(sums, key=lambda label: not mentions(str(label), "total")):
        near = (2 * sums[label] - sums.sum(axis=1)).abs() <= 0.05 * sums[label]
        if mentions(str(label), "total") or (sums.shape[1] > 2 and near.mean() >= 0.9):
            return str(label)
    return None


def _check_bands(name: str, labels: Any) -> None:
    spans = (re.fullmatch(r"\D*(\d+) ?(?:[-_–]\D?(\d+)|\+)\D*", label) for label in labels)
    bands = sorted((int(s[1]), int(s[2] or 999), s[0]) for s in spans if s)
    for first, second in pairwise(bands):
        if second[0] < first[1]:
            text = _(
                "The groups {first} and {second} in '{column}' overlap. Remove the rows of one."
            )
            raise InputError(text.format(first=first[2], second=second[2], column=name))


def _without_parts(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Where a date has a total over groups, the groups themselves go."""
    for name in _group_columns(table):
        rows = rows.assign(label=mapped(table.cells[name], str)[rows["position"]])
        if total := _total_label(rows):
            is_total = rows["label"] == total
            rows = rows[is_total | ~is_total.groupby([rows[key] for key in KEY]).transform("any")]
            table.notes.append(
                _("In '{column}', '{label}' is taken as the total.").format(
                    column=name, label=total
                )
            )
        _check_bands(name, set(rows["label"]) - {total})
    return rows


def one_a_day(
    rows: pd.DataFrame, table: Table, source: Source, kind: str, options: ReadOptions
) -> "pd.Series[float]":
    """Values by region and date. Groups of people are added up; a row listed twice is not."""
    if source.column == ROWS or not rows.duplicated(KEY).any():
        return rows.groupby(KEY)["value"].sum()
    rows = _without_parts(rows.assign(group=groups_of(table)[rows["position"]]), table)
    rows = _without_repeats(rows, table, source, kind, options).sort_values("date", kind="stable")
    by_day = rows.assign(begins=~rows.duplicated(["region", "group"])).groupby(KEY)
    present, totals = by_day["group"].nunique(), by_day["value"].sum()
    if (present <= 1).all():
        return totals
    table.notes.append(
        _("'{column}' is added up over the groups of each date.").format(column=source.column)
    )
    # A running total is unknown on a day when one of its groups is missing.
    return (
        totals
        if kind == "new"
        else totals[present >= by_day["begins"].sum().groupby("region").cumsum()]
    )


def _without_repeats(
    rows: pd.DataFrame, table: Table, source: Source, kind: str, options: ReadOptions
) -> pd.DataFrame:
    key = [*KEY, "group"]
    repeated = rows[rows.duplicated(key, keep=False)]
    if repeated.empty:
        return rows
    spread = repeated.groupby(key)["value"].transform("nunique")
    differing = repeated[spread > 1]
    shown = (repeated if differing.empty else differing).sort_values(key, kind="stable")
    where = {"column": source.column, "rows": listed(table.cells.index[shown["position"]])}
    # A log of reports has many dates with several rows, each a count of its own.
    dates = len(differing.drop_duplicates(key))
    is_log = (
        kind == "new"
        and dates >= 5
        and 2 * len(differing) > len(repeated)
        and _is_log(table, differing)
    )
    choice = options.duplicates or ("first" if differing.empty else "sum" if is_log else None)
    if choice is None:
        message = _("'{column}' has different values for one date and place, in rows {rows}.")
        choices = {
            "last": _("Keep the last row"),
            "first": _("Keep the first row"),
            "sum": _("Add them up"),
        }
        raise QuestionError(message.format(**where), "duplicates", choices)
    text = _(
        "'{column}' lists a date and place more than once, in rows {rows}; each is counted once."
    )
    if choice == "sum":
        text = _(
            "'{column}' has several rows for one date and place, in rows {rows}; they are added up."
        )
    table.notes.append(text.format(**where))
    return rows if choice == "sum" else rows.drop_duplicates(key, keep=choice)


def _is_log(table: Table, differing: pd.DataFrame) -> bool:
    """Whether repeated rows are separate reports, and not labelled parts that might overlap."""
    cells = table.cells.iloc[differing["position"]]
    keys = differing[KEY].reset_index(drop=True)
    labels = (name for name in cells if not is_numeric(cells[name]) and cells[name].nunique() <= 10)
    return all(keys.assign(label=distinct(cells[name])[0]).duplicated().any() for name in labels)
