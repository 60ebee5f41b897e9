"""Properties that hold over the whole range of every slider."""

import hashlib
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seirlab.data.presets import preset_names, preset_scenario
from seirlab.models.analysis.summary import summarise
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers import compiling
from seirlab.models.solvers.codegen import source_of
from seirlab.models.solvers.ensemble import solve_ensemble, solve_quickly, suits_scipy
from seirlab.models.solvers.solve import solve
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.support.deadline import deadline_in_force, time_limit
from seirlab.models.support.errors import SolveError
from tests import custom_models
from tests.strategies import plain, scenarios

each_model = pytest.mark.parametrize("model", model_names())
each_solver = pytest.mark.parametrize("solver", [solve, solve_quickly], ids=["plain", "quick"])
CLOSED = [
    n for n in model_names() if all(f.source for f in load_model(n).declaration.flows.values())
]


def total(run):
    return sum(run.state(name) for name in run.plan.model.compartments)


@each_solver
@pytest.mark.parametrize("model", CLOSED)
@given(data=st.data())
def test_a_closed_population_keeps_its_size(model, solver, data):
    # Negative values would be clipped to 0 and so add people: this also shows there are none.
    people = total(solver(data.draw(scenarios(model))))
    np.testing.assert_allclose(people, people[0], rtol=1e-7, atol=1e-8)


@each_solver
@pytest.mark.parametrize("model", ["seir-admission", "seir-contacts"])
@given(data=st.data())
def test_an_open_population_changes_only_by_arrivals_and_deaths(model, solver, data):
    scenario = with_values(data.draw(scenarios(model)), {"natural_death_rate": 0})
    run = solver(scenario)
    people = total(run) + (run.state("D") if model == "seir-contacts" else 0)
    arrivals = scenario.parameters["inflow"] * np.arange(scenario.days + 1)
    np.testing.assert_allclose(people, people[0] + arrivals, rtol=1e-7, atol=1e-8)


@given(scenario=scenarios("seir-contacts"))
def test_natural_deaths_draw_the_population_towards_inflow_over_death_rate(scenario):
    scenario = with_values(scenario, {"death_rate": 0, "natural_death_rate": 0.004})
    people, level = total(solve(scenario)), scenario.parameters["inflow"] / 0.004
    expected = level + (people[0] - level) * np.exp(-0.004 * np.arange(len(people)))
    np.testing.assert_allclose(people, expected, rtol=1e-7, atol=1e-6)


@each_solver
@each_model
@given(data=st.data())
def test_extending_the_horizon_leaves_earlier_days_unchanged(model, solver, data):
    scenario = data.draw(scenarios(model))
    short, long = solver(scenario.replace(days=23)).states, solver(scenario).states
    assert short.shape[0] == 24 and long.min() >= 0
    # A stiff run can pass from the compiled solver to SciPy as it gets longer.
    exact = solver is solve
    atol = 0 if exact else 1e-8 * long.max()
    np.testing.assert_allclose(short, long[:24], rtol=0 if exact else 1e-5, atol=atol)


@each_solver
@pytest.mark.parametrize("preset", preset_names())
def test_a_presets_early_days_do_not_depend_on_its_horizon(preset, solver):
    scenario = preset_scenario(preset)
    assert np.array_equal(solver(scenario.replace(days=11)).states, solver(scenario).states[:12])


@each_model
@given(data=st.data())
def test_the_compiled_path_agrees_with_scipy(model, data):
    scenario = data.draw(scenarios(model))
    expected = solve(scenario)
    run = solve_ensemble(expected.plan, expected.values[None])
    atol = 1e-7 * expected.states.max() + 1e-8 * (not expected.plan.model.in_shares)
    np.testing.assert_allclose(run.states[0], expected.states, rtol=1e-5, atol=atol)


@pytest.mark.parametrize("preset", preset_names())
def test_both_ends_of_every_slider_give_a_result(preset):
    scenario = preset_scenario(preset)
    np.testing.assert_allclose(
        solve_quickly(scenario).states, solve(scenario).states, rtol=2e-6, atol=1e-7
    )
    for knob in scenario.knobs().values():
        for end in knob.range:
            run = solve_quickly(with_values(scenario, {knob.name: end}))
            summary = summarise(run)
            assert np.isfinite(run.states).all() and run.states.min() >= 0
            assert summary.basic_number >= 0 and summary.number_today >= 0, (knob.name, end)


def test_perfect_masks_on_everyone_stop_all_infection():
    masks = {"mask_efficacy": 1, "mask_midpoint": -200, "mask_uptake_rate": 1}
    assert np.ptp(solve(plain("seiaqr", parameters=masks)).state("S")) < 1e-6


def test_an_outbreak_that_fades_far_below_one_person_keeps_its_exact_course():
    steps = [("2020-01-01", 0.0), ("2020-03-01", 0.6)]
    schedule = {"kind": "steps", "periods": [{"start": s, "value": v} for s, v in steps]}
    scenario = plain("sir", 100, parameters={"contact_rate": schedule})
    expected = 0.02 * np.exp(-0.3 * 60) * np.exp((0.6 * 0.98 - 0.3) * 20)
    for solver in (solve, solve_quickly):
        assert solver(scenario).state("i")[80] == pytest.approx(expected, rel=1e-4)


@each_solver
def test_the_recursion_never_takes_more_people_than_a_compartment_holds(solver):
    rates = {"exposed_contacts": 0, "case_contacts": 0, "confirmation_rate": 0}
    rates |= {"recovery_rate": 0.9, "death_rate": 0.3}
    run = solver(plain("seird-staged", 1, method="daily", parameters=rates))
    assert run.capped
    assert run.state("I")[1] == pytest.approx(0, abs=1e-9)
    assert run.state("D")[1] == pytest.approx(100 + 2567 / 4)


@each_solver
def test_a_solve_that_fails_says_so(solver):
    with pytest.raises(SolveError, match="could not be solved"):
        solver(plain("seir-admission", parameters={"case_transmission": 1e300}))


def test_a_stiff_run_is_solved_and_a_failed_one_leaves_the_rest_of_an_ensemble_alone():
    plan = plan_for(plain("seir"))
    values = np.tile(plan.values, (3, 1))
    values[1, plan.slot["onset_rate"]] = 1e7  # so fast that SEIR becomes SIR
    values[2, plan.slot["initial.i"]] = 1.5
    runs = solve_ensemble(plan, values)
    np.testing.assert_allclose(runs.states[0], solve(plain("seir")).states, atol=1e-7)
    np.testing.assert_allclose(runs.state("i")[1], solve(plain("sir")).state("i"), atol=1e-6)
    assert np.isnan(runs.states[2]).all()


def test_equal_scenarios_share_one_read_only_result():
    assert solve(plain("sir")) is solve(plain("sir"))
    assert solve(plain("sir")) is not solve(plain("sir", parameters={"recovery_rate": 0.31}))
    with pytest.raises(ValueError, match="read-only"):
        solve(plain("sir")).states[0, 0] = 0


@pytest.mark.parametrize("preset", ["wuhan-masks/refit", "hospital-planning/influenza"])
def test_a_slider_gets_scipys_own_numbers_unless_the_rates_change_every_day(preset):
    scenario = preset_scenario(preset)
    assert suits_scipy(plan_for(scenario))
    assert not suits_scipy(plan_for(preset_scenario("new-york-contacts/published")))
    np.testing.assert_allclose(solve_quickly(scenario).states, solve(scenario).states, rtol=1e-7)


def test_a_curve_does_not_jump_where_a_slider_passes_from_one_solver_to_the_other():
    sudden = with_values(preset_scenario("turning-points/measures"), {"measures.masks.strength": 0})
    gradual = with_values(sudden, {"measures.masks.onset": 5})
    assert suits_scipy(plan_for(sudden)) and not suits_scipy(plan_for(gradual))
    np.testing.assert_allclose(
        solve_quickly(gradual).states, solve_quickly(sudden).states, rtol=1e-6, atol=1e-12
    )


@pytest.mark.parametrize("preset", ["wuhan-masks/refit", "hospital-planning/vaccination-order"])
def test_a_run_of_an_ensemble_does_not_depend_on_the_runs_that_step_beside_it(preset):
    plan = plan_for(preset_scenario(preset))
    values = plan.values * np.random.default_rng(0).uniform(0.9, 1, (40, len(plan.values)))
    values[3] = np.nan
    together = solve_ensemble(plan, values, retry_stiff=False).states
    assert np.isnan(together).any(axis=(1, 2)).nonzero()[0].tolist() == [3]
    for run in (0, 4, 39):
        assert np.array_equal(solve_ensemble(plan, values[[run]]).states[0], together[run])


def test_each_built_in_model_is_read_back_from_disk_and_a_custom_one_is_not_kept():
    def kept():
        return {*Path(compiling.__file__).parent.glob("__pycache__/*.nbi")}

    for name, expected in (("sir", [-1.0, 0.5, 0.5]), ("seir", [-1.0, 0.5, 0.0])):
        source = source_of(load_model(name))
        compiling._machine_code(source, on_disk=True)
        again = compiling._machine_code(source, on_disk=True)
        assert again.cache_hits == 1
        arrays = np.full(4, 0.5), np.array([4.0, 1, 1]), np.zeros(8)
        again.ctypes(0.0, *(np.ctypeslib.as_ctypes(each) for each in arrays))
        assert arrays[2][:3].tolist() == expected
    own = custom_models.scenario_on(custom_models.sir(recovery="recovery_rate * i * 1.25"))
    compiling.compiled(own.definition)
    digest = hashlib.sha256(source_of(own.definition).encode()).hexdigest()[:32]
    assert kept() and not any(digest in path.name for path in kept())


def test_compiling_a_built_in_model_does_not_count_against_a_requests_time(monkeypatch):
    monkeypatch.setattr(compiling, "_COMPILED", {})
    monkeypatch.setattr(compiling, "_machine_code", lambda *_, **__: time.sleep(0.3))
    with time_limit(0.2):
        compiling.compiled.__wrapped__(load_model("sir"))
        assert deadline_in_force().end > time.monotonic()


@pytest.mark.parametrize("middle", [103, 204])
def test_no_solver_steps_over_a_pulse_of_two_days_in_a_quiet_run(middle):
    pulse = f"0.01 * max(0, 1 - max(t - {middle}, {middle} - t))"  # a triangle of area 0.01
    content = custom_models.sir(vaccination=("s", "r", pulse))
    scenario = custom_models.scenario_on(content, days=300, initial={"s": 1, "i": 0, "r": 0})
    plan = plan_for(scenario)
    for run in (solve(scenario), solve_quickly(scenario), solve_ensemble(plan, plan.values[None])):
        assert run.state("r")[..., -1] == pytest.approx(0.01, rel=1e-4)
