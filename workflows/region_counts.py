"""Each region's counts as analyses take them: with their nowcasts, where there are report dates."""

import dataclasses
import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from seirlab.models.observations.dataset import SERIES_LABELS, Dataset
from seirlab.models.observations.late_reports import LateReports
from seirlab.models.observations.selection import Selected
from seirlab.models.observations.table import Observations
from seirlab.models.observations.versions import known_by
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt, as_grave_as, gravest_first
from seirlab.models.support.text import _, sentences, titled
from seirlab.models.surveillance.nowcast.result import Nowcast
from seirlab.workflows.nowcast import nowcasts

# Those that can be monitored and forecast. Unless one is chosen, the first that is there is used.
MAIN_SERIES = ("confirmed", "admissions", "deaths", "level", "hospitalized", "icu", "active")
_LEAST_SHARE = 0.15  # of a period's final count
_LEAST_REPORTS = 2  # in sparse counts, so few may be lacking by chance


@dataclass(frozen=True, eq=False)
class RegionCounts:
    """`data` is `None` if the counts cannot be used, and `error` then says why."""

    region: str  # as the selection has it; empty if the table names none
    data: Dataset | None
    notes: list[str] = field(default_factory=list)
    error: str = ""


def _last_ended(table: Observations, as_of: dt.date | None) -> dt.date:
    """The day before any last periods that were reported only while they were still running."""
    rows = known_by(table.rows[["last", "reported"]], as_of)
    ended = rows["last"][~(rows["reported"] < rows["last"])].max()
    return ended.date() if ended < rows["last"].max() else dt.date.max


def _last_telling(made: Nowcast) -> dt.date:
    """The nowcast of a later period would be a forecast, since hardly any of it is in."""
    expected = np.median(made.draws, axis=0)
    vague = made.reported + _LEAST_REPORTS < _LEAST_SHARE * expected
    size = int(np.cumprod(vague[::-1]).sum())
    return made.dates[-size] - dt.timedelta(made.step) if size else dt.date.max


def _late_reports(made: Nowcast, last: dt.date) -> LateReports | None:
    if not (size := sum(date <= last for date in made.dates)):
        return None
    reported, finals = made.reported[:size], made.draws[:, :size]
    return LateReports.of(made.dates[size - 1], made.step, reported, finals)


def _with_nowcasts(
    selected: Selected,
    region: str,
    name: str,
    made: Mapping[str, Nowcast],
    until: dt.date,
    notes: list[str],
) -> Dataset:
    rows, late = selected.counts, {}
    for series, each in made.items():
        last = min(_last_telling(each), until)
        if not (own := _late_reports(each, last)):
            continue
        late[series] = own
        if last >= each.dates[-1]:
            continue
        if (vague := (rows["series"] == series) & (rows["date"] > pd.Timestamp(last))).any():
            text = _(
                "{series}: the analyses end on {date}, because too few of the later reports are in."
            )
            notes.append(text.format(series=_(SERIES_LABELS[series]), date=fmt.date(last)))
            rows = rows[~vague]
    if rows.empty:
        raise InputError(sentences(notes))
    return dataclasses.replace(selected, counts=rows).dataset(region or name, region, notes, late)


def _one_region(
    selected: Selected,
    region: str,
    name: str,
    found: Mapping[str, Nowcast | InputError],
    until: dt.date,
) -> RegionCounts:
    made = {series: each for series, each in found.items() if isinstance(each, Nowcast)}
    notes = list[str]()
    try:
        data = _with_nowcasts(selected, region, name, made, until, notes)
    except InputError as error:
        return RegionCounts(region, None, notes, str(error))
    for series, each in found.items():
        label = _(SERIES_LABELS[series])
        if isinstance(each, InputError):
            text = Doubt(
                _("{series} have no nowcast, so the latest counts may be too low. {reason}")
            )
            notes.append(text.format(series=label, reason=each))
        elif series in data.nowcasts:
            named = (as_grave_as(note, titled(label, note)) for note in each.notes)
            notes += named if len(found) > 1 else each.notes
    return RegionCounts(region, data, gravest_first(notes))


def region_counts(
    table: Observations, selected: Selected, name: str, cutoff: dt.date | None = None
) -> Iterator[RegionCounts]:
    """Every selected region, up to the cut-off. `name` is for counts that name no region.

    A selection that says how many periods are incomplete gets no nowcasts.
    """
    every, automatic = selected.counts, selected.selection.incomplete is None
    made = {key: nowcasts(table, selected, key) for key in every["series"].unique() if automatic}
    every = every[every["date"] <= pd.Timestamp(cutoff)] if cutoff else every
    until = cutoff or dt.date.max
    if any(made.values()):
        until = min(until, _last_ended(table, selected.selection.as_of))
    for key, rows in every.groupby("region", sort=False):
        region = str(key)
        found = {series: own[region] for series, own in made.items() if region in own}
        yield _one_region(dataclasses.replace(selected, counts=rows), region, name, found, until)


def only_dataset(table: Observations, selected: Selected, name: str, notes: list[str]) -> Dataset:
    """That of the only region, under this name. Several regions raise `QuestionError`."""
    region = selected.only_region()
    rows = selected.counts[selected.counts["region"] == region]
    found = next(region_counts(table, dataclasses.replace(selected, counts=rows), name))
    if found.data is None:
        raise InputError(found.error)
    notes += found.notes
    return found.data.model_copy(update={"name": name})
