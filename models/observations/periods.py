"""From counts for periods to running totals: overlaps, gaps, and the zeros that a table omits."""

import numpy as np
import pandas as pd

from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.table import MAX_ROWS
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

_DAY = pd.Timedelta(days=1)
_REGULAR = 0.85  # the share of a series' reports that keep to its cadence
_RUN = 3  # so many equal intervals in a row are a cadence of their own


def without_overlaps(rows: pd.DataFrame, key: list[str], notes: list[str]) -> pd.DataFrame:
    """Where a long period of new counts holds shorter ones, as a year its weeks, one kind goes.

    The short ones stay if they cover nine tenths of it. `key` names one run of counts.
    """
    stated = rows[rows["first"].notna() & rows["value"].notna()]
    days = (stated["last"] - stated["first"]).dt.days + 1
    if stated.empty or days.max() == 1:
        return rows
    runs = stated[["first", "last"]].assign(
        run=stated.groupby(key, observed=True).ngroup(), days=days
    )
    runs = runs.sort_values(["run", "first", "days"], ascending=[True, True, False])
    reach = runs.groupby("run")["last"].cummax().groupby(runs["run"]).shift()
    inside = runs["last"] <= reach
    shared = (reach - runs["first"]).dt.days[~inside] + 1
    if (2 * shared >= runs["days"][~inside]).mean() > 0.5:
        raise InputError(
            _("The periods overlap, as rolling sums do, so adding them would count cases twice.")
        )
    if not inside.any():
        return rows
    outer = (~inside).cumsum()
    covered = runs["days"].where(inside, 0).groupby(outer).transform("sum")
    by_parts = covered >= 0.9 * runs["days"].groupby(outer).transform("first")
    notes.append(_("Some periods lie within longer ones. Each case is counted once."))
    return rows.drop(index=runs.index[by_parts != inside])


def with_zeros(rows: pd.DataFrame, step: int, end: pd.Timestamp) -> pd.DataFrame:
    """Gives each `sparse` run a 0 for every period without a row, from its first row to `end`.

    The added rows are marked as `implied`.
    """
    rows = rows.assign(implied=False)
    starts = rows[rows["sparse"]].groupby(["series", "region"], observed=True)["last"].min()
    if starts.empty or not step:
        return rows
    sizes = ((end - starts).dt.days // step + 1).to_numpy()
    if sizes.sum() > MAX_ROWS:
        raise InputError(_("The table has too many regions and days to list. Name one region."))
    zeros = starts.reset_index().iloc[np.repeat(np.arange(len(starts)), sizes)]
    zeros["last"] += (
        (np.arange(len(zeros)) - np.repeat(sizes.cumsum() - sizes, sizes)) * step * _DAY
    )
    flags = {"incomplete": False, "after_gap": False, "sparse": True, "implied": True}
    zeros = zeros.assign(value=0.0, margin=0.0, lacking="", **flags)
    return pd.concat([rows, zeros], ignore_index=True).drop_duplicates(["series", "region", "last"])


def _after_gaps(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Which new counts follow days that no row covers. `rows` are known, and in order by `run`."""
    run = rows["run"]
    gaps = rows["last"].diff().dt.days.where(run == run.shift())
    alike = (gaps != gaps.shift()).cumsum()
    in_run = gaps.groupby(alike).transform("size") >= _RUN
    usual = gaps.where(in_run).groupby(run).ffill().fillna(gaps.groupby(run).transform("median"))
    # The first weekly reports after daily ones are too few for a run, but are a week's size.
    recent = rows["value"].shift().rolling(WEEK, min_periods=1).median()
    last_run = alike == alike.groupby(run).transform("last")
    weekly = last_run & (gaps == WEEK) & (usual == 1) & (rows["value"] > 3 * recent)
    regular = (gaps == usual).groupby(run).transform("mean") >= _REGULAR
    # In an irregular series, such as one without weekends, a count covers the days since the last.
    unstated = regular & (gaps > usual) & ~weekly
    stated = gaps > (rows["last"] - rows["first"]).dt.days + WEEK // 2 + 1
    stated |= (gaps > 1) & (rows["last"] == rows["first"])
    after: pd.Series[bool] = stated.where(rows["first"].notna(), unstated)
    return after


def accumulated(rows: pd.DataFrame, new: list[str]) -> pd.DataFrame:
    """The known rows in order, with the series of `new` counts as running totals.

    `after_gap` marks a total that leaves out the days before it, since their counts are unknown.
    """
    rows = rows.assign(run=rows.groupby(["series", "region"], observed=True).ngroup())
    rows = rows.sort_values(["run", "last"], ignore_index=True)
    lost = rows["value"].isna() & ((rows["lacking"] != "") | rows["sparse"])
    follows_loss = lost.groupby(rows["run"]).shift(fill_value=False)
    rows = rows.dropna(subset="value")
    counts = rows[is_new := rows["series"].isin(new)]
    begun = counts["run"] == counts["run"].shift()
    rows.loc[is_new, "after_gap"] = begun & (_after_gaps(counts) | follows_loss[counts.index])
    rows.loc[is_new, "value"] = counts.groupby("run")["value"].cumsum()
    return rows
