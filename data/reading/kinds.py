"""Decides whether a column holds new counts or running totals."""

import numpy as np
import pandas as pd

from seirlab.data.reading.columns import Source
from seirlab.data.reading.options import ReadOptions
from seirlab.models.observations.dataset import CUMULATIVE
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _

_ENOUGH_CHANGES = 8  # daily counts would hardly rise this many times without a fall
_BEYOND_DOUBT = 40  # rows; before that, the daily counts of a young outbreak might


def shown_by(rows: pd.DataFrame, added: bool = False) -> tuple[str, bool]:
    """What the values of each `run` look like, and whether there are enough to be sure.

    Several rows for one date count as their largest, or as their sum if they are to be `added`.
    """
    ordered = rows.dropna(subset="value").sort_values(["run", "last"])
    if ordered.duplicated(["run", "last"]).any():
        dates = ordered.groupby(["run", "last"], as_index=False)[["value"]]
        ordered = dates.sum() if added else dates.max()
    values = ordered["value"].to_numpy()
    follows = np.diff(ordered["run"].to_numpy()) == 0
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


def _decide(source: Source, shown: tuple[str, bool], siblings: set[str], all_zero: bool) -> str:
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
    text = _(
        "Does '{column}' hold new counts or running totals? Its header and its values do not "
        "settle it."
    )
    choices = {"new": _("New counts"), "cumulative": _("Running totals")}
    raise QuestionError(
        text.format(column=source.column), "kinds", choices, source.series, source.column
    )


def find_kinds(
    columns: dict[Source, pd.DataFrame], options: ReadOptions, notes: list[str]
) -> dict[str, str]:
    """Decide "new" or "cumulative" for each series, given its first source and its rows."""
    kinds = {str(series): str(kind) for series, kind in options.kinds.items()}
    counted = {source: rows for source, rows in columns.items() if source.series in CUMULATIVE}
    evidence = {
        source: shown_by(rows, options.duplicates == "sum")
        for source, rows in counted.items()
        if source.series not in kinds
    }
    settled = kinds | {
        source.series: source.kind if source.kind in ("new", "cumulative") else looks * sure
        for source, (looks, sure) in evidence.items()
    }
    for source, shown in sorted(evidence.items(), key=lambda item: item[0].series == "imported"):
        series, values = source.series, counted[source]["value"].dropna()
        if series == "imported" and not settled[series] and "confirmed" in kinds:
            kinds[series] = kinds["confirmed"]
            continue
        siblings = {kind for other, kind in settled.items() if other != series and kind}
        kinds[series] = _decide(source, shown, siblings, not values.any())
        unsaid = not source.kind and source.column not in CUMULATIVE and values.any()
        if kinds[series] == "cumulative" and unsaid and len(values) < _BEYOND_DOUBT:
            text = _(
                "'{column}' is taken as running totals, only because its values never "
                "fall. Check that they are not new counts."
            )
            notes.append(Doubt(text.format(column=source.column)))
    return {source.series: kinds[source.series] for source in counted}
