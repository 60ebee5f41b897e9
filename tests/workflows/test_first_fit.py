"""First fits that start in mid-epidemic, run as the dashboard runs them."""

import csv
import datetime as dt
import math

import numpy as np
import pytest

from seirlab.components.pages.screen import screen
from seirlab.components.tabs import whole_view
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.result import Fitted
from seirlab.models.observations.dataset import Dataset
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.solvers.solve import solve
from seirlab.models.support.progress import silent
from seirlab.workflows.actions import edited
from seirlab.workflows.fit.fitting import start_on
from seirlab.workflows.jobs import run_job
from seirlab.workflows.workspace import Workspace
from tests.components.views import text_of
from tests.outbreaks import last_months, long_epidemic


def fitted(work, view, edits=()):
    """The fit, and the work once its values are in use."""
    base, _moves = work.to_browser("")
    moves = {"edits": [(knob, value, 0) for knob, value in edits]}
    result = run_job("fit", base, moves, whole_view(view), silent)
    used = edited(Workspace.from_browser(base, moves, result), {"action": "use_fit"}, view)
    return Fitted.parse(result["found"]), used


def midway(data, model="seir"):
    """A model that counts every infection, on the last 180 days."""
    first, _last = last_months(data)
    if "confirmed" not in data.series:  # a count on the day needs no report before it
        first -= dt.timedelta(1)
    return start_on(data, model, window=(first, None))


def kinds(found):
    return [diagnostic.kind for diagnostic in found.result.warnings]


def epidemic(first=1.15, **more):
    return long_epidemic((2, first, 0.9), (50, 90, 120), size=100, **more)[0]


@pytest.mark.parametrize("first", [0.8, 1.0, 1.25])
def test_r0_is_found_though_reported_active_cases_far_exceed_the_infectious(first):
    found, _used = fitted(*midway(epidemic(first)))
    assert found.result.basic_number.value == pytest.approx(first, rel=0.04)
    assert "implausible" not in kinds(found)


def test_r0_is_found_from_a_file_whose_totals_begin_at_zero_in_mid_epidemic():
    whole, _people = long_epidemic((2, 1.15, 0.9), (50, 90, 120), size=1000)
    totals = np.array(whole.series["confirmed"])
    late = whole.replace(series={"confirmed": (totals[100:] - totals[99]).tolist()})
    found, _used = fitted(*midway(late))
    assert found.result.basic_number.value == pytest.approx(1.15, rel=0.04)


def test_a_fit_to_active_cases_starts_from_them():
    data, people = long_epidemic((2, 1.15, 0.9), (50, 90, 120))
    counts = np.random.default_rng(0).poisson(people[:, 2]).astype(float)
    found, _used = fitted(*midway(data.replace(series={"active": counts.tolist()})))
    assert solve(found.scenario).output("active")[0] == pytest.approx(counts[80])
    assert found.result.basic_number.value == pytest.approx(1.15, rel=0.02)


def test_the_start_follows_a_recovery_rate_that_is_set_before_fitting_again():
    data, people = long_epidemic((2.5, 1.2, 0.9), (80, 100, 120), recovery=0.1, size=100)
    work, view = midway(data)
    found, _used = fitted(fitted(work, view)[1], view, [("recovery_rate", 0.1)])
    run = solve(found.scenario)
    assert run.output("active")[0] == pytest.approx(people[120, 2], rel=0.1)
    assert run.output("cases")[0] == pytest.approx(data.series["confirmed"][120])
    assert found.result.basic_number.value == pytest.approx(1.2, rel=0.04)


def test_the_start_returns_to_the_reports_when_active_cases_are_fitted():
    work, view = midway(data := epidemic())
    found, _used = fitted(work, view | {"series": ("active",), "periods": ""})
    assert solve(found.scenario).output("active")[0] == pytest.approx(data.counts()["active"][80])


def test_a_start_set_by_hand_is_kept_and_doubted_if_new_cases_rule_it_out():
    work, view = midway(epidemic())
    too_many = 6 * work.scenario.initial["i"]
    found, used = fitted(work, view, [("initial.i", too_many)])
    assert any("distorted by the starting values" in each.text for each in found.result.warnings)
    assert "Do not rely" in used.doubt
    assert fitted(used, view)[0].scenario.initial["i"] == too_many


@pytest.mark.parametrize(("days", "warned"), [(8, True), (60, False)])
def test_r0_is_not_to_be_quoted_from_a_short_first_period(days, warned):
    data, _people = long_epidemic((2, 1.6, 0.9), (50, 20 + days, 180 - days), size=1000)
    found, _used = fitted(*midway(data))
    said = " ".join(diagnostic.text for diagnostic in found.result.warnings)
    assert ("Do not quote the R of the first period" in said) == warned


def test_a_models_own_masks_stay_out_of_a_first_fit_and_are_doubted_if_put_back():
    work, view = midway(epidemic(1.0), "seiaqr")
    found, used = fitted(work, view)
    assert found.result.basic_number.value == pytest.approx(1.0, rel=0.05)
    assert "mask_midpoint" not in [each.knob for each in found.result.estimates]
    assert not used.doubt and "on-bound" not in kinds(found)
    found, used = fitted(work, (view | {"periods": ""}), [("mask_efficacy", 0.85)])
    assert "mask_midpoint" in [each.knob for each in found.result.estimates]
    assert any(w.kind == "implausible" and "masks" in w.text for w in found.result.warnings)


def test_the_tiles_tell_a_mid_epidemic_run_from_the_disease_and_from_the_reports():
    def tiles(data):
        work, view = midway(data)
        return text_of(screen(work, (view | {"tab": "curves"})))

    late, fresh = tiles(epidemic()), tiles(long_epidemic((2,), (60,))[0])
    for words in ("mid-epidemic", "not the reported active cases"):
        assert words in late
        assert words not in fresh


def test_italys_r_in_each_period_agrees_with_the_growth_of_its_cases(checks):
    with (checks / "series" / "italy.csv").open() as file:
        rows = list(csv.DictReader(file))
    series = {n: [float(row[n]) for row in rows] for n in ("confirmed", "recovered", "deaths")}
    data = Dataset(name="Italy", start=rows[0]["date"], series=series, population=6e7)
    scenario = fitted(*midway(data))[0].scenario
    totals, offset = series["confirmed"], (scenario.start - data.start).days
    firsts = [scenario.day(period.start) for period in scenario.parameters["contact_rate"].periods]
    for first, last in zip(firsts, [*firsts[1:], scenario.day(data.end)], strict=True):
        # Weeks that end six days on, since cases follow infections by five.
        early, late = (min(offset + day + 6, len(totals) - 1) for day in (first, last))
        weeks = [totals[day] - totals[day - 7] for day in (early, late)]
        growth = math.log(weeks[1] / weeks[0]) / (late - early)
        euler_lotka = (1 + growth / 0.2) * (1 + growth / 0.3)
        numbers = reproduction_on(solve(scenario), np.arange(first, last))
        assert numbers.mean() == pytest.approx(euler_lotka, abs=0.1)


@pytest.mark.parametrize("rise", [(9,), (4, 30, 90), (3, 3, 5, 6)])
def test_a_wave_that_has_only_just_begun_keeps_five_reports_to_fit(rise):
    weeks = [0] * 20 + [*rise]
    totals = [None] * (7 * len(weeks) + 1)
    totals[::7] = np.cumsum([0, *weeks]).tolist()
    data = Dataset(name="", start=dt.date(2025, 1, 5), series={"confirmed": totals}, population=1e5)
    scenario = with_fit_options(start_on(data)[0].scenario, FitOptions())
    assert Problem(scenario).points[0].counts.tolist() == weeks[-5:]
