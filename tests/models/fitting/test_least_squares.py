from types import SimpleNamespace

import pytest

from seirlab.models.fitting.least_squares import fit_least_squares
from seirlab.models.fitting.problem import Problem
from tests import reference
from tests.strategies import plain


def problem(upper=3.0, error_model="linear"):
    truth = SimpleNamespace(contact_rate=0.7, recovery_rate=0.2)
    active = (1e6 * reference.integrate(reference.sir, [0.98, 0.02, 0], truth, 40)[:, 1]).tolist()
    active[5:9] = [None] * 4
    free = [
        {"knob": "contact_rate", "lower": 0.01, "upper": upper},
        {"knob": "recovery_rate", "lower": 0, "upper": 1},
    ]
    return Problem(
        plain(
            "sir",
            data={"name": "x", "start": "2020-01-01", "series": {"active": active}},
            fit={"targets": [{"output": "active"}], "free": free, "error_model": error_model},
        )
    )


@pytest.mark.parametrize("error_model", ["linear", "sqrt", "log"])
def test_known_values_are_recovered_from_counts_with_a_gap(error_model):
    task = problem(error_model=error_model)
    assert task.to_values(fit_least_squares(task).unit) == pytest.approx([0.7, 0.2], rel=1e-5)


def test_an_optimum_beyond_a_bound_ends_on_it():
    task = problem(upper=0.5)
    assert task.to_values(fit_least_squares(task).unit)[0] == 0.5


def test_the_same_seed_gives_the_same_fit():
    first, second = (fit_least_squares(problem(upper=0.6)).unit.tolist() for _ in range(2))
    assert first == second
