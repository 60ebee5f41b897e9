"""The studies' check values, each computed apart from the product."""

import datetime as dt
import json

import numpy as np
import pytest

from seirlab.data.presets import FITTED, full_name, papers, preset_scenario, unfitted_scenario
from seirlab.data.refits import fitted_presets
from seirlab.models.analysis.agreement import agreement, observed, scores
from seirlab.models.analysis.summary import summarise
from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.least_squares import fit_least_squares, local_optimum
from seirlab.models.fitting.problem import Problem
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.fit_settings import Target
from seirlab.models.solvers.solve import solve


def run(preset, **changes):
    return solve(preset_scenario(preset).replace(**changes))


def day_of(trajectory, month, day):
    return trajectory.plan.scenario.day(dt.date(2020, month, day))


@pytest.mark.parametrize("study", papers())
def test_every_study_has_a_published_preset_and_a_refit(study):
    assert full_name(f"{study}/published") != full_name(f"{study}/refit")


def test_the_stored_chain_means_lie_where_a_new_chain_goes():
    result = fit(unfitted_scenario("wuhan-masks/published").replace(seed=1)).result
    stored = preset_scenario("wuhan-masks/published").knobs()
    for estimate, trace in zip(result.estimates, result.traces, strict=True):
        assert abs(stored[estimate.knob].value - estimate.value) < 1.5 * np.std(trace)


@pytest.mark.parametrize(
    "preset", [name for name in fitted_presets() if name != "wuhan-masks/published"]
)
def test_a_stored_fit_is_still_an_optimum(preset):
    problem = Problem(preset_scenario(preset))
    stored = problem.cost(problem.current[None])[0]
    assert local_optimum(problem, problem.current).cost > stored * (1 - 1e-5)
    assert fit_least_squares(Problem(unfitted_scenario(preset)), 3).cost > stored * (1 - 1e-4)


def test_stored_values_are_exactly_those_that_each_fit_frees():
    stored = json.loads(FITTED.read_text())
    free = {n: [f.knob for f in unfitted_scenario(n).fit.free] for n in fitted_presets()}
    assert {name: list(values) for name, values in stored.items()} == free


class TestWuhanLockdown:
    @pytest.mark.parametrize(
        ("period", "basic", "at_start"), [("before", 1.80319, 390.8), ("after", 0.33324, 7.22)]
    )
    def test_both_reproduction_numbers(self, period, basic, at_start):
        summary = summarise(run(f"wuhan-lockdown/published-{period}"))
        assert summary.basic_number == pytest.approx(basic, abs=5e-6)
        assert summary.starting_number == pytest.approx(at_start, rel=5e-4)

    def test_the_published_values_do_not_match_the_data(self):
        assert run("wuhan-lockdown/published-before").state("I1")[1] == pytest.approx(24003, abs=1)
        after = run("wuhan-lockdown/published-after").state("I1")
        assert after[2] == pytest.approx(21562, abs=1)
        assert after[13] == pytest.approx(53.6, abs=0.05)

    @pytest.mark.parametrize(
        ("period", "points", "r2"), [("before", 14, 0.95), ("after", 64, 0.99)]
    )
    def test_the_refits_follow_active_cases(self, period, points, r2):
        (score,) = scores(run(f"wuhan-lockdown/refit-{period}"))
        assert (score.output, score.points) == ("active", points)
        assert score.r_squared > r2

    def test_with_the_whole_city_susceptible_the_curve_cannot_turn_down_in_time(self):
        scenario = with_values(unfitted_scenario("wuhan-lockdown/refit"), {"initial.S": 11_081_000})
        free = [
            f.replace(lower=1e-12) if f.knob.endswith("transmission") else f
            for f in scenario.fit.free
            if f.knob != "initial.S"
        ]
        problem = Problem(scenario.replace(fit=scenario.fit.replace(free=tuple(free))))
        (score,) = scores(solve(problem.scenario_at(fit_least_squares(problem).unit)))
        assert 0.56 <= score.r_squared < 0.7  # 0.56 in the check, whose bounds are not ours


class TestNewYork:
    def test_the_published_contacts_follow_confirmed_cases(self):
        published = run("new-york-contacts/published")
        (score,) = scores(published)
        assert published.state("E")[0] == pytest.approx(4.72, abs=0.005)
        assert (score.first, score.last) == (dt.date(2020, 4, 1), dt.date(2020, 10, 5))
        assert score.mean_error == pytest.approx(0.011, abs=0.0005)

    def test_the_refit_is_closer_and_then_runs_low(self):
        refit = run("new-york-contacts/refit")
        assert scores(refit)[0].mean_error < 0.005
        assert refit.output("cases")[day_of(refit, 11, 20)] / 584850 == pytest.approx(
            0.85, abs=0.005
        )

    def test_the_critical_contact_number(self):
        scenario = with_values(
            preset_scenario("new-york-contacts/published"), {"contacts@2020-03-01": 1.5203}
        )
        assert summarise(solve(scenario)).basic_number == pytest.approx(1, abs=5e-5)


class TestHubei:
    def test_the_published_run(self):
        published = run("hubei-stages/published")
        peak = summarise(published).peak
        assert (peak.day, round(peak.size)) == (day_of(published, 2, 18), 56940)
        leap_day = [published.state(name)[day_of(published, 2, 29)] for name in "IRD"]
        assert leap_day == pytest.approx([36038, 38288, 3205], abs=1)
        assert np.nanmax(observed(published.plan.scenario, "active")) == 50633

    def test_the_rates_are_the_papers_lines_held_within_0_and_1(self):
        n = np.arange(2, 301)
        stages = [n <= 11, n <= 20, n > 20]
        deaths = np.select(stages, [1.1393 - 0.0784 * n, 0.6293 - 0.0187 * n, 0.5322 - 0.0113 * n])
        cures = np.select(stages, [0.7473 + 0.0159 * n, 0.8157 + 0.0557 * n, -7.835 + 0.4537 * n])
        rates = run("hubei-stages/published").plan.parameters_on(n - 1)
        np.testing.assert_allclose(rates["death_rate"], np.clip(deaths / 100, 0, 1), atol=1e-12)
        np.testing.assert_allclose(rates["recovery_rate"], np.clip(cures / 100, 0, 1), atol=1e-12)

    @pytest.mark.parametrize("output", ["active", "recovered", "deaths"])
    def test_the_refit_follows_each_series(self, output):
        window = Target(output=output, start="2020-02-13", end="2020-03-04")
        assert agreement(run("hubei-stages/refit"), window).mean_error < 0.05


class TestWuhanMasks:
    def test_the_papers_least_squares_step_comes_out_low_with_no_exposed_at_the_start(self):
        problem = Problem(unfitted_scenario("wuhan-masks/published"))
        fitted = solve(problem.scenario_at(fit_least_squares(problem).unit))
        assert -0.57 < scores(fitted)[0].bias < -0.29
        assert fitted.state("E")[0] == 0

    def test_the_refit(self):
        refit = run("wuhan-masks/refit", days=200)
        values = refit.plan.scenario.parameters
        assert values["infection_probability"] == pytest.approx(0.0858, abs=1e-4)
        assert values["isolation_rate"] == pytest.approx(0.522, abs=1e-3)
        assert values["mask_midpoint"] == pytest.approx(23.7, abs=0.05)
        assert scores(refit)[0].mean_error == pytest.approx(0.026, abs=0.0005)
        assert refit.state("C")[-1] == pytest.approx(57700, abs=50)
        assert refit.state("D")[-1] == pytest.approx(2460, abs=10)

    def test_with_no_masks_nearly_everyone_is_infected(self):
        def cases(preset):
            bare = with_values(preset_scenario(f"wuhan-masks/{preset}"), {"mask_efficacy": 0})
            return solve(bare.replace(days=400)).state("C")[-1]

        assert cases("published") > 8.8e6
        assert cases("refit") == pytest.approx(8.8e6, abs=0.05e6)


class TestTurningPoints:
    def test_the_textbook_path_peak_and_final_size(self):
        fine = solve(preset_scenario("turning-points/textbook-sir").replace(days=100), 200)
        s, i = fine.state("s"), fine.state("i")
        np.testing.assert_allclose(i, 0.3 * np.log(s) - s + 1.00606, atol=1e-5)
        assert i.max() == pytest.approx(0.344869, abs=1e-6)
        assert s[-1] == pytest.approx(0.0399388, abs=1e-7)

    @pytest.mark.parametrize(
        ("preset", "rmse", "turning_day", "final_share"),
        [
            ("sir", 0.000333, 268, 0.065),
            ("seir", 0.000318, 256, 0.06),
            ("seirs", 0.000318, 256, 0.06),
        ],
    )
    def test_the_fits_to_the_us_reach_their_optima(self, preset, rmse, turning_day, final_share):
        fitted = run(f"turning-points/{preset}", days=1500)
        target = fitted.plan.scenario.fit.targets[0]
        assert agreement(fitted, target).rmse / 330e6 == pytest.approx(rmse, abs=1e-6)
        assert np.diff(fitted.state("s")).argmin() + 1 == pytest.approx(turning_day, abs=3)
        assert fitted.state("r")[-1] == pytest.approx(final_share, abs=0.001)

    def test_waning_does_not_help_and_the_quarantine_model_fits_worse(self):
        assert preset_scenario("turning-points/seirs").parameters["waning_rate"] == 0
        fitted = run("turning-points/quarantine")
        assert 0.0004 < agreement(fitted, Target(output="living_cases")).rmse / 330e6 <= 0.00098
