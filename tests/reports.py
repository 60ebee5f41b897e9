"""Counts as they are reported: made-up ones in several forms, and the bundled ones."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from seirlab.models.observations.dataset import Dataset

MONDAY = dt.date(2021, 1, 4)
WEEKDAYS = np.array([1.3, 1.25, 1.15, 1.1, 1.1, 0.6, 0.5])
DAYS = np.arange(126)
FORMS = ("daily", "no weekends", "weekly")


def on(day):
    return MONDAY + dt.timedelta(int(day))


def totals_of(totals, **fields):
    return Dataset(name="made up", start=MONDAY, series={"confirmed": totals}, **fields)


def counts_of(new, form="daily"):
    totals = np.cumsum(new).astype(float).tolist()
    if form == "weekly":
        totals = [total if day % 7 == 6 else None for day, total in enumerate(totals)]
    if form == "no weekends":
        totals = [totals[day - max(day % 7 - 4, 0)] for day in range(len(totals))]
    return totals_of(totals)


def counted(place):
    """A bundled file by date, read apart from the product."""
    return pd.read_csv(Path(__file__).parents[1] / f"data/counts/{place}.csv", index_col="date")
