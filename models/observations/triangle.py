"""Reporting triangles: each period's count as it was known after each delay."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seirlab.models.observations.choosing import Chosen, choose
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import CUMULATIVE
from seirlab.models.observations.selection import Selected
from seirlab.models.observations.sums import step_of
from seirlab.models.observations.table import Description, Observations
from seirlab.models.observations.versions import known_by, without_retired
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

LONGEST_DELAY = 84  # days that are looked at, unless more are asked for
_HISTORY = {1: 182, WEEK: 104}  # periods that are kept, besides those within the longest delay
_MOST_CELLS = 60_000_000
_NOT_BY_CHANCE = 10  # where reports usually change this much, no change means that none was made
_CLOSED = 0.2
_ENOUGH_CASES = 100  # a delay that none of so many had is that of under 1% of cases, on average
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Triangles:
    """One series' new counts in each region, on a common calendar.

    Delay 0 is the age that the last period has now, and each further delay is one period more. So
    `values[:, t, d]` was known in round `t + d` of reporting, and the last round is the present.
    """

    series: str
    end: dt.date  # the last day of the last period
    now: dt.date  # the day of the last round
    step: int  # days in a period
    regions: list[str]
    values: Array  # [region, period, delay]; NaN in the future, and in a round without a report
    latest: Array  # [region, period], however late its reports came; NaN if unknown
    peers: Flags  # [region]: those that are parts of one reporting system, and not sums of them
    silent: bool = False  # the last round brought nothing, although one was due
    cut_short: bool = False  # later reports count too, but lie beyond the last delay

    @property
    def first_age(self) -> int:
        """Delay 0 in days after a period's end. It is negative if periods are reported early."""
        return (self.now - self.end).days


def _days(dates: "pd.Series[pd.Timestamp]") -> NDArray[np.int64]:
    return dates.to_numpy().astype("datetime64[D]").astype(np.int64)


def _without_double_counts(rows: pd.DataFrame, chosen: Chosen, restated: bool) -> pd.DataFrame:
    """The rows that add up to each region's count: a total, or else its parts."""
    for index, each in enumerate(chosen.summed):
        rows = without_retired(rows, ["region"], each.column) if restated else rows
        whole = ["region", "last", *(later.column for later in chosen.summed[index + 1 :])]
        is_total = (rows[each.column] == each.total) & rows["value"].notna()
        has_total = is_total.groupby([rows[key] for key in whole], observed=True).transform("any")
        rows = rows[is_total | ~has_total]
    return rows


def _changes(rows: pd.DataFrame, parts: list[str], restated: bool) -> pd.DataFrame:
    """What each report added to its count, with days as numbers. `since` is the first report."""
    reported = rows["reported"]
    changes = pd.DataFrame(
        {
            "region": rows["region"].cat.codes,
            "run": rows.groupby(["region", *parts], observed=True).ngroup(),
            "last": _days(rows["last"]),
            "reported": _days(reported.fillna(reported.min())),
            "dated": reported.notna() | restated,
            "value": rows["value"],
        }
    ).sort_values(["run", "last", "reported"], kind="stable")
    if restated:  # a count whose latest version is blank has been withdrawn
        counts = changes.groupby(["run", "last"], sort=False)["value"]
        changes = changes[counts.transform("last", skipna=False).notna()]
    changes = changes.dropna(subset="value")
    counts_of = changes.groupby(["run", "last"], sort=False)
    before = counts_of["value"].shift(fill_value=0) if restated else 0
    since = counts_of["reported"].transform("min")
    return changes.assign(value=changes["value"] - before, since=since)


def _of_new_counts(changes: pd.DataFrame, step: int) -> pd.DataFrame:
    """A change to a running total is one to its period's count, and the opposite to the next's."""
    counts = changes[["run", "last", "since"]].drop_duplicates(["run", "last"])
    following = counts.assign(last=counts["last"] + step)
    pairs = counts.merge(following, on=["run", "last"], suffixes=("", " before"))
    pairs = pairs[["run", "last"]].assign(since=pairs[["since", "since before"]].max(axis=1))
    opposite = changes.assign(last=changes["last"] + step, value=-changes["value"])
    return pd.concat([changes, opposite]).drop(columns="since").merge(pairs, on=["run", "last"])


def _has_last_column(changes: pd.DataFrame) -> bool:
    """Whether several periods reach the longest delay, which may then mean "or more"."""
    dated = changes[changes["dated"]]
    delays = dated["reported"] - dated["last"]
    longest = delays == delays.max()
    return not longest.all() and dated["last"][longest].nunique() > 1


def _present(changes: pd.DataFrame, restated: bool) -> int:
    """The day of the last report. One in a last column may be dated later than it came."""
    dated = changes[changes["dated"]]
    if not restated and _has_last_column(changes):
        delays = dated["reported"] - dated["last"]
        dated = dated[delays < delays.max()]
    return int(dated["reported"].max())


def _rounds(changes: pd.DataFrame, grid: NDArray[np.int64], step: int, listed: bool) -> Array:
    """The day of the report that stands for each round, or NaN if none was made near its day."""
    dated = changes[changes["dated"]]
    sizes = dated["value"].abs().groupby(dated["reported"].clip(upper=grid[-1])).sum()
    if sizes.median() >= _NOT_BY_CHANCE:
        sizes = sizes[sizes > 0]
    elif listed:  # a quiet day is then no sign that nobody looked
        return np.where(grid >= sizes.index[0], grid, np.nan)
    days = sizes.index.to_numpy()
    nearest = days[np.abs(grid[:, None] - days).argmin(axis=1)]
    made = np.abs(nearest - grid) <= step // 2
    if step == 1:  # on a weekday that never has reports, counts stand still as they always do
        begun = grid >= days[0]
        closed = np.bincount(grid % WEEK, made, WEEK) < _CLOSED * begun.sum() / WEEK
        return np.where(made | (closed[grid % WEEK] & begun), grid, np.nan)
    return np.where(made, nearest, np.nan)


def _tabulated(
    changes: pd.DataFrame, rounds: Array, shape: tuple[int, int, int], zeros: bool
) -> tuple[Array, Array]:
    """`values` and `latest`. With `zeros`, a count is 0 until its first report."""
    regions, periods, delays = shape
    made = np.flatnonzero(~np.isnan(rounds))
    period = changes["period"].to_numpy()
    cell = changes["region"].to_numpy(np.int64) * periods + period

    def delay_of(column: str) -> NDArray[np.int64]:
        at = np.searchsorted(rounds[made], changes[column]).clip(max=len(made) - 1)
        return np.asarray((made[at] - period).clip(0, delays))

    size, value = regions * periods, changes["value"].to_numpy()
    added = np.bincount(
        cell * (delays + 1) + delay_of("reported"), value * changes["dated"], size * (delays + 1)
    )
    values = added.reshape(size, -1)[:, :-1].cumsum(axis=1)
    latest = np.bincount(cell, value, size).astype(float)
    if not zeros:
        since = np.full(size, -1)
        np.maximum.at(since, cell, delay_of("since"))
        latest[since < 0] = np.nan
        values[(since[:, None] < 0) | (np.arange(delays) < since[:, None])] = np.nan
    held = np.append(~np.isnan(rounds), np.zeros(delays, dtype=bool))
    seen = held[np.arange(periods)[:, None] + np.arange(delays)]
    return np.where(seen, values.reshape(shape), np.nan), latest.reshape(regions, periods)


def _with_area(made: Triangles, area: str | None, about: Description) -> Triangles:
    """With the sum of an area's regions. That of a whole list of cases has no name."""
    whole = area == "" and about.listed == "cases" and made.regions != [""]
    if area is None or not (whole or (area in about.areas and area not in made.regions)):
        return made
    members = np.isin(made.regions, made.regions if whole else about.areas[area])
    others = np.array(made.regions) != area  # cases without a region are only a part of the whole
    values, latest = (
        np.concatenate([each[others], each[members].sum(axis=0)[None]])
        for each in (made.values, made.latest)
    )
    regions = [*(name for name in made.regions if name != area), area]
    peers = np.append(made.peers[others], False)
    return replace(made, regions=regions, values=values, latest=latest, peers=peers)


def _longest_needed(rows: pd.DataFrame) -> int:
    """Twice the longest delay in a list, once enough cases are older than that to have shown more.

    Otherwise the prior for delays that never occur would add reports to weeks that are complete.
    """
    rows = rows.dropna(subset="reported")
    reach = max(2 * int((rows["reported"] - rows["last"]).dt.days.max()), 2 * WEEK)
    older = (rows["reported"].max() - rows["last"]).dt.days >= reach
    return reach if rows["value"][older].sum() >= _ENOUGH_CASES else LONGEST_DELAY


def triangles(
    table: Observations, selected: Selected, series: str, max_delay: int | None = None
) -> Triangles | None:
    """Those of the selected groups in all regions, and in the area if one is selected.

    Reports that came more than `max_delay` days after a period's end are left out. Returns `None`
    if the series has no report dates, or counts no events.
    """
    asked, about = selected.selection, table.about
    if series not in CUMULATIVE or table.rows["reported"].isna().all():
        return None
    chosen = choose(table, asked, [])
    rows = known_by(chosen.rows, asked.as_of)
    rows = rows[rows["series"] == series]
    if rows.dropna(subset=["reported", "value"]).empty:
        return None
    is_new = about.kind(series) == "new"
    restated = not is_new or (asked.revisions or about.revisions) != "add"
    step = step_of(rows["last"][rows["last"] > rows["last"].max() - pd.Timedelta(days=400)])
    if not step:
        raise InputError(_("A nowcast needs counts by day or by week."))
    rows = _without_double_counts(rows, chosen, restated)
    changes = _changes(rows, [each.column for each in chosen.summed], restated)
    changes = changes if is_new else _of_new_counts(changes, step)
    if changes.empty:
        return None

    now, end = _present(changes, restated), int(changes["last"].max())
    if about.listed == "cases" and asked.as_of:  # days without a case have passed all the same
        day = min(pd.Timestamp(asked.as_of), table.rows["reported"].max())
        now = int(_days(pd.Series([day]))[0])
    zeros = is_new and bool(not restated or about.listed or selected.counts["implied"].any())
    if zeros and rows["value"].ne(0).all():  # the last periods may have no report yet
        soonest = int((changes["reported"] - changes["last"])[changes["dated"]].min())
        end += max((now - max(soonest, 0) - end) // step, 0) * step
    end = min(end, now) if step == 1 else end
    delay, longest = changes["reported"] - changes["last"], LONGEST_DELAY
    if not (restated or about.listed) and _has_last_column(changes):
        longest = min(int(delay[changes["dated"]].max()), longest)
    elif about.listed and not restated:  # of the whole list, so that its groups can share a pace
        longest = min(_longest_needed(known_by(table.rows, asked.as_of)), longest)
    longest = longest if max_delay is None else max_delay
    delays = max((longest - (now - end)) // step, 0) + 1
    periods = min((end - int(changes["last"].min())) // step + 1, _HISTORY[step] + delays)
    names = [str(name) for name in rows["region"].cat.categories]
    if len(names) * periods * delays > _MOST_CELLS:
        raise InputError(_("The table has too many regions and days for a nowcast."))
    rounds = _rounds(changes, now - step * np.arange(periods)[::-1], step, bool(about.listed))
    if np.isnan(rounds).all():
        return None
    silent, rounds[-1] = bool(np.isnan(rounds[-1])), now
    late = (delay > longest) & changes["dated"]
    if max_delay is not None:  # the first version of an old count is all that is known of it
        changes = changes[~late | (restated & (changes["reported"] <= changes["since"]))].copy()
    changes["period"] = periods - 1 - (end - changes["last"]) // step
    kept = changes[changes["period"].between(0, periods - 1)]
    values, latest = _tabulated(kept, rounds, (len(names), periods, delays), zeros)

    own = np.unique(rows["region"].cat.codes)
    names, peers = [names[at] for at in own], np.full(len(own), chosen.apart is None)
    last, today = (np.datetime64(day, "D").item() for day in (end, now))
    flags = {"silent": silent, "cut_short": max_delay is None and bool(late.any())}
    made = Triangles(series, last, today, step, names, values[own], latest[own], peers, **flags)
    return _with_area(made, asked.region, about)
