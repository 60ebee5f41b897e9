import json

import pandas as pd
import pytest

from seirlab.components.pages.screen import screen
from seirlab.workflows.opening import open_link
from tests.outbreaks import counts_of, long_epidemic


def test_the_output_is_a_scenario_file_with_the_result_beside_it(seirlab, tmp_path):
    result = seirlab("fit", "wuhan-masks/refit")
    fitted = json.loads(result.out)
    assert fitted["parameters"]["infection_probability"] == pytest.approx(0.0858, abs=1e-4)
    assert "no-intervals" in {warning["kind"] for warning in fitted["result"]["warnings"]}
    assert "Warning: A fit to cumulative counts has no intervals" in result.err
    (tmp_path / "fitted.json").write_text(result.out)
    assert seirlab("simulate", tmp_path / "fitted.json").code == 0


def test_cases_alone_in_a_file_of_other_dates_are_enough(seirlab, tmp_path):
    counts = counts_of({"contact_rate": 0.9, "recovery_rate": 0.3, "initial.e": 1e-3}, 60).round()
    table = pd.DataFrame({"date": pd.date_range("2024-11-01", periods=61), "confirmed": counts})
    table.to_csv(tmp_path / "cases.csv", index=False)
    settings = [
        "--set",
        "population=100000",
        "--set",
        "recovery_rate=0.3",
        "--set",
        "onset_rate=0.2",
    ]
    (tmp_path / "seir.json").write_text(
        '{"format": 1, "model": "seir", "start": "2020-01-01", "days": 9}'
    )
    result = seirlab("fit", tmp_path / "seir.json", "--data", tmp_path / "cases.csv", *settings)
    estimate = json.loads(result.out)["result"]["estimates"][0]
    assert estimate["lower"] < estimate["value"] < estimate["upper"]
    assert estimate["value"] == pytest.approx(0.9, rel=0.01)


@pytest.fixture
def fit_midway(seirlab, tmp_path):
    """Fits the cases of a file with recoveries that starts in mid-epidemic, at an R₀ of 1.15."""
    data, _people = long_epidemic((2, 1.15), (50, 130), size=1000)
    table = pd.DataFrame({"date": pd.date_range("2021-01-01", periods=181), **data.series})
    table[100:].to_csv(tmp_path / "midway.csv", index=False)

    def run(model, *more):
        scenario = {"format": 1, "model": model, "start": "2020-01-01", "days": 9}
        (tmp_path / "model.json").write_text(json.dumps(scenario))
        counts = ["--data", tmp_path / "midway.csv", "--population", "5e7", "--series", "cases"]
        return seirlab("fit", tmp_path / "model.json", *counts, *more)

    return run


def test_a_fit_to_cases_in_mid_epidemic_does_not_start_from_reported_active_ones(fit_midway):
    result = json.loads(fit_midway("seir").out)["result"]
    assert result["basic_number"]["value"] == pytest.approx(1.15, rel=0.01)
    assert "implausible" not in {warning["kind"] for warning in result["warnings"]}


def test_a_start_that_is_given_is_kept_and_doubted(fit_midway):
    result = fit_midway("seir", "--initial", "i=0.01")
    assert json.loads(result.out)["initial"]["i"] == 0.01
    assert "distorted by the starting values" in result.err


def test_a_scenarios_masks_on_other_counts_are_warned_of(fit_midway):
    assert "such as masks" in fit_midway("seiaqr").err
    assert "such as masks" not in fit_midway("seiaqr", "--set", "mask_efficacy=0").err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["turning-points/textbook-sir"], "has none"),
        (["wuhan-masks/refit", "--method", "guess"], "least-squares"),
        (["wuhan-masks/refit", "--free", "contacts=5"], "NAME=LOW:HIGH"),
        (["wuhan-masks/refit", "--to", "2020-01-12"], "too few points"),
        (["wuhan-masks/refit", "--data", "missing.csv"], "No such file"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(seirlab, arguments, cause):
    result = seirlab("fit", *arguments)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_reproduce_gives_each_claim_the_verdict_of_the_independent_checks(seirlab):
    claims = json.loads(seirlab("reproduce", "--json").out)

    def found(study, words):
        return [
            (c["computed"], c["verdict"])
            for c in claims
            if c["study"] == study and words in c["claim"]
        ]

    def about(value):
        return pytest.approx(value, rel=2e-3)

    assert found("wuhan-lockdown", "R₀ before") == [(about(1.80319), "agrees")]
    assert found("wuhan-lockdown", "means control") == [(about(7.22), "differs")]
    assert {verdict for _, verdict in found("wuhan-lockdown", "curves match")} == {"differs"}
    assert found("new-york-contacts", "curve matches") == [(pytest.approx(1.1, abs=0.05), "agrees")]
    assert found("new-york-contacts", "Every path") == [("unstable", "differs")]
    assert found("hubei-stages", "peak") == [("2020-02-18", "agrees"), (about(56940), "differs")]
    assert found("wuhan-masks", "own table") == [(about(5.83), "differs")]
    assert {verdict for _, verdict in found("wuhan-masks", "averted")} == {"undefined"}
    assert found("wuhan-masks", "rebound") == [("a steady fall", "differs")]
    assert found("turning-points", "China's turning") == [(about(14.29), "agrees")]
    assert found("turning-points", "cuts of") == [(about(0.957), "agrees")]
    for claim in claims:
        assert claim["reason"] and "no reason" not in claim["reason"]
        assert screen(*open_link(claim["link"]))["headline"]


def test_reproduce_takes_one_study_and_refuses_an_unknown_one(seirlab):
    text = seirlab("reproduce", "hubei-stages").out
    assert "Computed: 56,940" in text and "wuhan" not in text
    assert seirlab("reproduce", "hubei").code == 2
