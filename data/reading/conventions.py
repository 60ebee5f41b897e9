"""What tables mean without saying it: blanks for zeros, and one day for its whole month."""

from typing import Literal

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped
from seirlab.data.reading.options import EVERY_COLUMN
from seirlab.data.reading.periods import DAY
from seirlab.data.reading.tables import Table
from seirlab.models.observations.cleaning import FEWEST_CASES
from seirlab.models.support.notes import Remark
from seirlab.models.support.text import _


def with_blanks_as_zeros(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """A cross table of new counts that shows ones but never a zero leaves its zeros blank."""
    value = rows["value"]
    crossed = table.layout == "wide" and EVERY_COLUMN in table.cells  # not if rows name the series
    if not crossed or (value == 0).any() or (value == 1).sum() < 2:
        return rows
    blank = mapped(table.cells[EVERY_COLUMN], lambda cell: cell in ("", "-"), bool)[
        rows["position"]
    ]
    blank &= rows["last"] <= rows["last"][value.notna()].max()
    # A blank between large counts is a report that is missing.
    ordered = rows.sort_values("last").groupby("run")["value"]
    blank &= ~(
        pd.concat([ordered.ffill(), ordered.bfill()], axis=1).min(axis=1) >= 4 * FEWEST_CASES
    ).reindex(rows.index)
    if blank.any():
        table.notes.append(_("The table shows no zeros, so its blank cells are taken as 0."))
    return rows.assign(value=value.mask(blank, 0.0))


def with_months(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Values on plain dates that are all the first, or all the last, of a month are the month's."""
    days = pd.DatetimeIndex(np.unique(rows["last"]))
    if (
        len(days) < 3
        or rows["first"].notna().any()
        or not (days.is_month_start.all() or days.is_month_end.all())
    ):
        return rows
    yearly = days.is_year_start.all() or days.is_year_end.all()
    unit: Literal["Y", "M"] = "Y" if yearly else "M"
    periods = rows["last"].to_numpy().astype(f"datetime64[{unit}]")
    if np.diff(np.unique(periods)).astype(int).min() > 1:  # quarters, say
        return rows
    if days[0].day == 1:
        notes.append(
            Remark(
                _(
                    "Each date in the file is the first day of a month or year. That period "
                    "is shown under its last day."
                )
            )
        )
    lasts = (periods + np.timedelta64(1, unit)).astype("datetime64[D]") - DAY
    return rows.assign(first=periods.astype("datetime64[s]"), last=lasts.astype("datetime64[s]"))
