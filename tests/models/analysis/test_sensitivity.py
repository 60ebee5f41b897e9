import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.sensitivity import fan, ranking
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.solve import solve
from tests.strategies import plain

approx = pytest.approx


def test_each_run_of_a_fan_is_the_scenario_with_that_value():
    found = fan(plan_for(plain("sir")), "recovery_rate", 0.3)
    assert found.settings == approx([0.21, 0.24, 0.27, 0.3, 0.33, 0.36, 0.39])
    for value, states in zip(found.settings, found.runs.states, strict=True):
        alone = solve(plain("sir", parameters={"recovery_rate": value}))
        np.testing.assert_allclose(states, alone.states, atol=1e-7)


def test_a_fan_of_a_scheduled_parameter_scales_every_period():
    scenario = preset_scenario("new-york-contacts/published")
    knobs = [knob for knob in scenario.knobs().values() if knob.owner == "contacts"]
    lower = solve(with_values(scenario, {knob.name: 0.9 * knob.value for knob in knobs}))
    runs = fan(plan_for(scenario), "contacts", 0.1).runs
    np.testing.assert_allclose(runs.output("cases")[0], lower.output("cases"), rtol=1e-6)


def test_a_fan_stays_within_limits_and_runs_upward_from_zero():
    plan = plan_for(plain("seiaqr"))
    capped = fan(plan, "mask_efficacy", 0.5)
    assert capped.at_limit and capped.settings.max() == 1
    upward = fan(plan, "initial.A", 0.1)
    assert upward.current == 0 and (np.diff(upward.runs.output("cases")[:, -1]) > 0).all()


def test_the_ranking_has_the_closed_form_effects_on_sir():
    def peak(contact, recovery):
        threshold = recovery / contact
        return 1 - threshold + threshold * np.log(threshold / 0.98)

    slow = {"contact_rate": 0.1, "recovery_rate": 0.03}  # so that a whole day is near the peak
    effects = {e.parameter: e for e in ranking(plan_for(plain("sir", 400, parameters=slow)))}
    assert set(effects) == {"contact_rate", "recovery_rate"}
    assert effects["contact_rate"].basic_number == approx([-0.1, 0.1])
    assert effects["recovery_rate"].basic_number == approx([1 / 0.9 - 1, 1 / 1.1 - 1])
    expected = [peak(1, 0.3 * factor) / peak(1, 0.3) - 1 for factor in (0.9, 1.1)]
    assert effects["recovery_rate"].peak == approx(expected, abs=1e-3)


def test_each_parameter_of_the_mask_model_pushes_cases_the_right_way():
    effects = ranking(plan_for(preset_scenario("wuhan-masks/refit")))
    raising = {e.parameter for e in effects if e.total[1] > 1e-3}
    lowering = {e.parameter for e in effects if e.total[1] < -1e-3}
    assert raising >= {
        "contacts",
        "infection_probability",
        "exposed_infectiousness",
        "mask_midpoint",
    }
    assert lowering >= {"mask_efficacy", "isolation_rate", "recovery_rate", "symptomatic_share"}
    assert effects[-1].parameter in ("death_rate", "isolated_recovery_rate", "mask_uptake_rate")
