"""What the functions of `seirlab.py` return. Each has `to_frame()` and `plot()`."""

from pathlib import Path

import pandas as pd

from seirlab.components.results.base import reporting
from seirlab.components.results.counts import CountsRead, RtEstimate
from seirlab.components.results.forecasts import ChancesAhead, Forecasts, SeasonPeaks
from seirlab.components.results.monitor import Monitoring
from seirlab.components.results.nowcast import Nowcasts
from seirlab.components.results.scenarios import (
    BandsLike,
    Comparison,
    Diseases,
    Fit,
    GroupsLike,
    OutbreakRisk,
    Run,
    Scenario,
    group_options,
)
from seirlab.components.results.signals import SignalsFound

__all__ = [
    "BandsLike",
    "ChancesAhead",
    "Comparison",
    "CountsLike",
    "CountsRead",
    "Diseases",
    "Fit",
    "Forecasts",
    "GroupsLike",
    "Monitoring",
    "Nowcasts",
    "OutbreakRisk",
    "RtEstimate",
    "Run",
    "Scenario",
    "ScenarioLike",
    "SeasonPeaks",
    "SignalsFound",
    "group_options",
    "reporting",
]

CountsLike = CountsRead | pd.DataFrame | pd.Series | str | Path
ScenarioLike = Scenario | Fit | str | Path
