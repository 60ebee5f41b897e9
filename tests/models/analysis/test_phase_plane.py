import itertools

import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.phase_plane import portrait
from seirlab.models.solvers.solve import solve
from seirlab.models.spec.model import model_names
from tests.strategies import plain

approx = pytest.approx
NEW_YORK = preset_scenario("new-york-contacts/published")


def test_the_s_i_portrait_is_the_textbooks():
    found = portrait(solve(plain("sir")), "s", "i")
    assert (found.held, found.resting_axis, found.interior) == ({}, "i", [])
    assert found.threshold == approx(0.3)
    assert np.vstack(found.nullclines[1])[:, 0] == approx(0.3)
    assert len(found.paths) >= 8
    for s, i in (path[path[:, 0] > 0.02].T for path in found.paths):  # ln s is steep near 0
        np.testing.assert_allclose(np.diff(i + s - 0.3 * np.log(s)).cumsum(), 0, atol=3e-3)
        assert (s + i <= 1 + 1e-6).all()
    tails, heads = found.arrows[:, 0], found.arrows[:, 1]
    assert (heads[:, 0] < tails[:, 0]).all()
    clear = np.abs(tails[:, 0] - 0.3) > 0.03
    assert np.array_equal((heads[:, 1] > tails[:, 1])[clear], tails[clear, 0] > 0.3)


@pytest.mark.parametrize(("day", "contacts"), [(17, 3.4), (90, 0.93)])
def test_the_s_e_portrait_has_both_nullclines_and_they_cross_only_above_threshold(day, contacts):
    found = portrait(solve(NEW_YORK), "S", "E", day, log_y=True)
    N, A, epsilon, exits = found.held["N"], 697.088, 3.584e-5, 0.07142 + 3.584e-5
    critical = N * exits / (contacts * 0.047)
    assert list(found.held) == ["N"] and found.threshold == approx(critical)
    S, E = np.vstack(found.nullclines[0]).T
    np.testing.assert_allclose(S, A / (contacts * 0.047 * E / N + epsilon), rtol=0.01)
    assert np.vstack(found.nullclines[1])[:, 0] == approx(critical)
    assert found.disease_free == approx([A / epsilon, 0])
    crossing = [approx([critical, (A - epsilon * critical) / exits])] if contacts > 1.52 else []
    assert [point.tolist() for point in found.interior] == crossing


def test_other_infected_are_held_fixed_or_in_balance():
    run = solve(plain("seir"))
    fixed = portrait(run, "s", "i", day=10, balance=False)
    assert fixed.held == {"e": run.state("e")[10]}
    assert np.vstack(fixed.nullclines[1])[:, 1] == approx(0.2 * run.state("e")[10] / 0.3)
    balanced = portrait(run, "s", "i", day=10)
    assert (balanced.held, balanced.balanced) == ({}, ("e",))
    assert np.vstack(balanced.nullclines[1])[:, 0] == approx(0.3)


@pytest.mark.parametrize("name", model_names())
def test_any_two_compartments_have_a_portrait(name):
    run = solve(plain(name))
    for x, y in itertools.permutations(run.plan.model.compartments, 2):
        found = portrait(run, x, y, day=5)
        assert np.isfinite(found.arrows).all()
        assert found.x.high >= run.state(x).max() and found.y.high >= run.state(y).max()


def test_the_seirs_portrait_has_the_full_models_equilibria_and_no_others():
    found = portrait(solve(plain("seirs", parameters={"waning_rate": 0.05})), "s", "i")
    assert (found.held, found.remainder, found.resting_axis) == ({}, "r", None)
    assert found.disease_free == approx([1, 0])
    assert [point.tolist() for point in found.interior] == [approx([0.3, 0.7 / (1 + 1.5 + 6)])]
