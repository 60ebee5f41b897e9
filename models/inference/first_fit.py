"""The scenario for a user's own counts, ready to fit with no choice made."""

import datetime as dt

import numpy as np

from models.core.dataset import Dataset
from models.core.errors import InputError
from models.core.fit_settings import Target
from models.core.scenario import Scenario
from models.core.starting import first_case, starting_scenario
from models.core.text import _

USUAL_MODEL = "seir"
DAYS, REPORTS = 180, 40  # the window is the longer of these, counted back from the end
_QUIET_SHARE = 1e-3


def main_series(data: Dataset) -> str:
    for name in ("confirmed", "active"):
        if name in data.series:
            return name
    raise InputError(
        _(
            "A model is fitted to confirmed or active cases, and these counts have neither. To "
            "follow the course of another series, choose its column for confirmed cases."
        )
    )


def _window(data: Dataset) -> tuple[dt.date, dt.date]:
    """The last months in which anything happened."""
    name = main_series(data)
    counts = data.counts()[name]
    days = np.flatnonzero(~np.isnan(counts))
    if not len(days):
        raise InputError(_("The main series has no counts."))
    last = days[-1]
    if name == "confirmed" and counts[last] > 0:
        # An outbreak that is over is shown with four quiet weeks, not with years of them.
        over = days[np.argmax(counts[days] >= (1 - _QUIET_SHARE) * counts[last])]
        last = min(last, over + 28)
    days = days[days <= last]
    first = days[min(int(np.searchsorted(days, days[-1] - DAYS)), max(len(days) - REPORTS, 0))]
    start = max(data.start + dt.timedelta(int(first)), first_case(data))
    return start, data.start + dt.timedelta(int(days[-1]))


def first_scenario(data: Dataset, model: str = USUAL_MODEL) -> Scenario:
    if data.population is None:
        raise InputError(_("Enter the population of the place that these counts are from."))
    start, end = _window(data)
    scenario = starting_scenario(model, data, data.population, start)
    output = "cases" if main_series(data) == "confirmed" else "active"
    # A percentage error of the first few cases says nothing, so scoring starts at 5% of the most.
    counts = data.counts()[main_series(data)][
        (start - data.start).days : (end - data.start).days + 1
    ]
    scored_from = start + dt.timedelta(
        int(np.argmax(counts >= 0.05 * np.nanmax(counts, initial=0)))
    )
    scored = (Target(output=output, start=scored_from, end=end),)
    return scenario.replace(scored=scored, days=min(scenario.days, max(scenario.day(end), 0) + 28))
