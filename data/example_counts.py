"""A simulated weekly export, for whoever has no counts of their own yet. None of it is real."""

import datetime as dt
from functools import cache

import numpy as np
import pandas as pd

from seirlab.data.disease_library import diseases
from seirlab.data.saved_datasets import PackedTable, SavedDataset
from seirlab.models.observations.caveats import SIMULATED
from seirlab.models.observations.choosing import Selection
from seirlab.models.observations.dataset import Caveat
from seirlab.models.observations.selection import select
from seirlab.models.observations.table import Description, Dimension, Observations
from seirlab.models.support.text import N_, _, language
from seirlab.models.support.value import Array

EXAMPLE = "example"  # stands where a saved version's id would
POPULATIONS = {
    N_("Capital"): 2_400_000,
    N_("Coast"): 1_500_000,
    N_("Highlands"): 420_000,
    N_("Islands"): 60_000,
    N_("Lakes"): 780_000,
    N_("Plains"): 1_100_000,
}
LAST, _WEEKS, _YEAR = dt.date(2025, 12, 21), 285, 52.18
# Cases a week for each 100,000 at the trough and at a usual peak, that peak in weeks after
# `LAST`, and its width in weeks.
_WAVES = {"influenza": (0.6, 55, 5, 4.0), "rsv": (0.5, 18, -4, 4.5), "pertussis": (0.9, 0, 0, 1)}
_LABELS = {"influenza": N_("Influenza"), "rsv": N_("RSV"), "pertussis": N_("Pertussis")}
_OUTBREAK = ("pertussis", "Lakes", (1.5, 2.2, 3.2, 4.6, 6.5))  # times the usual, in the last weeks
_DELAYS = (0.62, 0.26, 0.08, 0.04)  # the shares that are reported so many weeks late
_SCATTER = 150  # the size of the negative binomial


def _rates(disease: str, region: str, seasons: Array, random: np.random.Generator) -> Array:
    """`seasons` has each season's shift in weeks and its log height, which all regions share."""
    trough, peak, when, width = _WAVES[disease]
    weeks, own = np.arange(1 - _WEEKS, 1), seasons + random.normal(0, (1, 0.12), seasons.shape)
    peaks = when - _YEAR * np.arange(len(own)) + own[:, 0]
    waves = np.exp(own[:, 1] - ((weeks[:, None] - peaks) / width) ** 2 / 2).sum(axis=1)
    rates: Array = trough + peak * waves
    if (disease, region) == _OUTBREAK[:2]:
        rates[-len(_OUTBREAK[2]) :] *= _OUTBREAK[2]
    return rates


def simulated_reports() -> pd.DataFrame:
    """Every week's reports, with those that come in after `LAST`. The labels are in English."""
    random, parts = np.random.default_rng(2025), []
    last = np.repeat(pd.date_range(end=LAST, periods=_WEEKS, freq="7D"), len(_DELAYS))
    reported = last + pd.to_timedelta(np.tile(np.arange(len(_DELAYS)), _WEEKS) * 7, "D")
    for disease in _WAVES:
        seasons = random.normal(0, (1.5, 0.25), (7, 2))
        seasons[0] = 0
        for region, people in POPULATIONS.items():
            mean = _rates(disease, region, seasons, random) * people / 1e5
            cases = random.negative_binomial(_SCATTER, _SCATTER / (_SCATTER + mean))
            fields = {"last": last, "reported": reported, "region": region}
            fields |= {"value": random.multinomial(cases, _DELAYS).ravel()}
            parts.append(pd.DataFrame(fields | {"disease": _LABELS[disease]}))
    return pd.concat(parts)


def _table() -> Observations:
    rows, dimension = simulated_reports(), Dimension(name="disease", role="disease")
    rows = rows[rows["reported"] <= pd.Timestamp(LAST)]
    rows = rows.assign(region=rows["region"].map(_), disease=rows["disease"].map(_))
    rows = rows.assign(first=rows["last"] - pd.Timedelta(days=6), series="confirmed")
    about = Description(
        kinds={"confirmed": "new"},
        dimensions=(dimension,),
        populations={_(region): people for region, people in POPULATIONS.items()},
        revisions="add",
        # Not a credit, which would make a fit take these for a study's single wave.
        caveats=(Caveat(series=("confirmed",), text=SIMULATED),),
    )
    return Observations.of(rows.rename(columns={"disease": dimension.column}), about)


@cache
def _example(_language: str) -> SavedDataset:
    table, known = _table(), {_(label): diseases()[name] for name, label in _LABELS.items()}
    name, where = _("Simulated example"), {"disease": (next(iter(known)),)}
    selected = select(table, Selection(region=table.labels("region")[0], where=where))
    return SavedDataset(
        name=name,
        table=PackedTable.of(table),
        selection=selected.selection.replace(region=None),
        diseases=known,
        dataset=selected.dataset(name),
    )


def example() -> SavedDataset:
    """Three diseases in six regions over five years, with late reports, in the current language."""
    return _example(language.get())
