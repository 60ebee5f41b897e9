import datetime as dt

import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.reproduction import basic_reproduction_number, reproduction_on
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.measure_edits import (
    with_measure,
    with_measure_changed,
    without_measures,
)
from seirlab.models.scenario.measures import KINDS
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.solve import solve
from seirlab.models.support.errors import InputError
from tests.strategies import ONE_OF_EACH
from tests.textbook import final_size, sir


def test_overlapping_measures_multiply_and_give_the_closed_form_final_size():
    scenario = sir()
    for kind in ("hand-washing", "masks"):
        scenario = with_measure(scenario, kind, scenario.start, strength=0.5)
    number = 2.5 * (1 - 0.125) * (1 - 0.25)
    run = solve(scenario)
    assert reproduction_on(run, 0) == pytest.approx(number, rel=1e-5)
    assert run.state("r")[-1] == pytest.approx(final_size(number), abs=1e-4)
    assert basic_reproduction_number(run.plan) == pytest.approx(2.5)


@pytest.mark.parametrize(("coverage", "spreads"), [(0.58, True), (0.62, False)])
def test_vaccination_stops_an_outbreak_at_the_herd_immunity_threshold(coverage, spreads):
    scenario = sir(infectious=1e-9, days=3650)
    run = solve(with_measure(scenario, "vaccination", scenario.start, strength=coverage, onset=1))
    expected = final_size(2.5, 1 - coverage) if spreads else 0  # the threshold is 1 − 1/2.5
    assert run.state("r")[-1] == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("method", ["ode", "daily"])
@pytest.mark.parametrize("solver", [solve, solve_quickly])
def test_vaccination_moves_people_evenly_and_never_more_than_there_are(method, solver):
    scenario = sir(infectious=0, days=40, method=method)
    once = with_measure(
        scenario, "vaccination", scenario.date(5), strength=0.8, effect=0.5, onset=10
    )
    expected = 0.4 * np.clip((np.arange(41) - 5) / 10, 0, 1)
    assert solver(once).state("V") == pytest.approx(expected, abs=1e-6)
    for _ in range(3):
        once = with_measure(once, "vaccination", scenario.date(8), strength=1, onset=0)
    run = solver(once)
    assert run.state("s").min() >= 0 and 0.999 < run.state("V")[-1] <= 1 + 1e-8
    assert run.state("s") + run.state("V") == pytest.approx(1)


def test_a_measure_sets_in_gradually_and_ends_after_its_last_day():
    scenario = sir(days=30)
    scenario = with_measure(scenario, "masks", scenario.date(5), onset=10, end=scenario.date(19))
    left = plan_for(scenario).parameters_on(np.arange(31))["transmission_left"]
    assert left[[4, 5, 9, 15, 19, 20]] == pytest.approx([1, 0.975, 0.775, 0.5, 0.5, 1])
    # While nearly all are susceptible, log i is the integral of λ·M − μ.
    growth = 0.5 * (30 - 0.25 * 10 - 0.5 * 5) - 0.2 * 30
    assert np.log(solve(scenario).state("i")[-1] / 1e-6) == pytest.approx(growth, abs=0.01)


def test_temperature_is_linear_in_degrees_and_cold_raises_transmission():
    for degrees in (10, -5):
        scenario = with_measure(
            sir(days=1), "temperature", dt.date(2030, 1, 1), strength=degrees, onset=0
        )
        assert reproduction_on(solve(scenario), 0) == pytest.approx(
            2.5 * (1 - 0.012 * degrees), rel=1e-5
        )


@pytest.mark.parametrize("preset", ONE_OF_EACH)
def test_in_every_model_measures_change_nothing_at_zero_strength_or_before_their_start(preset):
    plain = preset_scenario(preset).replace(days=40)
    idle = full = plain
    for index, kind in enumerate(KINDS):
        timing = {"onset": index, "end": plain.date(25 + index)}
        idle = with_measure(idle, kind, plain.date(3 + index), strength=0, **timing)
        full = with_measure(full, kind, plain.date(12 + index), **timing)
    before = solve(plain).output("cases")
    assert solve(idle).output("cases") == pytest.approx(before, rel=1e-6)
    for name in plain.definition.outputs:
        assert solve(full).output(name)[:12] == pytest.approx(
            solve(plain).output(name)[:12], rel=1e-6
        )
    assert solve(full).output("cases")[-1] < before[-1]
    scale = solve(full).states.max(axis=0) + 1e-12
    assert solve_quickly(full).states / scale == pytest.approx(solve(full).states / scale, abs=1e-6)
    assert without_measures(full, [m.key for m in full.measures]) == plain
    assert Scenario.parse(full.model_dump(mode="json")) == full


def test_moving_the_start_keeps_the_length_and_bad_settings_name_their_cause():
    scenario = with_measure(sir(), "masks", dt.date(2030, 1, 6), end=dt.date(2030, 1, 15))
    assert with_values(scenario, {"measures.masks.start": 12}).measures[0].end == dt.date(
        2030, 1, 22
    )
    with pytest.raises(InputError, match="Masks ends before it starts"):
        with_measure_changed(scenario, "masks", end=dt.date(2030, 1, 2))
    with pytest.raises(InputError, match=r"measures\.masks\.strength must be at most 1"):
        with_measure_changed(scenario, "masks", strength=1.5)
