"""Forecasts in the hubverse's model-output form, and the regions that they are made for."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

from seirlab.data.reading.reader import Reading
from seirlab.data.spreadsheets import Rows, to_csv
from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.forecast.result import LEVELS, Forecast
from seirlab.models.forecast.weekly import LONGEST_SILENCE
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

TARGETS = ("confirmed", "deaths", "admissions")
COLUMNS = (
    *("reference_date", "target", "horizon", "target_end_date"),
    *("location", "output_type", "output_type_id", "value"),
)


def _rows(forecast: Forecast, location: str, weeks: int) -> Rows:
    return [
        [
            *(forecast.cutoff, forecast.series, horizon),
            forecast.cutoff + dt.timedelta(horizon * WEEK),
            *(location, "quantile", level, int(value)),
        ]
        for horizon in range(1, weeks + 1)
        for level, value in zip(LEVELS.tolist(), forecast.weeks[:, horizon - 1], strict=True)
    ]


def hubverse_csv(
    groups: Iterable[tuple[dt.date, Sequence[Dataset]]], weeks: int
) -> tuple[str, list[str]]:
    """Each group of regions forecast from its cut-off; and what to know of single series."""
    rows, refusals, cautions = [], [], []
    for cutoff, group in groups:
        forecaster = Forecaster([History(data, cutoff) for data in group])
        for index, data in enumerate(group):
            for series in (name for name in TARGETS if name in data.series):
                try:
                    made = forecaster.forecast(series, index)
                except InputError as error:
                    refusals.append(f"{data.name}: {error}")
                    continue
                rows += _rows(made, data.name, weeks)
                cautions += [f"{data.name}, {series}: {caution}" for caution in made.cautions]
    if not rows:
        nothing = _("There are no confirmed cases, deaths or admissions to forecast.")
        raise InputError(" ".join(refusals[:3]) or nothing)
    return to_csv([COLUMNS, *rows], for_excel=False), refusals + cautions


def regions_of(
    reading: Reading, unnamed: str, population: float | None
) -> tuple[list[Dataset], list[str]]:
    """Every region that can be used, and what is wrong with the others."""
    found, problems = [], []
    for region, rows in reading.counts.groupby("region", sort=False):
        name = str(region) or unnamed
        try:
            data = Reading(rows, [], [], populations=reading.populations).dataset(name, str(region))
            found.append(data.replace(population=data.population or population))
        except InputError as error:
            problems.append(f"{name}: {error}")
    return found, problems


def by_last_date(regions: Sequence[Dataset]) -> Iterator[tuple[dt.date, list[Dataset]]]:
    """The file's last date with the regions that come near it; then the same for those left."""
    left = list(regions)
    while left:
        last = max(data.end for data in left)
        yield last, [data for data in left if (last - data.end).days <= LONGEST_SILENCE]
        left = [data for data in left if (last - data.end).days > LONGEST_SILENCE]
