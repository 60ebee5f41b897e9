"""The forecaster against the forecast hubs' real-time ensembles, on the counts as then known.

    SEIRLAB_CHECKS=FOLDER python -m benchmarks.forecast

FOLDER/hub has a folder for each hub, with `truth_vintages.csv`, `scores.csv` and `populations.csv`.
"""

import datetime as dt
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seirlab.models.forecast.forecaster import Forecaster
from seirlab.models.forecast.history import History
from seirlab.models.forecast.result import INNER, OUTER
from seirlab.models.forecast.scores import interval_score
from seirlab.models.observations.dataset import Dataset

SERIES = {
    "cases": "confirmed",
    "deaths": "deaths",
    "covid_admissions": "admissions",
    "flu_admissions": "admissions",
}
TUNED_ON = ("euro-covid", "flusight")  # every second location of each


def _dataset(log: pd.DataFrame, population: float) -> Dataset:
    new = log.pivot_table("value", "date", "series", aggfunc="last")
    new.index = pd.to_datetime(new.index)
    totals = new.cumsum().asfreq("D").astype(object)
    series = {
        SERIES[str(name)]: [None if pd.isna(v) else v for v in own] for name, own in totals.items()
    }
    fields = {"start": new.index[0].date(), "series": series, "population": population}
    return Dataset.parse({"name": "", **fields})


def _scored(hub: Path) -> Iterator[dict[str, Any]]:
    scores, log, places = (
        pd.read_csv(hub / f"{name}.csv", dtype={"location": str})
        for name in ("scores", "truth_vintages", "populations")
    )
    log = log.sort_values("as_of", kind="stable")
    population = dict(zip(places["location"], places["population"], strict=True))
    tuned = set(sorted(set(scores["location"]))[::2])
    for (day, last), asked in scores.groupby(["forecast_date", "last_data_date"]):
        known = log[(log["as_of"] <= day) & (log["date"] <= last)]
        names, cutoff = sorted(set(asked["location"])), dt.date.fromisoformat(str(last))
        data = [_dataset(known[known["location"] == name], population[name]) for name in names]
        together = Forecaster([History(each, cutoff) for each in data])
        for (name, series), rows in asked.groupby(["location", "series"]):
            index, observed = names.index(name), rows["observed"].to_numpy()
            alone = Forecaster([History(data[index], cutoff)])
            for manner, forecaster, region in (("together", together, index), ("alone", alone, 0)):
                started = time.perf_counter()
                made = forecaster.forecast(SERIES[str(series)], region).weeks
                seconds, made = time.perf_counter() - started, made[:, rows["horizon"] - 1]
                row = {
                    "hub": hub.name,
                    "series": series,
                    "location": name,
                    "wis": interval_score(made, observed).sum(),
                    "ensemble": rows["wis_ensemble"].sum(),
                    "baseline": rows["wis_baseline"].sum(),
                    "count": len(rows),
                    "seconds": seconds,
                }
                for band, (low, high) in {"in 50%": INNER, "in 95%": OUTER}.items():
                    row[band] = ((made[low] <= observed) & (observed <= made[high])).sum()
                yield row | {"part": f"all, {manner}"}
                if manner == "together" and hub.name in TUNED_ON:
                    yield row | {"part": "tuning half" if name in tuned else "held-out half"}


def main() -> None:
    hubs = sorted(Path(os.environ.get("SEIRLAB_CHECKS", ".")).glob("hub/*/scores.csv"))
    if not hubs:
        print("Skipped: set SEIRLAB_CHECKS to the folder that holds the hubs' files.")
        return
    rows = pd.DataFrame([row for path in hubs for row in _scored(path.parent)])
    groups = ["hub", "series", "part"]
    sums = rows.groupby([*groups, "location"]).sum()
    ratios = sums[["wis", "ensemble"]].div(sums["baseline"], axis=0)
    table = ratios.apply(np.log).groupby(groups).mean().apply(np.exp)
    totals = rows.groupby(groups)[["in 50%", "in 95%", "count"]].sum()
    table = table.join(totals[["in 50%", "in 95%"]].div(totals["count"], axis=0))
    table["ms a series"] = 1000 * rows.groupby(groups)["seconds"].mean()
    print(table.round(3).to_string())


if __name__ == "__main__":
    main()
