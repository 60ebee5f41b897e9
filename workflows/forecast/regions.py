"""Forecasts and back-tests of every region of a file. The regions lend each other strength."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd
from pydantic import Field

from seirlab.data.hubverse import TARGETS
from seirlab.data.spreadsheets import Rows
from seirlab.models.forecast.backtest import backtest
from seirlab.models.forecast.forecaster import SERIES
from seirlab.models.forecast.record import records, track_record
from seirlab.models.forecast.reporting import WEEKS
from seirlab.models.forecast.result import Forecast
from seirlab.models.forecast.weekly import LONGEST_SILENCE
from seirlab.models.observations.dataset import Dataset, Date
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import N_, _
from seirlab.models.support.value import Value
from seirlab.workflows.disease_choice import chosen_disease, generation_words, regions_are_diseases
from seirlab.workflows.forecast.pools import Pool, pools
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts
from seirlab.workflows.region_counts import MAIN_SERIES

_NOTHING = N_("There are no cases, deaths, admissions, patients or levels to forecast.")


class RegionOptions(Value):
    """The choices for a forecast of every region of a file."""

    weeks: int = Field(default=WEEKS, ge=1, le=WEEKS)  # ahead
    population: float | None = Field(default=None, ge=1)  # for regions that the file gives none
    cutoff: Date | None = None  # later counts are ignored
    threshold: float | None = Field(default=None, ge=0)  # for the chance of passing it


def region_pools(
    counts: Counts,
    listener: Listener,
    population: float | None,
    cutoff: dt.date | None,
    disease: str | None = None,
) -> Iterator[Pool]:
    """The regions of a file, as they are forecast together."""
    chosen = chosen_disease(disease, counts, listener, propose=False)
    if chosen and counts.selected.apart and counts.selected.counts["region"].nunique() > 1:
        text = "The file has several diseases, and --disease describes one. Add --where '{}=LABEL'."
        raise InputError(text.format(counts.selected.apart.name))
    if chosen:
        listener.note(_("The forecast is for {disease}.").format(disease=generation_words(chosen)))
    if cutoff and counts.selected.counts["date"].min() > pd.Timestamp(cutoff):
        raise InputError(f"There are no counts up to {cutoff}.")
    found = counts.regions(listener, cutoff=cutoff)
    regions = [data.replace(population=data.population or population) for data in found]
    # Regions lend each other their trend. Diseases must not.
    apart = counts.selected.apart or regions_are_diseases(counts.reading.observations)
    latest = max((data.end for data in regions), default=dt.date.min)
    for own in [[data] for data in regions] if apart else [regions]:
        for pool in pools(own, chosen, cutoff):
            last = max(data.end for data in pool.regions)
            if (latest - last).days > LONGEST_SILENCE:
                names = ", ".join(data.name for data in pool.regions)
                listener.warn(f"{names}: the counts end early, on {last}.")
            yield pool


def one_series(pooled: Sequence[Pool], wanted: str | None) -> str:
    """The wanted series, or else the first of `MAIN_SERIES` that any region has."""
    found = {name for pool in pooled for data in pool.regions for name in data.series}
    if not (present := [name for name in MAIN_SERIES if name in found]):
        raise InputError(_(_NOTHING))
    if wanted is not None and wanted not in present:
        raise unknown(_("series"), wanted, present)
    return wanted or present[0]


def forecast_regions(
    pooled: Iterable[Pool],
    listener: Listener,
    only: int | None = None,
    wanted: Sequence[str] = TARGETS,
) -> list[tuple[Dataset, Forecast]]:
    """The wanted series by week. A series that cannot be forecast gets a warning.

    With `only`, the others lend their strength to the region at that index.
    """
    found, refusals, cautions = [], [], []
    for pool in pooled:
        for index in range(len(pool.regions)) if only is None else [only]:
            data = pool.regions[index]
            for series in (name for name in wanted if name in data.series):
                try:
                    made = pool.forecast(series, index)
                except InputError as error:
                    refusals.append(f"{data.name}: {error}")
                    continue
                found.append((data, made))
                cautions += [f"{data.name}, {series}: {caution}" for caution in made.cautions]
    if not found:
        raise InputError(" ".join(refusals[:3]) or _(_NOTHING))
    listener.warn(*refusals, *cautions)
    return found


def backtest_regions(
    pooled: Iterable[Pool], series: Sequence[str], weeks: int, listener: Listener
) -> Rows:
    """The scores of the last `weeks` weeks by region, series and horizon, under a header."""
    for name in series:
        if name not in SERIES:
            raise unknown("series", name, SERIES)
    rows: Rows = []
    for pool in pooled:
        for (index, name), trials in backtest(
            pool.regions, series or SERIES, pool.cutoff, weeks, disease=pool.disease
        ).items():
            place = pool.regions[index].name
            listener.note(f"{place}, {name}: {' '.join(track_record(trials))}".strip())
            for r in records(trials):
                figures = (r.score, r.baseline_score, r.skill, r.error, r.bias)
                shares = (r.within_50 / r.count, r.within_95 / r.count)
                rounded = (None if v is None else float(f"{v:.5g}") for v in (*figures, *shares))
                rows.append([place, name, r.horizon, r.count, *rounded])
    if not rows:
        raise InputError("A back-test needs at least three weeks of daily or weekly counts.")
    head = "region series horizon forecasts wis baseline_wis relative_wis error bias"
    return [[*head.split(), "coverage_50", "coverage_95"], *rows]
