from types import SimpleNamespace

import numpy as np
import pytest

from data.presets import preset_scenario
from models.analysis.agreement import scores
from models.core.solve import solve
from models.inference.defaults import Choices, with_choices
from models.inference.fitting import fit
from tests import reference
from tests.outbreaks import POPULATION, seir_on


def stepped_counts(steps, seed):
    def equations(t, y, _p):
        contact = [value for day, value in steps if day <= t][-1]
        rates = SimpleNamespace(contact_rate=contact, onset_rate=0.2, recovery_rate=0.3)
        return reference.seirs(t, y, rates)

    states = reference.integrate(equations, [0.999, 0.001, 0, 0], None, 100, rtol=1e-8)
    mean = np.diff(POPULATION * states[:, 2:].sum(axis=1))
    return np.append(
        0.0, np.random.default_rng(seed).negative_binomial(50, 50 / (50 + mean)).cumsum()
    )


@pytest.mark.parametrize(
    "steps", [[(0, 0.5)], [(0, 0.7), (30, 0.2), (65, 0.55)]], ids=["one", "three"]
)
def test_the_true_periods_are_found_and_no_more(steps):
    free = ("contact_rate", "initial.e")
    scenario = fit(
        seir_on(stepped_counts(steps, 0), free=free, find_periods="contact_rate")
    ).scenario
    periods = scenario.parameters["contact_rate"].periods
    assert [scenario.day(p.start) for p in periods] == pytest.approx(
        [day for day, _ in steps], abs=2
    )
    assert [p.value for p in periods] == pytest.approx([value for _, value in steps], rel=0.1)


def test_on_new_york_fewer_periods_do_as_well_as_the_papers_eleven():
    scenario = with_choices(
        preset_scenario("new-york-contacts/published"), Choices(find_periods="contacts")
    )
    found = fit(scenario).scenario
    assert len(found.parameters["contacts"].periods) <= 11
    assert scores(solve(found))[0].mean_error <= 0.011
