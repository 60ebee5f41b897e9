import datetime as dt

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.measures import calculation
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.capacity import capacity_uses
from seirlab.models.planning.comparison import compare
from seirlab.models.planning.goal_seek import goal_seek, margin
from seirlab.models.planning.outcome_map import axis_values, outcome_map
from seirlab.models.scenario.edits import with_change, with_values
from seirlab.models.scenario.fit_settings import FitSettings
from seirlab.models.scenario.measure_edits import with_measure, with_measure_shifted
from seirlab.models.solvers.solve import solve
from tests.textbook import final_size, sir

PEOPLE = 1e6
_BETWEEN_DAYS = 3e-3  # the true peak falls between two daily values
DAY_0 = dt.date(2030, 1, 1)


def peak(number):
    """Of SIR, in people, from next to no cases."""
    return PEOPLE * (1 - (1 + np.log(number)) / number)


def fitted_with(scenario, rates):
    settings = {
        "targets": [{"output": "cases"}],
        "free": [{"knob": "contact_rate", "lower": 0, "upper": 2}],
    }
    result = {
        "estimates": [{"knob": "contact_rate", "value": scenario.parameters["contact_rate"]}],
        "draws": [[rate] for rate in rates],
        **{"basic_number": None, "scores": [], "warnings": []},
    }
    return Fitted.parse(
        {"scenario": scenario.replace(fit=FitSettings.parse(settings)), "result": result}
    )


def test_the_reports_example_comes_to_0_957():
    found = calculation(solve(preset_scenario("turning-points/measures")), 0)
    assert (found.basic, found.susceptible) == pytest.approx((5, 0.997))
    assert found.number == pytest.approx(0.957, abs=5e-4) and found.cut_needed == 0


def test_the_cut_needed_is_the_herd_immunity_threshold():
    assert calculation(solve(sir(2.5)), 0).cut_needed == pytest.approx(0.6, abs=1e-5)


@pytest.mark.parametrize(
    "preset", ["wuhan-masks/refit", "hubei-stages/refit", "turning-points/quarantine"]
)
def test_the_calculator_ends_on_the_runs_own_r(preset):
    scenario = preset_scenario(preset)
    for kind in ("masks", "vaccination", "temperature"):
        scenario = with_measure(scenario, kind, scenario.date(2))
    run = solve(scenario)
    assert calculation(run, 12).number == pytest.approx(reproduction_on(run, 12))


def test_cases_averted_are_the_difference_of_final_sizes_and_differences_are_listed():
    bare = sir()
    masked = with_measure(bare, "masks", DAY_0, strength=0.6)
    faster = with_values(bare, {"contact_rate": 0.6})
    own, reference, other = compare([("a", masked), ("b", bare), ("c", faster)], 1, "active")
    assert own.averted["cases"].value == pytest.approx(
        PEOPLE * (final_size(2.5) - final_size(1.75)), rel=1e-3
    )
    assert reference.figures["peak"].value == pytest.approx(peak(2.5), rel=_BETWEEN_DAYS)
    assert other.averted["cases"].value < 0 and own.averted["cases"].interval is None
    assert own.differences == ("Masks: transmission −30%, from 1 Jan 2030",)
    assert (
        other.differences == ("λ Contact rate: 0.6 in place of 0.5",) and not reference.differences
    )


def test_a_peak_that_all_share_gives_way_to_the_highest_day_after_they_part():
    bare = sir(days=120)
    late = with_measure(bare, "masks", bare.date(60))
    own, _reference = compare([("a", late), ("b", bare)], 1, "active")
    assert own.since == 60 and own.figures["peak"].value == pytest.approx(
        solve(bare).output("active")[60]
    )


def test_runs_are_paired_draw_by_draw():
    bare, rates = sir(), np.linspace(0.45, 0.55, 101)
    masked = with_measure(bare, "masks", DAY_0, strength=0.1)
    own, reference, same = compare(
        [("a", masked), ("b", bare), ("c", bare)], 1, "active", fitted_with(bare, rates)
    )
    paired = [PEOPLE * (final_size(5 * rate) - final_size(4.75 * rate)) for rate in rates]
    assert own.averted["cases"].interval == pytest.approx(
        np.quantile(paired, [0.025, 0.975]), rel=2e-3
    )
    assert np.ptp(own.averted["cases"].interval) < np.ptp(reference.figures["cases"].interval) / 5
    assert same.averted["cases"].interval == (0, 0)


def test_a_value_changed_midway_keeps_the_fits_uncertainty():
    bare = sir()
    both = [("a", with_change(bare, 1, "contact_rate", 0.4999)), ("b", bare)]
    own, reference = compare(both, 1, "active", fitted_with(bare, np.linspace(0.45, 0.55, 21)))
    assert own.figures["peak"].interval == pytest.approx(
        reference.figures["peak"].interval, rel=5e-3
    )


def test_the_latest_start_does_not_depend_on_the_length_of_the_run():
    short = with_measure(sir(days=10, capacity={"active": 20_000}), "lockdown", DAY_0)
    answers = [
        goal_seek(s, "lockdown", "start", "active", 0) for s in (short, short.replace(days=200))
    ]
    assert answers[0].setting == answers[1].setting > 10


def test_capacity_gives_the_first_day_over_the_shortfall_and_the_probability():
    scenario = sir(days=400, capacity={"active": peak(2.5 / 1.2 ** (1 / 1.96))})
    (found,) = capacity_uses(scenario, None, 0.2, 0)
    curve = solve(scenario).output("active")
    assert curve[found.first_day - 1] <= found.capacity < curve[found.first_day]
    assert found.shortfall == pytest.approx(
        peak(2.5) - found.capacity, abs=_BETWEEN_DAYS * peak(2.5)
    )
    # Only transmission is in doubt once the fit has every rate, and capacity is one sd below it.
    fitted = fitted_with(scenario, [0.5])
    fixed = fitted.result.estimates[0].replace(knob="recovery_rate", value=0.2)
    result = fitted.result.replace(estimates=(*fitted.result.estimates, fixed), draws=((0.5, 0.2),))
    (found,) = capacity_uses(scenario, fitted.replace(result=result), 0.2, 0)
    assert found.chance == pytest.approx(norm.cdf(1), abs=0.04) and found.from_fit
    assert (
        capacity_uses(scenario.replace(capacity={"active": 9e5}), None, 0.2, 0)[0].first_day is None
    )


def test_assumed_ranges_leave_the_days_before_them_alone():
    (found,) = capacity_uses(sir(days=100, capacity={"active": 1e5}), None, 0.2, 30)
    assert found.band[0, :31] == pytest.approx(found.band[1, :31], rel=1e-4)
    assert found.band[1, 40] > 2 * found.band[0, 40]


def test_the_weakest_measure_meets_the_limit_and_a_slightly_weaker_one_does_not():
    scenario = with_measure(sir(days=200, capacity={"active": 80_000}), "lockdown", DAY_0)
    answer = goal_seek(scenario, "lockdown", "strength", "active", 0)
    exact = (1 - brentq(lambda number: peak(number) - 80_000, 1.01, 2.5) / 2.5) / 0.7
    assert exact <= answer.setting < exact + 0.0101
    for strength, meets in ((answer.setting, True), (answer.setting - 0.01, False)):
        run = solve(with_values(scenario, {answer.knob: strength}).replace(days=900))
        assert (run.output("active").max() <= 80_000) == meets
    risk, safer = margin(scenario, answer, None, 0.2)
    assert 0.35 < risk < 0.6 and safer > answer.setting + 0.05


def test_the_latest_start_meets_the_limit_and_a_day_later_does_not():
    scenario = with_measure(sir(days=200, capacity={"active": 20_000}), "lockdown", DAY_0)
    answer = goal_seek(scenario, "lockdown", "start", "active", 0)
    assert answer.setting == pytest.approx(np.log(20_000) / 0.3, abs=1)  # growth of 0.3 a day
    for days, meets in ((int(answer.setting), True), (int(answer.setting) + 1, False)):
        run = solve(with_measure_shifted(scenario, "lockdown", days))
        assert (run.output("active").max() <= 20_000) == meets


def test_r_under_1_needs_the_herd_immunity_cut_or_none_does():
    scenario = with_measure(
        with_measure(sir(days=30), "lockdown", DAY_0), "hand-washing", DAY_0, strength=0
    )
    assert goal_seek(scenario, "lockdown", "strength", "number", 0).setting == 0.86  # 0.6 / 0.7
    assert goal_seek(scenario, "hand_washing", "strength", "number", 0).needless
    weak = with_measure(sir(days=30), "hand-washing", DAY_0)
    assert goal_seek(weak, "hand_washing", "strength", "number", 0).setting is None


def test_a_measure_that_only_puts_the_peak_off_is_no_answer():
    scenario = sir(days=60, capacity={"active": 50_000})
    scenario = with_measure(scenario, "lockdown", DAY_0, end=scenario.end)
    assert solve(scenario).output("active").max() < 50_000
    assert goal_seek(scenario, "lockdown", "strength", "active", 0).setting is None


def test_a_map_has_the_closed_form_at_every_point():
    scenario = with_measure(sir(days=600), "masks", DAY_0)
    axes = {
        "measures.masks.strength": np.linspace(0, 0.5, 4),
        "contact_rate": axis_values(scenario, "contact_rate", 0.5, 0.2),
    }
    numbers = 5 * np.outer(axes["contact_rate"], 1 - 0.5 * axes["measures.masks.strength"])
    assert outcome_map(scenario, axes, "number").values == pytest.approx(numbers, rel=1e-5)
    assert outcome_map(scenario, axes, "peak.active").values == pytest.approx(
        peak(numbers), rel=5e-3
    )


def test_a_map_over_timing_agrees_with_single_runs():
    scenario = with_measure(sir(days=150), "lockdown", dt.date(2030, 2, 1), end=dt.date(2030, 3, 1))
    names = ("measures.lockdown.start", "measures.lockdown.days")
    found = outcome_map(scenario, {n: axis_values(scenario, n, 0, 0.5) for n in names}, "cases")
    for column, row in ((3, 40), (20, 7)):
        single = with_values(
            scenario, dict(zip(names, (found.x[column], found.y[row]), strict=True))
        )
        assert found.values[row, column] == pytest.approx(
            solve(single).output("cases")[-1], rel=1e-4
        )
