"""The SIR model, and its closed forms."""

import datetime as dt

import numpy as np
from scipy.optimize import brentq

from seirlab.models.scenario.scenario import Scenario


def sir(basic=2.5, infectious=1e-6, days=900, **fields):
    rates = {"contact_rate": basic * 0.2, "recovery_rate": 0.2}
    initial = {"s": 1 - infectious, "i": infectious, "r": 0}
    return Scenario(
        model="sir",
        start=dt.date(2030, 1, 1),
        days=days,
        parameters=rates,
        initial=initial,
        **fields,
    )


def final_size(number, susceptible=1.0):
    return brentq(lambda z: z - susceptible * (1 - np.exp(-number * z)), 1e-6, 1)
