"""Imported cases: the part of the confirmed cases that was infected elsewhere."""

import datetime as dt

import numpy as np

from seirlab.models.observations.cadence import known_days
from seirlab.models.observations.cleaning import LONGEST_REPORT, NewCounts, rises
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _
from seirlab.models.support.value import Array


def _totals(data: Dataset, series: str | None, cutoff: dt.date | None) -> Array | None:
    """The imported cases up to the cut-off, if this series holds any."""
    totals = data.count("imported") if series == "confirmed" else None
    if totals is None:
        return None
    totals = totals[: data.days_to(cutoff)]
    return totals if (totals > 0).any() else None


def imported_shares(data: Dataset, new: NewCounts, cutoff: dt.date | None) -> Array | None:
    """The imported share of each report: NaN if unknown, and above 1 if the series disagree.

    The two series are compared between the days on which both were reported. Returns `None` if no
    case was imported.
    """
    if (totals := _totals(data, new.series, cutoff)) is None:
        return None
    shares, days = np.full(len(new.end), np.nan), known_days(totals)
    if len(days) < 2:
        return shares
    # Zeros and spikes are real here, since travellers come in groups.
    bounds, counts = rises(days, totals[days], data.days_after_gaps("imported"))
    counts[(counts < 0) | (np.diff(bounds) > LONGEST_REPORT)] = np.nan
    reports = np.append(new.begin[0], new.end) + new.offset
    _both, own, other = np.intersect1d(bounds, reports, return_indices=True)
    if len(own) > 1:
        imported = np.add.reduceat(counts[: own[-1]], own[:-1])
        cases = np.add.reduceat(new.counts[: other[-1]], other[:-1])
        shares[other[0] : other[-1]] = np.repeat(imported / np.maximum(cases, 1e-9), np.diff(other))
    return np.where(np.isnan(shares) & (new.counts == 0), 0, shares)


def imported_notes(
    data: Dataset, series: str | None, cutoff: dt.date | None = None
) -> tuple[str, ...]:
    """A warning for any analysis but Rt, since only Rt sets imported cases apart."""
    text = Doubt(
        _(
            "The growth rate, the forecast and a fit may not describe local transmission, "
            "because they count imported cases like local ones. Only Rt sets imported "
            "cases apart."
        )
    )
    return () if _totals(data, series, cutoff) is None else (text,)
