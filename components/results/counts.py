"""Python's counts as they were read, and their Rt."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from seirlab.components.figures.counts import dataset_figure
from seirlab.components.figures.forecast import rt_figure
from seirlab.components.results.base import frame_of, one_of, plot_of
from seirlab.models.support.arguments import checked
from seirlab.models.surveillance.level_trend import LevelTrend
from seirlab.models.surveillance.rt import Rt
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, Source
from seirlab.workflows.rt import rt_rows, rt_sentence


@dataclass(frozen=True, repr=False)
class CountsRead:
    """Counts as they were read, of one region or of many."""

    _counts: Counts
    _source: Source
    _options: Mapping[str, Any]

    def __repr__(self) -> str:
        rows = self._counts.selected.counts
        dates = f"{rows['date'].min().date()} to {rows['date'].max().date()}"
        series, regions = ", ".join(rows["series"].unique()), rows["region"].nunique()
        return f"<Counts of {series}, {dates}; regions: {regions}>"

    def to_frame(self) -> pd.DataFrame:
        """The columns date, region, series and value. Cases, deaths and admissions are totals."""
        return self._counts.frame()

    @checked
    def plot(self, region: str | None = None) -> go.Figure:
        """The totals and the new counts of one region."""
        regions = {data.name: data for data in self._counts.regions(Listener())}
        return plot_of(dataset_figure(regions[one_of("region", region, regions)]))


@dataclass(frozen=True, repr=False)
class RtEstimate:
    """The reproduction number that the counts show, window by window."""

    _rt: Rt | LevelTrend

    def __repr__(self) -> str:
        return f"<{rt_sentence(self._rt)}>"

    def to_frame(self) -> pd.DataFrame:
        """The columns date, mean, lower and upper. The 95% interval takes counts as Poisson."""
        return frame_of(rt_rows(self._rt))

    def plot(self) -> go.Figure:
        """Rt with that interval, and with one that allows for the counts' real scatter."""
        return plot_of(rt_figure(self._rt, self._rt.dates[-1], ""))
