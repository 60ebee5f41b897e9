"""Outbreaks with known values and negative-binomial noise, made apart from the engine."""

from types import SimpleNamespace

import numpy as np

from models.inference.defaults import Choices, with_choices
from tests import reference
from tests.strategies import plain

POPULATION = 100_000
BOUNDS = {"contact_rate": (0.05, 2), "recovery_rate": (0.02, 1), "initial.e": (1e-6, 0.01)}


def counts_of(truth, days):
    """Expected cumulative onsets."""
    start = [1 - truth["initial.e"], truth["initial.e"], 0, 0]
    rates = SimpleNamespace(**truth, onset_rate=0.2)
    states = reference.integrate(reference.seirs, start, rates, days, rtol=1e-9)
    return POPULATION * states[:, 2:].sum(axis=1)


def seir_on(confirmed, **choices):
    data = {"name": "simulated", "start": "2020-01-01", "series": {"confirmed": list(confirmed)}}
    scenario = plain(
        "seir",
        len(confirmed) - 1,
        data=data,
        parameters={"population": POPULATION},
        initial={"s": 0.9999, "e": 0.0001, "i": 0},
    )
    return with_choices(scenario, Choices(**{"free": tuple(BOUNDS), "bounds": BOUNDS, **choices}))


def outbreak(seed, days=120):
    """The true values, and cumulative counts."""
    random = np.random.default_rng(seed)
    recovery = random.uniform(0.12, 0.3)
    truth = {
        "contact_rate": recovery * random.uniform(2, 3.5),
        "recovery_rate": recovery,
        "initial.e": random.uniform(1e-4, 1e-3),
    }
    mean, size = np.diff(counts_of(truth, days)), random.uniform(5, 30)
    new = random.negative_binomial(size, size / (size + mean))
    return truth, np.append(0, new.cumsum()).astype(float).tolist()


def covered(truth, result):
    return [bool(e.lower <= truth[e.knob] <= e.upper) for e in result.estimates]
