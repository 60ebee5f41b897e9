"""The recent growth of a series that is reported by month."""

import datetime as dt

import numpy as np

from seirlab.models.observations.cleaning import FEWEST_CASES, RECENT_REPORTS
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.surveillance.dispersion import CONTRAST, FEWEST_PAIRS, REPORTS_PER_FREEDOM
from seirlab.models.surveillance.growth import MONTH, Change, Growth
from seirlab.models.surveillance.periods import PeriodCounts

_FITTED = 3  # months; more would reach back to another part of the season
_LEAST_NOISE = 0.01  # of a log level; one that stands still has been rounded


def monthly_growth(months: PeriodCounts, series: str) -> Growth:
    """The slope of the logs of the last three months. Counts are taken per day, for February."""
    months = months.first(int(np.flatnonzero(~np.isnan(months.values)).max(initial=-1)) + 1)
    values, people = months.values, months.counted or months.patients
    too_short = _(
        "A monthly trend needs values for six months in a row, and for each of the "
        "last three months."
    )
    if len(values) < _FITTED or np.isnan(recent := values[-_FITTED:]).any():
        raise InputError(too_short)
    if people and recent.sum() < FEWEST_CASES:
        text = _("Too few counts: under {least} in three months.")
        raise InputError(text.format(least=FEWEST_CASES))
    if not people and recent.min() <= 0:
        raise InputError(_("The level was zero in one of the last three months."))
    spans = np.diff([date.toordinal() for date in months.dates])
    spans = np.append(MONTH, spans)
    sizes = values + 0.5 if people else np.where(values > 0, values, np.nan)
    logs = np.log(sizes / spans if months.counted else sizes)
    chance = 1 / sizes if people else np.full(len(sizes), _LEAST_NOISE**2)

    # Level, trend and the bend of a season cancel in each contrast. What chance leaves is noise.
    excess = np.convolve(logs, CONTRAST, "valid") ** 2 - np.convolve(chance, CONTRAST**2, "valid")
    excess = excess[~np.isnan(excess)][-RECENT_REPORTS:]
    if len(excess) < FEWEST_PAIRS:
        raise InputError(too_short)
    # A holiday among the fitted months scatters them more than the rest of the year would suggest.
    noise = (
        chance[-_FITTED:] + max(excess.mean(), excess[-_FITTED:].mean(), 0) / (CONTRAST**2).sum()
    )
    weights = (np.arange(_FITTED) - (_FITTED - 1) / 2) / MONTH
    weights /= (weights**2).sum() * MONTH**2
    latest = Change(logs[-1] - logs[-2], np.sqrt(noise[-2:].sum()), np.sqrt(chance[-2:].sum()))
    dates = months.dates[-_FITTED] - dt.timedelta(int(spans[-_FITTED]) - 1), months.dates[-1]
    rate, variance = float(weights @ logs[-_FITTED:]), float(weights**2 @ noise)
    freedom = len(excess) / REPORTS_PER_FREEDOM
    return Growth.of(series, dates, rate, variance, freedom, (), latest, monthly=True)
