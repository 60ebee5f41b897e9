"""Selecting counts from a table of observations, and a dataset from those counts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seirlab.models.observations.ages import check_bands
from seirlab.models.observations.caveats import (
    BOUNDED,
    LEFT_OUT,
    MAY_GROW,
    NOWCAST,
    PROVISIONAL,
    caveat_words,
)
from seirlab.models.observations.choosing import (
    Chosen,
    Selection,
    choose,
    matching,
    near_names,
    where_question,
)
from seirlab.models.observations.dataset import (
    CUMULATIVE,
    LEVEL,
    MAX_DAYS,
    SERIES_LABELS,
    Caveat,
    Dataset,
)
from seirlab.models.observations.incomplete import incomplete_periods
from seirlab.models.observations.late_reports import LateReports
from seirlab.models.observations.periods import accumulated, with_zeros, without_overlaps
from seirlab.models.observations.sums import added_up, step_of, zeros_left_out
from seirlab.models.observations.table import Description, Dimension, Observations
from seirlab.models.observations.versions import known_by, latest_versions, without_retired
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, QuestionError
from seirlab.models.support.notes import Doubt, Remark, gravest_first
from seirlab.models.support.text import _, listed, sentences

_KEPT = ["date", "region", "series", "value", "margin", "after_gap", "incomplete", "implied"]
_LONGEST_INCOMPLETE = 90  # days; a mark that goes back further says only that all is provisional


def _region_question(message: str, regions: list[str]) -> QuestionError:
    return QuestionError(message, "region", {name: name for name in regions if name})


def nowcast_note(series: str, late: LateReports) -> str:
    """Says from when a series is a nowcast."""
    text = _(
        "{series}: reports for {date} and later are still coming in, so the analyses "
        "use an estimate of the final counts (a nowcast)."
    )
    return text.format(series=_(SERIES_LABELS[series]), date=fmt.date(late.first))


def _nowcast_rows(rows: pd.DataFrame, late: LateReports, notes: list[str]) -> pd.DataFrame:
    """One series up to the nowcast's last period, which may have no report yet."""
    notes.append(Remark(nowcast_note(str(rows["series"].iloc[0]), late)))
    last = rows["date"].iloc[-1].date()
    if not (later := [date for date in late.dates if date > last]):
        return rows
    empty = rows.iloc[[-1] * len(later)].assign(date=pd.to_datetime(later), after_gap=False)
    return pd.concat([rows, empty], ignore_index=True)


@dataclass(frozen=True, eq=False)
class Selected:
    """The counts of one disease and group as known on one date, for one region or for many."""

    # A row for each date, region and series that is known. New counts have become running totals.
    counts: pd.DataFrame
    regions: list[str]  # all that can be asked for
    notes: list[str]
    about: Description
    apart: Dimension | None  # the dimension whose labels stand in for regions
    selection: Selection  # with a label for every dimension

    def only_region(self) -> str:
        """The region that was selected; if there are several, a question."""
        found = self.counts["region"].unique().tolist()
        if len(found) > 1 and "" not in found:
            text = _("The file has several regions: {names}.")
            if self.apart:
                text = _("The file has several diseases, which are kept apart: {names}.")
                raise where_question(text.format(names=listed(found)), self.apart.name, found)
            raise _region_question(text.format(names=listed(found)), self.regions)
        return "" if "" in found else str(found[0])

    def _complete(self, rows: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, str]:
        """One series without its incomplete last periods, and the caveat that goes with it."""
        series, size, caveat = str(rows["series"].iloc[0]), self.selection.incomplete, ""
        if size is None:
            size = int(rows["incomplete"][::-1].cummin().sum())
            marked = rows["date"].iloc[-1] - rows["date"].iloc[-size]
            if size and (size == len(rows) or marked.days > _LONGEST_INCOMPLETE):
                size, caveat = 0, PROVISIONAL
            if not size and (caveat or self.about.by_event) and series in CUMULATIVE:
                step, caveat = step_of(rows["date"][-30:]), caveat or MAY_GROW
                size = incomplete_periods(np.diff(rows["value"]), step) if step else 0
        if not 0 < size < len(rows):
            caveat = PROVISIONAL if size else caveat
            words = caveat_words(caveat)
            notes += [words] if words and words not in notes else []
            return rows, caveat
        text = _("{series}: the counts from {date} on are incomplete, and analyses leave them out.")
        date = fmt.date(rows["date"].iloc[-size].date())
        notes.append(text.format(series=_(SERIES_LABELS[series]), date=date))
        return rows[:-size], LEFT_OUT

    def dataset(
        self,
        name: str,
        region: str | None = None,
        notes: list[str] | None = None,
        nowcasts: Mapping[str, LateReports] | None = None,
    ) -> Dataset:
        """One region's counts for analysis. What it leaves out or estimates is added to `notes`.

        A series without a nowcast loses its incomplete last periods.
        """
        notes, nowcasts = [] if notes is None else notes, nowcasts or {}
        region = self.only_region() if region is None else region
        parts, caveats = {}, list(self.about.caveats)
        for key, own in self.counts[self.counts["region"] == region].groupby("series", sort=False):
            if late := nowcasts.get(str(key)):
                parts[key], caveat = _nowcast_rows(own, late, notes), NOWCAST
            else:
                parts[key], caveat = self._complete(own, notes)
            texts = filter(None, [caveat, BOUNDED * bool(own["margin"].any())])
            caveats += [Caveat.parse({"series": [key], "text": text}) for text in texts]
        first = min(own["date"].iloc[0] for own in parts.values())
        last = max(own["date"].iloc[-1] for own in parts.values())
        if (last - first).days >= MAX_DAYS:
            text = _(
                "The dates run from {first} to {last}, which is more than {most:,} days. "
                "Check whether one is mistyped."
            )
            raise InputError(text.format(first=first.date(), last=last.date(), most=MAX_DAYS))
        series, gaps = {}, {}
        for key, own in parts.items():
            values = np.full((last - first).days + 1, None)
            values[(own["date"] - first).dt.days] = own["value"].tolist()
            series[key] = values.tolist()
            if own["after_gap"].any():
                gaps[key] = own["date"][own["after_gap"]].dt.date.tolist()
        fields: dict[str, Any] = {"series": series, "after_gaps": gaps, "caveats": caveats}
        fields |= {
            "population": self.about.populations.get(
                self.about.population_key(region, self.selection.where)
            ),
            "credit": self.about.credit,
            "nowcasts": {key: late for key, late in nowcasts.items() if key in parts},
        }
        return Dataset.parse({"name": name, "start": first.date(), **fields})


def _over_groups(
    rows: pd.DataFrame, dimensions: list[Dimension], about: Description, notes: list[str]
) -> pd.DataFrame:
    """Each dimension gives way to its total, or where there is none to the sum of its parts."""
    for index, dimension in enumerate(dimensions):
        whole = ["series", "region", *(each.column for each in dimensions[index + 1 :])]
        is_total = rows[dimension.column] == dimension.total
        totals, parts = rows[is_total & rows["value"].notna()], rows[~is_total]
        if len(totals) and (dimension.total or "").casefold() not in ("total", "all"):
            text = _("In '{column}', '{label}' is taken as the total.")
            notes.append(text.format(column=dimension.name, label=dimension.total))
        if len(totals):
            keys = pd.MultiIndex.from_frame(parts[[*whole, "last"]])
            parts = parts[~keys.isin(pd.MultiIndex.from_frame(totals[[*whole, "last"]]))]
        rows, parts = totals.drop(columns=dimension.column), parts[parts["series"] != LEVEL]
        if len(parts):
            check_bands(dimension.name, parts[dimension.column].unique())
            text = _("The counts are added up over '{column}'.")
            notes.append(Remark(text.format(column=dimension.name)))
            sums = added_up(parts, whole, dimension.column, about.of_kind("cumulative"))
            rows = pd.concat([rows, sums], ignore_index=True) if len(rows) else sums
    return rows


def _members(
    table: Observations, regions: list[str], wanted: str | None
) -> tuple[str | None, list[str]]:
    """The name of what is wanted, and the regions whose rows it needs; `None` for each apart."""
    if wanted is None or (not wanted and table.about.listed == "cases"):
        whole = table.about.listed == "cases" and len(regions) > 1
        return ("", regions) if whole else (None, regions)
    names = [*regions, *table.about.areas]
    if (name := matching(wanted, names)) is None:
        text = _("There are no counts for the region '{name}'. The file has: {names}.")
        found = near_names(wanted, names) or _("no regions")
        raise _region_question(text.format(name=wanted, names=found), names)
    return name, [name] if name in regions else list(table.about.areas[name])


def _notes_on(rows: pd.DataFrame) -> Iterator[str]:
    for series, own in rows.groupby("series", observed=True):
        label = _(SERIES_LABELS[str(series)])
        if len(lacking := own[own["lacking"] != ""].sort_values("last")):
            text = _("{series}: the sum is unknown on {dates}, where a part is missing.")
            if parts := sorted(set(lacking["lacking"]) - {"?"}):
                text = _(
                    "{series}: the sum is unknown on {dates}, where a part is missing ({parts})."
                )
            dates = listed(lacking["last"].dt.date.drop_duplicates()[::-1], 4)
            yield text.format(series=label, dates=dates, parts=listed(parts, 4))
        if own["margin"].any():
            text = _(
                "{series}: withheld counts ({count:,} in all) are each taken as the middle of "
                "their possible range. Their sum may be off by {margin} at most."
            )
            margin = fmt.number(float(own["margin"].sum()))
            yield text.format(series=label, count=int((own["margin"] > 0).sum()), margin=margin)


def _known(table: Observations, chosen: Chosen, asked: Selection, notes: list[str]) -> pd.DataFrame:
    """One version of each count, each marked `sparse` if its run omits zeros."""
    about, new = table.about, table.about.of_kind("new")
    run = ["region", *(each.column for each in chosen.summed)]
    revisions = asked.revisions or about.revisions or "replace"
    rows = known_by(chosen.rows, asked.as_of)
    for each in chosen.summed if revisions == "replace" else ():
        kept = without_retired(rows, ["series", "region"], each.column)
        if len(gone := rows[each.column].drop(index=kept.index).unique()):
            text = _("The latest version no longer has these groups, which are left out: {labels}.")
            notes.append(text.format(labels=listed(gone)))
        rows = kept
    rows = latest_versions(rows, ["series", *run, "first", "last"], new, revisions)
    if asked.as_of and rows["reported"].isna().all():
        text = Doubt(
            _(
                "These counts may include revisions made after {date}, because the table has "
                "no report dates. Only the later periods could be left out."
            )
        )
        notes.append(text.format(date=fmt.date(asked.as_of)))
    parts = []
    for series, own in rows.groupby("series", observed=True):
        if series not in new:
            parts.append(own.assign(sparse=False))
            continue
        own = without_overlaps(own, run, notes)  # noqa: PLW2901
        if about.listed or chosen.apart is None:
            sparse = bool(about.listed) or zeros_left_out(own, run)
        else:  # one disease's zeros say nothing of another's
            sparse = pd.concat([zeros_left_out(each, run) for _name, each in own.groupby("region")])
        parts.append(own.assign(sparse=sparse))
    return pd.concat(parts).assign(lacking="")


def select(table: Observations, asked: Selection) -> Selected:
    """Raises `QuestionError` where the selection leaves open something that must not be added."""
    notes: list[str] = []
    about, chosen = table.about, choose(table, asked, notes)
    if chosen.rows["value"].isna().all():
        raise InputError(_("The table has no counts."))
    regions = [str(name) for name in chosen.rows["region"].drop_duplicates().sort_values()]
    name, members = _members(table, regions, chosen.region)
    name = None if chosen.apart and chosen.region is None else name
    rows = _known(table, chosen, asked, notes)
    step, end = step_of(rows["last"]), rows["last"].max()
    rows = _over_groups(rows[rows["region"].isin(members)], chosen.summed, about, notes)
    if name is not None and members != [name]:
        if rows["series"].eq(LEVEL).all() and len(rows):
            text = _("Levels are never added up. Choose one of the regions of {area}: {names}.")
            raise _region_question(text.format(area=name, names=listed(members)), members)
        if name:
            text = _("{area} is the sum of {count} regions.")
            notes.append(Remark(text.format(area=name, count=len(members))))
        rows = rows[rows["series"] != LEVEL]
        rows = added_up(rows, ["series"], "region", about.of_kind("cumulative")).assign(region=name)
    notes += _notes_on(rows)
    if rows["value"].isna().all():
        raise InputError(sentences([_("The table has no counts."), *notes]))
    if rows["sparse"].any() and about.listed != "cases":
        notes.append(
            _("The table has rows only where there were cases, so a missing row counts as 0.")
        )
    counts = accumulated(with_zeros(rows, step, end), about.of_kind("new"))
    if len(
        negative := counts[(counts["value"] < 0) & ~counts["series"].isin(about.of_kind("new"))]
    ):
        text = _(
            "{series} is negative on {date}. Only new counts can be negative, as "
            "corrections. Check that value."
        )
        series, date = negative["series"].iloc[0], negative["last"].iloc[0].date()
        raise InputError(text.format(series=_(SERIES_LABELS[series]), date=date))
    counts = counts.rename(columns={"last": "date"})[_KEPT].astype({"region": str, "series": str})
    every = sorted({*regions, *about.areas})
    complete = asked.plain().replace(where=chosen.where, region=name)
    return Selected(counts, every, gravest_first(notes), about, chosen.apart, complete)
