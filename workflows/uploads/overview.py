"""What a table holds, in a sentence and a few rows, and the menus that select from it."""

import re
from collections.abc import Mapping

import pandas as pd

from seirlab.models.observations.cadence import cadence_name
from seirlab.models.observations.choosing import EVERY_LABEL, Selection
from seirlab.models.observations.dataset import LEVEL, SERIES_LABELS, Dataset
from seirlab.models.observations.table import Observations
from seirlab.models.support import formatting as fmt
from seirlab.models.support.notes import Message
from seirlab.models.support.text import ENGLISH, _, commas, language, sentences
from seirlab.models.support.value import Value
from seirlab.workflows.uploads.previews import Question

_ROWS_SHOWN = 3


class Menu(Value):
    field: str
    label: str
    choices: Mapping[str, str]
    value: str = ""  # nothing while it is still to be chosen


class Overview(Value):
    sentence: str = ""
    rows: tuple[tuple[str, ...], ...] = ()  # under a header
    menus: tuple[Menu, ...] = ()
    versions: bool = False  # whether it has several report dates
    question: Question | None = None
    notes: tuple[Message, ...] = ()


def _sentence(table: Observations, data: Dataset | None) -> str:
    about, rows = table.about, table.rows
    kinds = {"new": _("{series} (new counts)"), "cumulative": _("{series} (running totals)")}
    series = [
        kinds.get(about.kind(name), "{series}").format(series=_(SERIES_LABELS[name]).lower())
        for name in table.labels("series")
    ]
    dates = {
        "first": fmt.date(rows["last"].min().date()),
        "last": fmt.date(rows["last"].max().date()),
    }
    cadence = cadence_name(data, next(iter(data.series))) if data else ""
    text = _("The table holds {series}, from {first} to {last}.")
    if cadence:
        text = _("The table holds {series} {cadence}, from {first} to {last}.")
    found = [text.format(series=commas(series), cadence=cadence, **dates)]
    regions = [name for name in table.labels("region") if name]
    parts = [_("{count:,} regions").format(count=len(regions))] * (len(regions) > 1)
    for each in about.dimensions:
        text = (
            _("{count} diseases")
            if each == about.diseases
            else _("{count:,} choices under '{column}'")
        )
        if (size := len(table.labels(each.column))) > 1:
            parts.append(text.format(column=each.name, count=size))
    if (versions := rows["reported"].nunique()) > 1:
        parts.append(_("{count:,} report dates").format(count=versions))
    if parts:
        found.append(_("It has {parts}.").format(parts=commas(parts)))
    if about.listed == "cases":
        found.append(_("The file was a list of people. Only the counts are kept."))
    return sentences(found)


def _period(first: pd.Timestamp, last: pd.Timestamp) -> str:
    if not first < last:
        return fmt.date(last.date())
    start, end = fmt.date(first.date(), year=first.year != last.year), fmt.date(last.date())
    if first.year == last.year and language.get() != ENGLISH:  # Chinese leads with the year
        start, end = fmt.date(first.date()), fmt.date(last.date(), year=False)
    return _("{lower} to {upper}").format(lower=start, upper=end)


def _last_rows(table: Observations, selection: Selection) -> list[list[str]]:
    """The latest rows of the selection, as the table has them."""
    rows, about = table.rows.dropna(subset="value"), table.about
    wanted = {each.column: selection.where.get(each.name, ()) for each in about.dimensions}
    for each in about.dimensions:
        if each.total and wanted[each.column] == (EVERY_LABEL,):
            wanted[each.column] = (each.total,)
    for column, labels in {"region": (selection.region,), **wanted}.items():
        rows = rows[mine] if (mine := rows[column].isin(labels)).any() else rows
    if selection.as_of:
        rows = rows[rows["reported"].fillna(rows["last"]) <= pd.Timestamp(selection.as_of)]
    rows = rows.nlargest(_ROWS_SHOWN, "last", keep="all").sort_values(["last", "reported"])[
        -_ROWS_SHOWN:
    ]
    columns = {
        _("Period"): list(map(_period, rows["first"], rows["last"])),
        _("Reported"): ["" if pd.isna(day) else fmt.date(day.date()) for day in rows["reported"]],
        _("Region"): rows["region"].tolist(),
    }
    values = {
        _("Series"): [_(SERIES_LABELS[name]) for name in rows["series"]],
        _("Value"): [
            fmt.between((value - margin, value + margin), "{:,.10g}".format)
            if margin
            else f"{round(value, 4) or value:,.10g}"
            for value, margin in zip(rows["value"], rows["margin"], strict=True)
        ],
    }
    groups = [(each.name, rows[each.column].tolist()) for each in about.dimensions]
    shown = [
        [name, *cells] for name, cells in (*columns.items(), *groups, *values.items()) if any(cells)
    ]
    return [list(row) for row in zip(*shown, strict=True)]


def _menus(table: Observations, selection: Selection) -> list[Menu]:
    about, menus = table.about, []
    if len(names := sorted({*table.labels("region"), *about.areas})) > 1:
        names = sorted({"", *names}) if about.listed == "cases" else names
        regions = {name: name or _("All") for name in names}
        menus.append(
            Menu(field="region", label=_("Region"), choices=regions, value=selection.region or "")
        )
    for each in about.dimensions:
        labels = {
            label: label for label in sorted(table.labels(each.column), key=_in_order) if label
        }
        if len(table.labels(each.column)) > 1:
            together = _("All together") if each.makes_a_whole else _("All added up")
            sums = (
                {EVERY_LABEL: together} if table.labels("series") != [LEVEL] or each.total else {}
            )
            asked = selection.where.get(each.name, (EVERY_LABEL * each.makes_a_whole,))
            choices = sums | labels if each.makes_a_whole else labels | sums
            menus.append(
                Menu(field=f"where:{each.name}", label=each.name, choices=choices, value=asked[0])
            )
    return menus


def _in_order(label: str) -> list[str]:
    """Puts 5-14 before 15-64."""
    return [
        part.zfill(12) if part.isdecimal() else part.casefold()
        for part in re.split(r"(\d+)", label)
    ]


def overview_of(
    table: Observations,
    selection: Selection,
    data: Dataset | None,
    notes: list[str],
    question: Question | None,
) -> Overview:
    versions = table.rows["reported"].nunique() > 1
    fields = {"sentence": _sentence(table, data), "rows": _last_rows(table, selection)}
    return Overview.parse(
        fields
        | {
            "menus": _menus(table, selection),
            "versions": versions,
            "question": question,
            "notes": notes,
        }
    )
