"""From a table's rows to one value for each date, region and series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from data.reading.cells import distinct, listed, mapped, sample
from data.reading.columns import ROWS, Source
from data.reading.numbers import decimal_marks, is_blank, is_numeric, parse_numbers
from data.reading.options import QuestionError, ReadOptions
from data.reading.tables import Table
from data.reading.words import is_just, mentions, plain
from models.core.dataset import CUMULATIVE
from models.core.errors import InputError
from models.core.text import _

KEY = ["region", "date"]
_ENOUGH_CHANGES = 8  # daily counts would hardly rise this many times without a fall


@dataclass(frozen=True)
class Regions:
    codes: Any  # for each row
    names: list[str]
    parents: dict[str, list[int]]  # larger areas that have no rows of their own


def name_regions(table: Table, columns: list[str]) -> Regions:
    """A region takes its finest name; where two share that, the coarser ones follow it."""
    if not columns:
        return Regions(np.zeros(len(table.cells), dtype=int), [""], {})
    codes = table.cells.groupby(columns, sort=False, observed=True).ngroup().to_numpy()
    firsts = table.cells.iloc[np.unique(codes, return_index=True)[1]]
    parts = zip(*(mapped(firsts[name], str) for name in columns), strict=True)
    spellings: dict[str, str] = {}  # "CHINA" and "China." are China

    def usual(name: str) -> str:
        return spellings.setdefault(name.casefold().strip(" ."), name)

    paths = [tuple(dict.fromkeys(map(usual, filter(None, path)))) or ("",) for path in parts]
    tally = pd.Series([path[0] for path in set(paths)]).value_counts().to_dict()
    merged, names = pd.factorize(
        np.array([", ".join(p) if tally[p[0]] > 1 else p[0] for p in paths])
    )
    parents: dict[str, list[int]] = {}
    for code, path in dict(zip(merged.tolist(), paths, strict=True)).items():
        for parent in path[1:]:
            parents.setdefault(parent, []).append(code)
    own = set(names)
    return Regions(
        merged[codes], names.tolist(), {k: v for k, v in parents.items() if k not in own}
    )


def same_name(first: str, second: str) -> bool:
    return first == second or (
        bool(plain(first)) and plain(first).replace(" ", "") == plain(second).replace(" ", "")
    )


def read_column(
    table: Table, source: Source, regions: Regions, options: ReadOptions, delimiter: str
) -> pd.DataFrame:
    """The rows that have a value: region, date, value, and their position in the table."""
    cells = table.cells
    values = np.ones(len(cells))
    if source.column != ROWS:
        shown = decimal_marks(
            cell for name in cells.columns[:30] for cell in sample(cells[name], 40)
        )
        hint = shown.pop() if len(shown) == 1 else ""
        values, withheld = parse_numbers(
            source.column, cells[source.column], options.decimal, hint, delimiter
        )
        if withheld:
            text = _("'{column}' withholds small counts; they are taken as unknown in rows {rows}.")
            table.notes.append(text.format(column=source.column, rows=listed(withheld)))
    rows = pd.DataFrame({"region": regions.codes, "date": table.dates, "value": values})
    return rows.reset_index(names="position").dropna(subset="value")


def kind_shown(rows: pd.DataFrame, groups: Any) -> tuple[str, bool]:
    """What the values themselves look like, and whether there are enough to be sure."""
    ordered = rows.assign(group=groups[rows["position"]]).sort_values(["region", "group", "date"])
    values = ordered["value"].to_numpy()
    follows = (np.diff(ordered[["region", "group"]].to_numpy(), axis=0) == 0).all(axis=1)
    follows &= np.diff(ordered["date"].to_numpy()) != np.timedelta64(0)
    steps, before = np.diff(values)[follows], values[:-1][follows]
    changes, falls = int((steps != 0).sum()), int((steps < 0).sum())
    # New counts come down about as far as they go up; totals only fall by corrections.
    lost = -steps[steps < 0].sum() / max(steps[steps > 0].sum(), 1e-9)
    if falls > 0.25 * changes and (falls > 2 or (steps < -0.2 * before).any()):
        return "new", falls > 1
    if falls > 0.15 * changes + 1 or lost > 0.2:
        return "", False
    return "cumulative", changes >= _ENOUGH_CHANGES and falls <= (
        0.1 if changes > 40 else 0.05
    ) * changes


def decide_kind(source: Source, shown: tuple[str, bool], siblings: set[str], all_zero: bool) -> str:
    """The header decides unless the values clearly deny it. `siblings`: what other columns are."""
    looks, sure = shown
    if source.kind == "new" or (source.kind == "cumulative" and not (looks == "new" and sure)):
        return source.kind
    if source.kind != "cumulative":
        if sure or all_zero:
            return looks
        hinted = source.kind == "total" or (source.column in CUMULATIVE and "new" not in siblings)
        if (looks and siblings == {looks}) or (looks == "cumulative" and hinted):
            return looks
        if looks == "new" and not hinted:
            return looks
    question = QuestionError(
        _(
            "Does '{column}' hold new counts or running totals? Its header and its values do not "
            "settle it."
        ).format(column=source.column),
        "kinds",
        {"new": _("New counts"), "cumulative": _("Running totals")},
        source.series,
    )
    question.column = source.column
    raise question


def strata(table: Table) -> tuple[Any, Any]:
    """Each row's group, such as age and sex, and whether it is a total over such groups."""
    cells = table.cells
    names = [
        n
        for n in cells
        if (
            mentions(str(n), "person")
            and not mentions(str(n), "region")
            and not mentions(str(n), "not_counts")
        )
        or is_just(str(n), "person")
        or plain(str(n)).startswith("age ")
    ]
    if not names:
        return np.zeros(len(cells), dtype=int), np.zeros(len(cells), dtype=int)
    groups = cells.groupby(names, sort=False, observed=True).ngroup().to_numpy()
    return groups, sum(
        mapped(cells[name], lambda text: is_just(text, "total"), int) for name in names
    )


def one_a_day(
    rows: pd.DataFrame, table: Table, source: Source, kind: str, options: ReadOptions
) -> "pd.Series[float]":
    """Values by region and date. Groups of people are added up; a row listed twice is not."""
    groups, is_total = strata(table)
    rows = rows.assign(group=groups[rows["position"]], total=is_total[rows["position"]])
    if source.column != ROWS and rows.duplicated(KEY).any():
        rows = rows[rows["total"] == rows.groupby(KEY)["total"].transform("max")]
        if rows["group"].nunique() > 1:
            table.notes.append(
                _("'{column}' is added up over the groups of each date.").format(
                    column=source.column
                )
            )
        rows = _without_repeats(rows, table, source, kind, options)
    return rows.groupby(KEY)["value"].sum()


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
    """No column of a few labels tells the rows apart. One that did might name overlapping parts."""
    cells = table.cells.iloc[differing["position"]]
    keys = differing[KEY].reset_index(drop=True)
    labels = (name for name in cells if not is_numeric(cells[name]) and cells[name].nunique() <= 10)
    return all(keys.assign(label=distinct(cells[name])[0]).duplicated().any() for name in labels)


def as_series(values: "pd.Series[float]", source: Source, kind: str) -> pd.DataFrame:
    """New counts become running totals. `after_gap` marks one that follows unreported days."""
    frame = values.rename("value").reset_index()
    frame["after_gap"] = False
    if kind == "new":
        gaps = frame.groupby("region")["date"].diff().dt.days
        usual = gaps.groupby(frame["region"]).transform("median")
        regular = (gaps == usual).groupby(frame["region"]).transform("mean") >= 0.85
        # In a regular series a longer gap is a missing report. In an irregular one, such as a list
        # of cases or one without weekends, each count covers the days since the last.
        frame["after_gap"] = regular & (gaps > usual) & (source.column != ROWS)
        frame["value"] = frame.groupby("region")["value"].cumsum()
    elif (frame["value"] < 0).any():
        date = frame["date"][frame["value"] < 0].iloc[0].date()
        message = _("'{column}' is negative on {date}, which only new counts can be.")
        raise InputError(message.format(column=source.column, date=date))
    return frame


def populations(table: Table, regions: Regions) -> dict[int, float]:
    cells = table.cells
    names = [
        n for n in cells if mentions(str(n), "population") and not mentions(str(n), "not_counts")
    ]
    if not names or not is_numeric(cells[names[0]]):
        return {}
    column = cells[names[0]][~mapped(cells[names[0]], is_blank, bool)]
    try:
        values, _withheld = parse_numbers(str(names[0]), column, None, "", "")
    except InputError:
        return {}  # it is only offered as a starting value
    codes = regions.codes[~mapped(cells[names[0]], is_blank, bool)]
    return {
        int(code): float(value)
        for code, value in zip(codes[::-1], values[::-1], strict=True)
        if value >= 1
    }
