"""Python's forecasts: of the weeks ahead, of their chances, and of the season's peak."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go

from seirlab.components.figures.forecast import forecast_figure
from seirlab.components.figures.peak import chances_figure, peak_figure
from seirlab.components.results.base import frame_of, one_of, plot_of
from seirlab.data.hubverse import hubverse_rows
from seirlab.models.forecast.result import Forecast
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.arguments import checked
from seirlab.models.support.errors import InputError
from seirlab.workflows.forecast.chances import Chances, chance_rows
from seirlab.workflows.forecast.hub import Submission
from seirlab.workflows.forecast.peak import SeasonPeak, peak_rows
from seirlab.workflows.forecast.pools import Pool
from seirlab.workflows.forecast.request import ForecastRequest
from seirlab.workflows.forecast.stored_regions import Pooled


@dataclass(frozen=True, repr=False)
class Forecasts:
    """Weekly forecasts of each region's counts, patients and levels."""

    _made: Sequence[tuple[Dataset, Forecast]]
    _weeks: int
    _submission: Submission | None = None

    def __repr__(self) -> str:
        return f"<Forecasts of {len(self._made)} series, {self._weeks} weeks ahead>"

    def to_frame(self) -> pd.DataFrame:
        """The hubverse's columns, with a row for each region, series, horizon and quantile."""
        if self._submission:
            return frame_of(self._submission.rows)
        return frame_of(hubverse_rows(self._made, self._weeks))

    @checked
    def save(self, folder: str | Path) -> Path:
        """Writes a hub's file into the folder, under the name that the hub expects."""
        if self._submission is None:
            raise InputError("Only a forecast made with hub= is saved. Use to_frame().to_csv().")
        return self._submission.write(Path(folder))

    @checked
    def plot(
        self, region: str | None = None, series: str | None = None, log: bool = False
    ) -> go.Figure:
        """One region's forecast of one series, by default the first that it has."""
        region = one_of("region", region, dict.fromkeys(data.name for data, _made in self._made))
        own = {made.series: (data, made) for data, made in self._made if data.name == region}
        data, made = own[one_of("series", series or next(iter(own)), own)]
        days = self._weeks * WEEK
        alone = Pooled(Pool(made.cutoff, [data]), 0)
        request = ForecastRequest(data, data.counts(), made.series, WEEK, days, alone, made)
        return plot_of(forecast_figure(request, None, log, ""))


@dataclass(frozen=True, repr=False)
class ChancesAhead:
    """Each region's chance of a rise, and of passing a threshold."""

    _found: Sequence[Chances]

    def __repr__(self) -> str:
        return f"<Chances of the next four weeks; regions: {len(self._found)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each region, event and week ahead, with its track record."""
        return frame_of(chance_rows(self._found))

    @checked
    def plot(self, region: str | None = None) -> go.Figure:
        """One region's chances by week."""
        regions = {each.data.name: each for each in self._found}
        return plot_of(chances_figure(regions[one_of("region", region, regions)], ""))


@dataclass(frozen=True, repr=False)
class SeasonPeaks:
    """The likely week and height of each region's peak in this season."""

    _found: Sequence[SeasonPeak]

    def __repr__(self) -> str:
        return f"<Peaks of the season; regions: {len(self._found)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each region, with intervals and its track record."""
        return frame_of(peak_rows(self._found))

    @checked
    def plot(self, region: str | None = None) -> go.Figure:
        """One region's season, as it may go on, over its earlier ones."""
        regions = {each.data.name: each for each in self._found}
        return plot_of(peak_figure(regions[one_of("region", region, regions)], ""))
