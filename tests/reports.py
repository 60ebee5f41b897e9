"""Made-up counts, as they are reported: daily, without weekends, or weekly."""

import datetime as dt

import numpy as np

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
