"""Datasets that are built without the reader."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from seirlab.models.observations.dataset import CUMULATIVE, Dataset

SI = {"si_mean": 4.7, "si_sd": 2.9}


def dates(start, count, every="D"):
    return list(pd.date_range(start, periods=count, freq=every).date)


def dataset(when, fields=None, **series):
    """Each series has a value for each date, or NaN. New counts become running totals."""
    days, made = np.array([(date - when[0]).days for date in when]), {}
    for name, given in series.items():
        values = np.broadcast_to(np.asarray(given, dtype=float), days.shape)
        known, made[name] = ~np.isnan(values), np.full(days[-1] + 1, None)
        made[name][days[known]] = (np.nancumsum(values) if name in CUMULATIVE else values)[known]
    lists = {name: values.tolist() for name, values in made.items()}
    return Dataset(name="made up", start=when[0], series=lists, **(fields or {}))


def case_file(name):
    return pd.read_csv(Path(__file__).parent / "cases" / f"{name}.csv")


def case(name, **columns):
    table = case_file(name)
    when = [dt.date.fromisoformat(text) for text in table["date"]]
    return dataset(when, **{series: table[column] for series, column in columns.items()})


def years_then_weeks(weekly, **fields):
    when = dates("2019-12-31", 4, "YE") + dates("2023-01-07", len(weekly), "7D")
    return dataset(when, fields, confirmed=[900, 5000, 7000, 6000, *weekly])
