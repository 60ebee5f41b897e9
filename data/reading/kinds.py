"""Decides whether a column holds new counts or running totals."""

from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.columns import Source
from seirlab.data.reading.options import ReadOptions
from seirlab.models.observations.dataset import CUMULATIVE
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.text import _

_ENOUGH_CHANGES = 8  # daily counts would hardly rise this many times without a fall
_BEYOND_DOUBT = 40  # rows; before that, the daily counts of a young outbreak might


def _shown(rows: pd.DataFrame, groups: Any) -> tuple[str, bool]:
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


def find_kinds(
    columns: dict[Source, pd.DataFrame], groups: Any, options: ReadOptions, notes: list[str]
) -> dict[str, str]:
    """Decide "new" or "cumulative" for each cumulative series, from all its columns and regions."""
    kinds = {
        str(series): str(kind) for series, kind in options.kinds.items() if series in CUMULATIVE
    }
    evidence, settled = {}, dict(kinds)
    for series in dict.fromkeys(source.series for source in columns):
        own = [(source, rows) for source, rows in columns.items() if source.series == series]
        if series in CUMULATIVE and series not in kinds:
            rows = pd.concat(
                [r if len(own) == 1 else r.assign(region=i) for i, (_s, r) in enumerate(own)]
            )
            source, shown = own[0][0], _shown(rows, groups)
            evidence[series] = source, shown, rows
            settled[series] = (
                source.kind if source.kind in ("new", "cumulative") else shown[0] * shown[1]
            )
    for series, (source, shown, rows) in evidence.items():
        siblings = {kind for other, kind in settled.items() if other != series and kind}
        kinds[series] = _decide(source, shown, siblings, not rows["value"].any())
        unsaid = not source.kind and source.column not in CUMULATIVE and rows["value"].any()
        if kinds[series] == "cumulative" and unsaid and len(rows) < _BEYOND_DOUBT:
            text = _(
                "'{column}' is taken as running totals only because it does not fall. Check that."
            )
            notes.append(text.format(column=source.column))
    return kinds
