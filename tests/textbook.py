"""The SIR model, and its closed forms."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq

from seirlab.models.scenario.scenario import Scenario
from tests import reference

# The course report's worked example: λ = 1, μ = 0.3, s = 0.98 and i = 0.02, for 50 days.
PRESET, PEOPLE = "turning-points/textbook-sir", 1_000_000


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


def peak(number, s=0.98, i=0.02):
    """The highest infectious share, if R₀ is `number` and the outbreak grows from these shares."""
    return s + i - (1 + np.log(number * s)) / number


def run(contact_rate=1, recovery_rate=0.3, start=(0.98, 0.02, 0), days=50):
    """The shares s, i and r by day, solved apart from the engine."""
    rates = SimpleNamespace(contact_rate=contact_rate, recovery_rate=recovery_rate)
    return reference.integrate(reference.sir, start, rates, days).T
