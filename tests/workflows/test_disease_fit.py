"""The default fit of a disease, on outbreaks that are made apart from the model."""

import json

import numpy as np
import pandas as pd
import pytest

from seirlab.components.pages.screen import screen
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs.curves.errors import score_notes
from seirlab.components.tabs.sensitivity import TAB as SENSITIVITY
from seirlab.components.widgets.elements import plain
from seirlab.data.disease_library import find_disease
from seirlab.data.scenario_files import from_json
from seirlab.models.analysis.agreement import scores
from seirlab.models.analysis.generation import generation_days
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.fitting.model_comparison import compare_models
from seirlab.models.forecast.projection import project
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.workflows.actions import Held, act
from seirlab.workflows.compare.comparing import compare_as_asked
from seirlab.workflows.compare.summary import comparison_rows, comparison_sentence
from seirlab.workflows.curves import curve_labels
from seirlab.workflows.fit.fitting import fit_as_asked, start_on
from seirlab.workflows.fit.summary import doubt, summary_figures, verdict
from seirlab.workflows.listener import Listener
from seirlab.workflows.workspace import Workspace
from tests.components.views import text_of
from tests.datasets import dataset, dates
from tests.outbreaks import renewal_outbreak

approx = pytest.approx
FLU = find_disease("influenza")


def fit(data, disease, **values):
    return fit_as_asked(
        None, data, FitOptions(), Listener(), disease=find_disease(disease), values=values
    )


def kinds(found):
    return [each.kind for each in found.result.warnings]


def estimate(found, knob):
    return next(each for each in found.result.estimates if each.knob == knob)


def seasons(*numbers):
    """Weekly admissions of one influenza season a year, above a background of 5."""
    made = (renewal_outbreak(n, 3.2, 2.1, 0.005, 52, size=2_000_000)[0] for n in numbers)
    counts = np.concatenate([np.diff(each.series["confirmed"][::7]) for each in made]) + 5
    return dataset(dates("2022-08-06", len(counts), "7D"), {"population": 2e6}, admissions=counts)


@pytest.mark.parametrize(
    ("disease", "interval", "number", "weeks"),
    [("ebola", (15.3, 9.3), 1.8, 70), ("measles", (11.7, 2.5), 2.5, 35)],
)
def test_a_whole_outbreak_gives_r_and_the_share_reported(disease, interval, number, weeks):
    data, truth = renewal_outbreak(number, *interval, 0.4, weeks, dispersion=50)
    found = fit(data, disease)
    at_start, true = found.result.start_number, truth[(found.scenario.start - data.start).days]
    assert at_start.lower < true < at_start.upper and at_start.value == approx(true, rel=0.05)
    assert estimate(found, "reported_percent").value == approx(40, rel=0.1)
    assert kinds(found) == ["explanation"] and not doubt(found)


def test_before_the_turn_the_share_reported_is_assumed_and_the_tiles_say_so():
    data, _truth = renewal_outbreak(1.8, 15.3, 9.3, 0.4, 16, size=5_000_000)
    found = fit(data, "ebola")
    assert found.result.start_number.value == approx(1.8, rel=0.1)
    assert estimate(found, "reported_percent").value == approx(
        find_disease("ebola")["reported_percent"]
    )
    assert "assumed-share" in kinds(found) and "rest on an assumption" in doubt(found)


def test_r0_is_given_only_for_a_stated_immunity_which_leaves_the_effective_r_as_it_is():
    unstated, half = (
        fit(data := seasons(1.3), "influenza"),
        fit(data, "influenza", immune_percent=50),
    )
    assert summary_figures(unstated)["r0"] is None and "R₀" not in verdict(unstated).text
    assert unstated.result.start_number.value == approx(1.3, abs=0.03)
    assert half.result.start_number.value == approx(unstated.result.start_number.value, rel=0.01)
    assert summary_figures(half)["r0"] == approx(2.6, abs=0.06)
    assert "if 50% were immune" in verdict(half).text
    shares = [estimate(each, "hospital_percent").value for each in (unstated, half)]
    assert shares == approx([0.5, 1.0], rel=0.1)


def test_a_share_that_the_user_states_is_not_fitted():
    found = fit(seasons(1.3), "influenza", hospital_percent=0.45)
    assert found.scenario.knob("hospital_percent").value == 0.45


def test_the_latest_season_is_fitted_and_another_can_be_chosen(seirlab, tmp_path):
    data = seasons(1.5, 1.25)
    totals = np.array(data.series["admissions"][::7])
    table = {
        "week_ending": pd.date_range(data.start, data.end, freq="7D"),
        "new admissions": np.diff(totals, prepend=0),
    }
    pd.DataFrame(table).to_csv(file := tmp_path / "flu.csv", index=False)
    latest = seirlab("fit", "--data", file, "--population", 2e6)
    assert "taken to be Influenza" in latest.err and "--from and --to: 2022-" in latest.err
    earlier = seirlab(
        "fit",
        "--data",
        file,
        "--population",
        2e6,
        "--disease",
        "influenza",
        "--from",
        "2022-08-01",
        "--to",
        "2023-05-01",
    )
    summaries = [json.loads(each.out)["summary"] for each in (latest, earlier)]
    assert [each["r_start"] for each in summaries] == approx([1.25, 1.5], abs=0.04)
    assert all(each["error"] < 0.1 and each["disease"] == "influenza" for each in summaries)
    (saved := tmp_path / "fit.json").write_text(latest.out)
    assert seirlab("simulate", saved).code == 0

    unknown = seirlab("fit", "--data", file, "--population", 2e6, "--disease", "plague")
    assert unknown.code == 2 and "ebola, influenza" in unknown.err
    outside = seirlab("fit", "--data", file, "--population", 2e6, "--from", "2031-01-01")
    assert outside.code == 2 and "The window has no counts" in outside.err


def test_another_wave_or_disease_keeps_what_the_user_has_set():
    work, view = start_on(seasons(1.5, 1.25), disease=FLU)
    work = work.replace(scenario=with_values(work.scenario, {"immune_percent": 30}))

    def after(work, **sent):
        base, moves = work.to_browser("")
        return act(sent, Held(base=base, moves=moves), view).work

    earlier = after(work, action="wave", dates="2022-08-20/2023-01-28")
    other = after(earlier, action="disease", name="rsv").scenario
    assert earlier.autofit and str(earlier.scenario.start) == str(other.start) == "2022-08-13"
    assert other.knob("immune_percent").value == 30
    assert other.knob("latent_days").value == find_disease("rsv")["latent_days"]


def test_a_projection_brings_a_run_of_the_wrong_size_to_the_counts():
    data, _truth = renewal_outbreak(2, 11.7, 2.5, 0.8, 24, size=10**9)
    scenario = fit(data, "measles").scenario
    doubled = with_values(scenario, {"initial.I": 2 * scenario.initial["I"]})
    found = project(doubled, data.end - pd.Timedelta(days=14), 14).outputs["cases"]
    assert found.values[-1] - found.start == approx(found.actual[-1] - found.start, rel=0.06)


@pytest.mark.parametrize(("model", "days"), [(None, "6.0 days"), ("seir", "8.3 days")])
def test_without_a_disease_the_headline_says_what_is_assumed(model, days):
    data = renewal_outbreak(1.5, 6, 4, 0.3, 20)[0]
    assert f"assumes a generation time of {days}" in text_of(screen(*start_on(data, model)))
    assert "No disease" not in text_of(screen(*start_on(data, model, FLU)))


def test_a_users_counts_get_sliders_in_days_and_people():
    work, _view = start_on(renewal_outbreak(1.5, 6, 4, 0.3, 20)[0], "seir")
    own, study = (
        json.dumps(plain(panel(each, "")), ensure_ascii=False)
        for each in (work, work.from_preset("turning-points/seir"))
    )
    for words in ("Infectious for", '"asDays": true', '"shareOf"'):
        assert words in own and words not in study


def test_sierra_leones_rise_and_fall_are_both_followed(checks, seirlab):
    file = checks / "classics" / "ebola_2014_sierra_leone_weekly.csv"
    found = from_json(seirlab("fit", "--data", file, "--disease", "ebola", "--population", 7e6).out)
    scenario, run = found.scenario, solve_quickly(found.scenario)
    assert str(scenario.start) < "2014-06-15" < "2015-03-15" < str(scenario.fit.targets[0].end)
    assert found.result.scores[0].error < 0.15
    for first, last, number in (
        ("2014-07-01", "2014-10-31", 1.4),
        ("2014-12-01", "2015-01-31", 0.65),
    ):
        days = (pd.date_range(first, last) - pd.Timestamp(scenario.start)).days.to_numpy()
        assert reproduction_on(run, days).mean() == approx(number, abs=0.15)


@pytest.fixture(scope="module")
def second_season():
    """A fit to admissions alone, and the second season's weekly counts."""
    data = seasons(1.5, 1.25)
    weekly = pd.Series(np.diff(data.series["admissions"][::7]), dates(data.start, 104, "7D")[1:])
    return fit(data, "influenza"), weekly[51:]


def test_other_models_are_compared_on_the_admissions_of_one_season(second_season):
    found, weekly = second_season
    *curves, sir = compare_models(found.scenario, ["current", "logistic", "sir"]).scores
    assert sir.failure == "This model has no admissions."
    for each in curves:
        assert each.final_size == approx(weekly.sum(), rel=0.1)
        assert abs(pd.Timestamp(each.turning_day) - pd.Timestamp(weekly.idxmax())).days < 10


def test_after_a_fit_to_admissions_alone_nothing_counts_cases_or_claims_r0(second_season):
    found, weekly = second_season
    work = Workspace.from_scenario(found.scenario)
    request = compare_as_asked((work, {}), (), ["set:reproduction=0"], None, None, Listener())
    own = dict(zip(*comparison_rows(request)[:2], strict=True))
    assert own["admissions"] == approx(weekly.sum(), rel=0.1) and "cases" not in own
    assert " more admissions than" in comparison_sentence(request)
    assert list(curve_labels(found.scenario).values())[1:3] == ["Admissions", "Admissions a day"]
    rows = SENSITIVITY.draw(work, SENSITIVITY.state(analysis="ranking")).numbers
    effects = {row[0]: dict(zip(rows[0], row, strict=True)) for row in rows[1:]}
    assert effects["hospital_percent"]["total_higher"] == approx(0.1, abs=0.01)
    assert "reported_percent" not in effects
    for view in (
        {"tab": "compare", "question": "calculator"},
        {"tab": "model", "aspect": "stability"},
    ):
        assert "assumes that nobody was immune" in text_of(screen(work, view))


def test_the_model_that_is_held_against_the_counts_r_has_the_diseases_generation_time():
    work = start_on(renewal_outbreak(2, 11.7, 2.5, 0.5, 12)[0], disease=find_disease("measles"))[0]
    assert generation_days(solve_quickly(work.scenario), 30) == approx(11.7, abs=0.02)


@pytest.mark.parametrize("weekdays", [(0, 1, 2, 3, 4), (1, 4)])
def test_days_without_a_report_are_no_zeros_to_a_fit(weekdays):
    when = dates("2024-01-01", 82)
    totals = pd.Series(np.cumsum(3 * np.exp(0.04 * np.arange(82)))).round()
    shown = totals.where([day.weekday() in weekdays for day in when]).ffill().fillna(0)
    data = dataset(when, {"population": 1e8}, confirmed=np.diff(shown, prepend=0))
    found = fit(data, "influenza")
    shape = (3.2 / 2.1) ** 2  # R from the growth, for a gamma generation time
    assert found.result.start_number.value == approx((1 + 0.04 * 3.2 / shape) ** shape, rel=0.01)
    assert found.result.scores[0].error < 0.05
    assert scores(solve_quickly(found.scenario))[0].new_error < 0.05


def test_the_interval_of_a_very_high_r_allows_for_the_shape_of_the_generation_time():
    data = renewal_outbreak(4, 15.3, 9.3, 0.5, 30, seed=1)[0]
    result = fit(data, "ebola").result
    assert 3 < result.start_number.lower < 4 < result.start_number.upper < 6
    assert any("fit only the rise" in each.text for each in result.warnings)
    rise = FitOptions.parse({"first": "2024-01-06", "last": "2024-03-16"})
    found = fit_as_asked(None, data, rise, Listener(), disease=find_disease("ebola"))
    assert found.result.start_number.value == approx(4, rel=0.1)


def test_the_errors_of_a_later_season_are_given_for_new_counts_too(second_season):
    found = second_season[0]
    note = score_notes(solve_quickly(found.scenario))[-1]
    shown = float(note.split("the fit is ")[1].partition("% off.")[0])
    assert shown == approx(100 * found.result.scores[0].error, rel=0.2)
