"""Adding up the parts of a whole. A sum with a missing part is unknown."""

import numpy as np
import pandas as pd

from seirlab.models.observations.cleaning import FEWEST_CASES

_ONES = 0.05  # a table that often has a count of 1, but never 0, leaves its zeros out
_ABSENT = 0.1  # the share of its periods that such a table lacks, at least
_DENSE_ROWS, _DENSE_COUNT = 8, 5  # a series with so many rows in a row, of this size, skips none


def step_of(dates: "pd.Series[pd.Timestamp]") -> int:
    """The days between the periods of a table: 1, 7, or 0 if they are months or years."""
    gaps = np.diff(np.unique(dates.to_numpy())).astype("timedelta64[D]").astype(int)
    return 0 if len(gaps) and gaps.min() >= 28 else 7 if len(gaps) and not (gaps % 7).any() else 1


def zeros_left_out(rows: pd.DataFrame, key: list[str]) -> "pd.Series[bool]":
    """For each row of one series of new counts: whether its key has rows only where it has cases.

    `key` are the columns that name one run of counts, such as the region and the age band.
    """
    known, step = rows.dropna(subset="value"), step_of(rows["last"])
    runs = rows.groupby(key, observed=True).ngroup()
    if not step or known.empty:
        return runs < 0
    flags = known.assign(zero=known["value"] == 0, one=known["value"] == 1, run=runs)
    each = flags.groupby("run").agg(
        size=("value", "size"),
        median=("value", "median"),
        zeros=("zero", "sum"),
        ones=("one", "sum"),
        first=("last", "min"),
        last=("last", "max"),
    )
    each["periods"] = (each["last"] - each["first"]).dt.days // step + 1
    dense = each["size"] >= np.maximum(0.85 * each["periods"], _DENSE_ROWS)
    dense &= each["median"] >= _DENSE_COUNT
    if step == 1:  # daily reports that become weekly skip no day either
        gaps = flags.sort_values("last").groupby("run")["last"].diff().dt.days
        daily, weekly = ((gaps == days).groupby(flags["run"]).sum() for days in (1, 7))
        changed = (daily >= 7) & (weekly >= 3) & (daily + weekly >= 0.9 * (each["size"] - 1))
        dense |= changed
    # Days after a run's last row count as absent too, since a quiet place has no more rows.
    each["periods"] = (rows["last"].max() - each["first"]).dt.days // step + 1

    def shows_it(of: pd.DataFrame) -> "pd.Series[bool]":
        often = of["ones"] >= np.maximum(_ONES * of["size"], 2)
        return (of["zeros"] == 0) & often & (of["size"] <= (1 - _ABSENT) * of["periods"])

    whole = each[["size", "zeros", "ones", "periods"]].sum().to_frame().T
    sparse = (shows_it(each) | shows_it(whole).item()) & ~dense
    return runs.isin(each.index[sparse])


def _with_successors(rows: pd.DataFrame) -> "pd.Series[int]":
    """A part that begins just as one other ends for good is that part under a new name."""
    counted = rows[rows["counted"]]
    turns = counted.assign(turn=counted.groupby("whole")["last"].rank(method="dense"))
    spans = turns.groupby(["whole", "part"], as_index=False)["turn"].agg(["min", "max"])
    spans["next"] = spans["max"] + 1
    ends, starts = (spans.drop_duplicates(["whole", at], keep=False) for at in ("next", "min"))
    pairs = ends.merge(starts, left_on=["whole", "next"], right_on=["whole", "min"])
    names: dict[int, int] = {}
    for old, new in pairs.sort_values("next_x")[["part_x", "part_y"]].to_numpy():
        names[new] = names.get(old, old)
    return rows["part"].replace(names) if names else rows["part"]


def added_up(rows: pd.DataFrame, whole: list[str], part: str, totals: list[str]) -> pd.DataFrame:
    """The sums over the column `part`, for each period and each combination of `whole`.

    A part is missed from its first value on, unless it is `sparse`, in which case no row means 0.
    If it begins with a large count, it is missed before then too, except in the series of running
    `totals`. An unknown sum is NaN, and names a missing part in `lacking`.
    """
    rows = rows.assign(
        whole=rows.groupby(whole, observed=True).ngroup(),
        part=rows.groupby([*whole, part], observed=True).ngroup(),
        counted=rows["value"].notna() & ~rows["sparse"],
        blank=rows["value"].isna() & (rows["sparse"] | (rows["lacking"] != "")),
    )
    rows["part"] = _with_successors(rows)
    sums = rows.groupby(["whole", "last"], as_index=False).agg(
        **{name: (name, "first") for name in whole},
        first=("first", "min"),
        latest_first=("first", "max"),
        reported=("reported", "max"),
        value=("value", "sum"),
        margin=("margin", "sum"),
        incomplete=("incomplete", "any"),
        after_gap=("after_gap", "any"),
        sparse=("sparse", "all"),
        counted=("counted", "sum"),
        known=("value", "count"),
        blank=("blank", "any"),
    )
    counted = rows[rows["counted"]]
    begins = counted.sort_values("last").drop_duplicates("part")
    under_way = (begins["value"] >= FEWEST_CASES) & ~begins["series"].isin(totals)
    begins.loc[under_way, "last"] = rows["last"].min()
    begins = begins.sort_values("last")
    begins["due"] = begins.groupby("whole").cumcount() + 1
    due = pd.merge_asof(
        sums[["whole", "last"]].sort_values("last").reset_index(),
        begins[["whole", "last", "due"]],
        on="last",
        by="whole",
    ).set_index("index")["due"]
    unlike = sums["first"].notna() & (sums["first"] != sums["latest_first"])
    unknown = (sums["counted"] < due.reindex(sums.index)) | sums["blank"] | unlike
    sums["sparse"] &= ~sums["whole"].isin(begins["whole"])
    sums["value"] = sums["value"].where(~unknown & (sums["known"] > 0))
    sums["lacking"] = np.where(unknown & (sums["known"] > 0), "?", "")
    for at, row in (
        sums[sums["lacking"] != ""].drop_duplicates("whole", keep="last")[:20].iterrows()
    ):
        there = counted["part"][
            (counted["whole"] == row["whole"]) & (counted["last"] == row["last"])
        ]
        own = begins[(begins["whole"] == row["whole"]) & (begins["last"] <= row["last"])]
        sums.loc[at, "lacking"] = next(map(str, own[part][~own["part"].isin(there)]), "?")
    return sums.drop(columns=["whole", "latest_first", "counted", "known", "blank"])
