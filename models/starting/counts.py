"""What a set of counts shows around the first day of a run."""

import datetime as dt
import math
from collections.abc import Mapping

import numpy as np

from seirlab.models.observations.dataset import LEVEL, UNMODELLED, Dataset
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

HOSPITAL_SERIES = ("hospitalized", "icu", "admissions")  # each is an output of that name too
_TREND_DAYS = 14  # two whole weeks, so that the day of the week cancels out
_UNDER_WAY_DAYS, _UNDER_WAY_CASES = 28, 1000  # before a run; either makes its start mid-epidemic


def first_case(data: Dataset) -> dt.date:
    """The first day on which the main series is above zero."""
    counts = data.counts()
    names = ("confirmed", "active", *sorted(counts, key=UNMODELLED.__contains__))
    series = next(counts[name] for name in names if name in counts)
    positive = np.flatnonzero(series > 0)
    return data.start + dt.timedelta(int(positive[0]) if len(positive) else 0)


def hospital_series(data: Dataset) -> tuple[str, ...]:
    """The series of patients in the data that are above zero on some day."""
    counts = data.counts()
    return tuple(name for name in HOSPITAL_SERIES if name in counts and (counts[name] > 0).any())


def first_patient(data: Dataset, since: dt.date | None = None) -> dt.date | None:
    """The first day with a patient from `since` on, or else the first of all; None without any.

    A run cannot start from an empty hospital, since nobody would be infected.
    """
    if not (names := hospital_series(data)):
        return None
    days = np.flatnonzero(data.counts()[names[0]] > 0)
    later = days[days >= ((since or data.start) - data.start).days]
    return data.start + dt.timedelta(int(later[0] if len(later) else days[0]))


def count_on(series: Array | None, day: int) -> float:
    """The count of that day or the latest before it; 0 if there is none."""
    known = np.empty(0) if series is None else series[: max(day + 1, 0)]
    return float(max(known[~np.isnan(known)][-1:].sum(), 0))


def counted_before(scenario: Scenario, output: str) -> float:
    """The total of a user's counts by the run's first day, which may hold earlier waves."""
    data, declared = scenario.data, scenario.definition.outputs[output]
    if data is None or not scenario.has_user_counts or declared.kind != "cumulative":
        return 0.0
    totals = data.count(declared.series or "", scenario.backlogs)
    return count_on(totals, -scenario.day(data.start)) * declared.share


def trend(daily: Array, day: int) -> tuple[float, float]:
    """A series' level on `day` and its growth rate per day, from the nearest two weeks."""
    known = np.flatnonzero(~np.isnan(daily))
    near = np.sort(known[np.argsort(np.abs(known - day - 0.25))[:_TREND_DAYS]])
    counts = np.maximum(daily[near], 0)
    if not counts.any():
        return 0.0, 0.0
    growth, half = 0.0, len(near) // 2
    if half:
        # The half case keeps a week without any from giving an endless rate.
        ratio = (counts[-half:].sum() + 0.5) / (counts[:half].sum() + 0.5)
        growth = math.log(ratio) / float(near[-half:].mean() - near[:half].mean())
    since = np.clip(near - day, -2 * _TREND_DAYS, 2 * _TREND_DAYS)
    return float(counts.sum() / np.exp(growth * since).sum()), growth


def starts_midway(scenario: Scenario) -> bool:
    """Whether the counts show an epidemic already well under way on the run's first day."""
    if (data := scenario.data) is None:
        return False
    day = (scenario.start - data.start).days
    cases = max(count_on(data.count(name), day) for name in ("confirmed", "active"))
    return cases >= _UNDER_WAY_CASES or (scenario.start - first_case(data)).days >= _UNDER_WAY_DAYS


def check_population(population: float, counts: Mapping[str, Array], least: float = 0) -> None:
    """Refuse a population that is not above every count, and above `least` people."""
    people = (series for name, series in counts.items() if name != LEVEL)
    highest = max([least, *(float(np.nanmax(series, initial=0)) for series in people)])
    if not population > highest:
        raise InputError(
            _(
                "The population of {population:,.0f} must be above the highest count, {count:,.0f}."
            ).format(population=population, count=highest)
        )


def stated_immunity(scenario: Scenario) -> float:
    """The share that the scenario sets as immune at the start; 0 if its model has no such value."""
    percent = scenario.parameters.get("immune_percent")
    return percent / 100 if isinstance(percent, float) else 0.0
