"""Several rows for one count: duplicates, a log of reports, or versions."""

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import distinct, mapped
from seirlab.data.reading.numbers import is_numeric
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.time_words import is_snapshot
from seirlab.data.reading.words import mentions
from seirlab.models.observations.table import Revisions
from seirlab.models.observations.versions import evident_revisions
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.notes import Remark
from seirlab.models.support.text import _, listed, sentences

_REGULAR = 0.85


def _is_log(table: Table, differing: pd.DataFrame, key: list[str], rows: int) -> bool:
    """Whether repeated rows are separate reports, and not labelled parts that might overlap."""
    cells = table.cells.iloc[differing["position"]]
    keys = differing[key].reset_index(drop=True)
    sizes = keys.groupby(key, dropna=False).size()
    if sizes.value_counts(normalize=True).max() >= _REGULAR and 2 * len(differing) > rows:
        return False  # every date has the same parts or versions
    if any(map(is_snapshot, table.date_columns)) and table.reported is None:
        return False  # these are versions, whose dates could not be read
    # Numbers that say nothing of a count, such as those of versions, may be labels too.
    labels = [n for n in cells if not is_numeric(cells[n]) and cells[n].nunique() <= 10]
    labels += [n for n in cells if is_snapshot(str(n)) or mentions(str(n), "delay")]
    return all(keys.assign(label=distinct(cells[name])[0]).duplicated().any() for name in labels)


def summed(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """One row for each key, with the sum of its known values."""
    groups = rows.groupby(key, observed=True, dropna=False, sort=False)
    sums = groups[["value", "margin"]].transform("sum", min_count=1)
    marks = groups["incomplete"].transform("any")
    return rows.assign(
        value=sums["value"], margin=sums["margin"], incomplete=marks
    ).drop_duplicates(key)


def _with_misdated(rows: pd.DataFrame, table: Table, column: str) -> pd.DataFrame:
    """Two new counts for one period, beside the only period that has none, cover both periods.

    One of them has the wrong date. Which one cannot be known, but their sum can.
    """
    own = rows.dropna(subset="value").groupby(["run", "last"], as_index=False)
    found = own.agg(size=("value", "size"), unlike=("value", "nunique"), first=("first", "min"))
    runs = found.groupby("run")
    gap = runs["last"].diff().dt.days
    step = gap.groupby(found["run"]).transform("median")
    before, after = (gap / step).round(), (gap.groupby(found["run"]).shift(-1) / step).round()
    flaws = ((before > 1) | (found["size"] > 1)).groupby(found["run"]).transform("mean")
    pairs = (found["size"] == 2) & (found["unlike"] == 2) & (before * after == 2) & (flaws <= 0.1)
    found["from"] = runs["last"].shift() + pd.Timedelta(days=1)
    later = (runs["first"].shift(-1) - pd.Timedelta(days=1)).fillna(
        found["last"] + step * pd.Timedelta(days=1)
    )
    found["to"] = later.where(after == 2, found["last"])
    spans = rows[["run", "last"]].join(
        found[pairs].set_index(["run", "last"])[["from", "to"]], on=["run", "last"]
    )
    if not (moved := spans["to"].notna()).any():
        return rows
    text = _(
        "In rows {rows}, '{column}' has one date twice and no value for the period next "
        "to it. The sum of the two values is taken to cover both periods."
    )
    table.notes.append(text.format(column=column, rows=listed(rows["row"][moved])))
    both = rows[moved].assign(first=spans["from"], last=spans["to"])
    return pd.concat([rows[~moved], summed(both, ["run", "last"])])


def _highest_versions(rows: pd.DataFrame, key: list[str], table: Table) -> pd.DataFrame:
    """Where versions are numbered and not dated, the rows of each count's last."""
    name = next(
        (n for n in table.cells if is_snapshot(str(n)) and is_numeric(table.cells[n])), None
    )
    if name is None or not rows.duplicated(key).any():
        return rows
    numbers = pd.to_numeric(mapped(table.cells[name], str)[rows["position"]], errors="coerce")
    numbered = rows.assign(version=numbers)
    older = numbered["version"] < numbered.groupby(key, dropna=False)["version"].transform("max")
    if older.any():
        text = _(
            "Each later report in '{column}' replaces the earlier count, so the "
            "latest version is used."
        )
        table.notes.append(Remark(text.format(column=name)))
    return rows[~older]


def without_repeats(
    rows: pd.DataFrame, key: list[str], table: Table, column: str, new: bool, options: ReadOptions
) -> tuple[pd.DataFrame, bool]:
    """One row of a series for each key, and whether the table is a log of reports.

    Values that conflict are a question in the `wanted` rows, and become unknown in the others.
    """
    rows = _highest_versions(rows, key, table) if not options.duplicates else rows
    if new and not options.duplicates and table.reported is None and rows.duplicated(key).any():
        rows = _with_misdated(rows, table, column)
    repeated = rows.duplicated(key, keep=False)
    if not repeated.any():
        return rows, False
    groups = rows[repeated].groupby(key, observed=True, dropna=False)["value"]
    known, spread = (
        groups.transform(how).reindex(rows.index, fill_value=1) for how in ("count", "nunique")
    )
    rows = rows[rows["value"].notna() | (known == 0)]
    twice, differing = rows[known[rows.index] > 1], rows[spread[rows.index] > 1]
    # A log of reports has many dates with several rows, each a count of its own.
    is_log = new and len(differing.drop_duplicates(key)) >= 5 and 2 * len(differing) > len(twice)
    is_log = is_log and _is_log(table, differing, key, len(rows))
    choice = options.duplicates or ("sum" if is_log else None)
    if choice is None and len(differing):
        asked = differing[differing["wanted"]]
        shown = (asked if len(asked) else differing).sort_values(key, kind="stable")
        text = _("'{column}' has different values for one date and place, in rows {rows}.")
        text = text.format(column=column, rows=listed(shown["row"]))
        if len(asked):
            choices = {
                "last": _("Keep the last row"),
                "first": _("Keep the first row"),
                "sum": _("Add them up"),
            }
            raise QuestionError(text, "duplicates", choices)
        table.notes.append(sentences([text, _("They are taken as unknown.")]))
        rows = rows.assign(value=rows["value"].mask(rows.index.isin(differing.index), np.nan))
        twice = twice.drop(index=differing.index)
    text = _(
        "'{column}' lists a date and place more than once, in rows {rows}. Each is counted once."
    )
    if choice == "sum":
        text = _(
            "'{column}' has several rows for one date and place, in rows {rows}. They are added up."
        )
    if len(shown := twice[twice["wanted"]]):
        table.notes.append(
            text.format(column=column, rows=listed(shown.sort_values(key, kind="stable")["row"]))
        )
    if choice == "sum":
        return summed(rows, key), is_log
    return rows.drop_duplicates(key, keep=choice or "first"), False


def find_revisions(
    rows: pd.DataFrame, key: list[str], table: Table, options: ReadOptions
) -> Revisions | None:
    """Whether later reports restate these new counts or add to them. `key` names a count."""
    if table.reported is None and options.revisions:
        table.notes.append(_("No column of report dates was found, so there are no revisions."))
    if table.reported is None or not rows.duplicated(key).any():
        return None
    found = options.revisions or evident_revisions(rows, key, table.versioned)
    if found is None:
        text = _(
            "Does each later report in '{column}' replace the earlier count, or add "
            "to it? The file could mean either."
        )
        choices = {"replace": _("It replaces the count"), "add": _("It adds to the count")}
        raise QuestionError(text.format(column=table.report_column), "revisions", choices)
    text = _(
        "Each later report in '{column}' adds to the earlier count, so the reports are added up."
    )
    if found == "replace":
        text = _(
            "Each later report in '{column}' replaces the earlier count, so only "
            "one version of it is used."
        )
    table.notes.append(Remark(text.format(column=table.report_column)))
    return found


def without_blank_reports(rows: pd.DataFrame, key: list[str], table: Table) -> pd.DataFrame:
    """A blank in a snapshot withdraws a count. Under a report date it only says that none came."""
    if table.reported is None or table.versioned:
        return rows
    known = rows.groupby(key, dropna=False)["value"].transform("count")
    return rows[rows["value"].notna() | (known == 0)]
