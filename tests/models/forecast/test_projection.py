import datetime as dt

import numpy as np
import pytest

from seirlab.data.claims.hubei import claims
from seirlab.data.presets import preset_scenario
from seirlab.models.forecast.projection import cutoff_range, project, projection_errors
from seirlab.models.scenario.edits import with_values
from seirlab.models.solvers.solve import solve
from seirlab.models.spec.model import model_names
from seirlab.models.starting.rules import starting_scenario
from seirlab.models.support.errors import InputError
from tests.outbreaks import counts_of, seir_on
from tests.strategies import plain

HUBEI, CUTOFF = "hubei-stages/published", dt.date(2020, 2, 28)
WITH_DATA = (
    *(
        f"wuhan-lockdown/{kind}-{when}"
        for kind in ("published", "refit")
        for when in ("before", "after")
    ),
    *(
        f"{study}/{kind}"
        for study in ("new-york-contacts", "hubei-stages", "wuhan-masks")
        for kind in ("published", "refit")
    ),
    *(f"turning-points/{name}" for name in ("sir", "seir", "seirs", "quarantine", "china")),
)
TRUTH = {"contact_rate": 0.5, "recovery_rate": 0.2, "initial.e": 1e-4}


def with_series(scenario, change):
    """`change` takes the day of the data and its count, and gives the new count."""
    data = scenario.data
    series = {
        name: [value if value is None else change(day, value) for day, value in enumerate(values)]
        for name, values in data.series.items()
    }
    return scenario.replace(data=data.replace(series=series))


def on_its_own_counts(scenario):
    run, outputs = solve(scenario), scenario.definition.outputs
    names = [name for name in ("cases", "active", "recovered", "deaths") if name in outputs]
    series = {outputs[n].series: run.output(n).tolist() for n in names if outputs[n].series}
    return scenario.replace(data={"name": "exact", "start": scenario.start, "series": series})


def test_hubei_follows_the_recursion_from_the_counts_of_28_february():
    scenario = preset_scenario(HUBEI)
    found = project(scenario, CUTOFF, 5)
    active = np.array([41660, 39755, 36829, 34715])  # 25 to 28 February
    recovery, death = (np.mean(new / active[:-1]) for new in ([2288, 3203, 2492], [26, 41, 45]))
    rates = [found.rates["recovery_rate"], found.rates["death_rate"]]
    assert rates == pytest.approx([recovery, death])

    # The exposed only decay, by b + c a day, and are as many as gave the last week's cases.
    left = 1 - 0.057 - 1 / 8
    exposed = (66337 - 63454) * 8 / sum(left**-back for back in range(1, 8))
    state, expected = np.array([34715.0, 28895, 2727]), []
    for day in range(5):
        state = state + state[0] * np.array([-recovery - death, recovery, death])
        state[0] += exposed * left**day / 8
        expected.append(state)
    for name, values in zip(("active", "recovered", "deaths"), np.transpose(expected), strict=True):
        assert found.outputs[name].values == pytest.approx(values)
        assert found.outputs[name].mean_error < 0.03
    shown = found.outputs["active"]
    assert (found.dates[0], shown.start) == (dt.date(2020, 2, 29), 34715)
    assert shown.actual.tolist() == [32959, 30543, 28216, 25905, 24085]
    assert shown.errors[0] == pytest.approx(expected[0][0] / 32959 - 1)


def test_the_claim_gives_the_spread_of_other_cutoffs_too():
    (claim,) = (claim for claim in claims() if "restarted" in claim.claim)
    assert claim.verdict == "agrees" and "22 cut-offs of 18 Feb – 10 Mar" in claim.reason
    assert claim.link.endswith("tab=forecast&kind=projection&cutoff=2020-02-28&ahead=5")


@pytest.mark.parametrize("model", sorted(set(model_names()) - {"seiaqr"}))
def test_counts_made_by_steady_rates_are_carried_on_exactly(model):
    scenario = on_its_own_counts(plain(model, 40))
    outputs = project(scenario, scenario.date(12), 28).outputs
    for name in outputs.keys() & {"cases", "active", "recovered", "deaths"}:
        expected = solve(scenario).output(name)[13:]
        assert outputs[name].values == pytest.approx(expected, rel=5e-3, abs=0.01)


@pytest.mark.parametrize("every", [1, 7])
def test_a_run_of_the_wrong_size_is_brought_to_the_counts(every):
    totals = counts_of(TRUTH, 80)
    reported = [total if day % every == 0 else None for day, total in enumerate(totals)]
    scenario = with_values(seir_on(reported), TRUTH | {"initial.e": 1e-5})
    found = project(scenario, scenario.date(38), 14)
    assert found.restart == scenario.date(38 - 38 % every)
    assert found.outputs["cases"].values == pytest.approx(totals[39:53], rel=0.02)
    assert solve(scenario).output("cases")[52] < 0.15 * totals[52]


def test_a_run_that_has_died_out_restarts_from_the_new_cases():
    scenario = with_values(seir_on([100.0 * day for day in range(60)]), {"initial.e": 0})
    cases = project(scenario, scenario.date(40), 1).outputs["cases"]
    assert cases.values[0] - cases.start == pytest.approx(100, rel=0.5)


def test_later_changes_of_the_rates_are_not_followed():
    scenario = on_its_own_counts(plain("seir", 40))
    changed = scenario.replace(changes=[{"day": 13, "knob": "contact_rate", "value": 0}])
    assert project(changed, scenario.date(12), 9).outputs["cases"].mean_error < 1e-6
    assert project(changed, scenario.date(13), 9).rates["contact_rate"] == 0


def test_mask_wearing_stays_as_it_is_on_the_cutoff():
    scenario = on_its_own_counts(plain("seiaqr", 40))  # half wear masks on day 13
    found = project(scenario, scenario.date(13), 10).outputs["cases"].values
    still = scenario.replace(
        days=10,
        parameters={**scenario.parameters, "mask_uptake_rate": 0},
        initial=dict(zip(scenario.definition.states, solve(scenario).states[13], strict=True)),
    )
    assert found == pytest.approx(solve(still).output("cases")[1:], rel=1e-4)


def test_active_cases_that_never_close_do_not_start_a_wave():
    data = preset_scenario("new-york-contacts/refit").data
    scenario = starting_scenario("seir", data, 19e6, dt.date(2020, 7, 1))
    scenario = with_values(scenario, {"contact_rate": 0.3})  # R is about 1
    found = project(scenario, dt.date(2020, 8, 15), 7).outputs
    cases = found["cases"]
    assert cases.values[-1] - cases.start == pytest.approx(cases.actual[-1] - cases.start, rel=0.3)
    assert found["active"].doubt and found["recovered"].doubt and not cases.doubt


@pytest.mark.parametrize("preset", WITH_DATA)
def test_no_count_after_the_cutoff_is_used(preset):
    scenario = preset_scenario(preset)
    first, last = cutoff_range(scenario)
    for cutoff in (first, first + (last - first) // 3, last):
        day = (cutoff - scenario.data.start).days
        # Without a report on the cut-off, a later one could leak in through the gap.
        gap = with_series(scenario, lambda d, value, day=day: None if d == day else value)
        for known in (scenario, gap) if first < cutoff and not scenario.backlogs else (scenario,):
            other = with_series(known, lambda d, value, day=day: value * (3 if d > day else 1))
            found, again = (project(each, cutoff, 28) for each in (known, other))
            assert found.outputs.keys() == again.outputs.keys() != set()
            for name, projected in found.outputs.items():
                assert projected.values.tolist() == again.outputs[name].values.tolist()
                assert (projected.values >= 0).all()


def test_it_says_whether_the_fit_has_seen_later_counts():
    refit = preset_scenario("hubei-stages/refit")  # fitted to 28 February
    earlier = CUTOFF - dt.timedelta(1)
    assert not project(refit, CUTOFF).fitted_past_cutoff
    assert project(refit, earlier).fitted_past_cutoff
    assert not project(refit.replace(fit=refit.fit.replace(held_out=1)), earlier).fitted_past_cutoff
    assert project(preset_scenario(HUBEI), earlier).fitted_to is None


def test_errors_by_cutoff_are_those_of_each_projection_and_stop_with_the_data():
    scenario = preset_scenario(HUBEI).replace(days=100)
    found = projection_errors(scenario, CUTOFF, dt.date(2021, 1, 1), 5)
    assert (found.cutoffs[0], found.cutoffs[-1]) == (CUTOFF, scenario.data.end - dt.timedelta(5))
    later = project(scenario, found.cutoffs[3], 5).outputs
    assert {name: row[3] for name, row in found.errors.items()} == pytest.approx(
        {name: np.abs(output.values / output.actual - 1).mean() for name, output in later.items()}
    )
    assert np.isnan(project(scenario, scenario.data.end).outputs["deaths"].mean_error)


@pytest.mark.parametrize(
    ("preset", "cutoff", "ahead", "cause"),
    [
        (HUBEI, CUTOFF, 0, "1 to 28"),
        (HUBEI, CUTOFF, 29, "1 to 28"),
        (HUBEI, dt.date(2020, 1, 26), 5, "27 Jan – 22 Mar"),
        ("turning-points/textbook-sir", CUTOFF, 5, "has none"),
    ],
)
def test_bad_requests_name_their_cause(preset, cutoff, ahead, cause):
    with pytest.raises(InputError, match=cause):
        project(preset_scenario(preset), cutoff, ahead)
