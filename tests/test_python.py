"""The Python interface, `import seirlab as sl`."""

import io
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plotly.graph_objects import Figure
from scipy.optimize import brentq

import seirlab as sl
from seirlab.workflows.read import loaded

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "analysts" / "python.md").read_text(encoding="utf-8")
TEXTBOOK = "turning-points/textbook-sir"


def level(days=42, **regions):
    dates = pd.date_range("2024-01-01", periods=days)
    parts = (pd.DataFrame({"date": dates, "region": r, "new cases": n}) for r, n in regions.items())
    return pd.concat(parts)


def test_the_manuals_examples_run_beside_a_users_own_modules_and_without_dash(tmp_path):
    (tmp_path / "models.py").write_text("MINE = True")
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "mine.py").write_text("MINE = True")
    examples = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    checks = """
import sys, models, data.mine
assert models.MINE and data.mine.MINE
assert not {"dash", "flask", "typer"} & sys.modules.keys()
basic = fitted.to_frame().set_index("knob").loc["r_start"]
assert basic.lower < basic.value < basic.upper and figure.data
"""
    # The folder that an editable install puts on the path.
    path = {"PYTHONPATH": str(ROOT / "scripts" / "editable")}
    command = [sys.executable, "-c", "\n".join([*examples, checks])]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "<h1>" in (tmp_path / "briefing.html").read_text(encoding="utf-8")


def test_the_manual_shows_every_public_name():
    assert set(re.findall(r"\bsl\.(\w+)", PAGE)) == set(sl.__all__)


def test_a_run_has_the_commands_columns_and_reaches_the_final_size(seirlab):
    values = {"contact_rate": 0.6, "recovery_rate": 0.3}
    frame = sl.simulate(sl.preset(TEXTBOOK), set=values, days=400).to_frame()
    assert list(frame) == seirlab("simulate", TEXTBOOK).out.split()[0].split(",")
    assert frame["date"].iloc[1] - frame["date"].iloc[0] == pd.Timedelta(days=1)
    left = brentq(lambda s: math.log(s / 0.98) + 2 * (1 - s), 0.01, 0.5)
    assert frame["s"].iloc[-1] == pytest.approx(left, rel=1e-6)


def test_stochastic_runs_are_those_of_the_command(seirlab):
    run = sl.simulate("turning-points/one-case", stochastic=True, runs=20, seed=4)
    printed = seirlab(
        "simulate", "turning-points/one-case", "--stochastic", "--runs", 20, "--seed", 4
    )
    expected = pd.read_csv(io.StringIO(printed.out), parse_dates=["date"])
    pd.testing.assert_frame_equal(run.to_frame(), expected, check_dtype=False)
    assert "of 20 runs" in repr(run) and run.plot().data


@pytest.mark.parametrize(
    "shaped",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("date"),
        lambda frame: frame.set_index("date").rename_axis(None),
        lambda frame: frame.set_index(["region", "date"]),
        lambda frame: frame.astype({"new cases": float, "region": "category"})[::-1],
        lambda frame: frame.astype({"new cases": "Int64"}).assign(date=frame["date"].dt.date),
        lambda frame: frame.assign(date=frame["date"].dt.tz_localize("Asia/Tokyo")),
        lambda frame: frame.assign(date=frame["date"].dt.to_period("D")),
        lambda frame: frame.set_index(["date", "region"])["new cases"],
        lambda frame: frame.pivot(index="date", columns="region"),
        lambda frame: frame.pivot(index="date", columns="region").reset_index(),
        lambda frame: frame.pivot(index="region", columns="date"),
        lambda frame: frame.pivot_table(index="date", columns="region", aggfunc=["sum"]),
        lambda frame: frame.groupby(["date", "region"]).agg({"new cases": ["sum"]}),
        lambda frame: frame.groupby(["date", "region"], as_index=False).agg({"new cases": ["sum"]}),
    ],
)
def test_a_frame_is_read_whatever_its_index_and_types(shaped):
    frame = sl.read(shaped(level(3, Süd=[1200, 5, 70])), encoding="utf-16").to_frame()
    assert frame.astype({"date": str}).to_numpy().tolist() == [
        ["2024-01-01", "Süd", "confirmed", 1200],
        ["2024-01-02", "Süd", "confirmed", 1205],
        ["2024-01-03", "Süd", "confirmed", 1275],
    ]


@pytest.mark.parametrize(("unit", "last"), [("W", "2024-01-07"), ("M", "2024-01-31")])
def test_a_period_is_written_as_its_first_and_last_day(unit, last):
    series = pd.Series([5], pd.period_range("2024-01-01", periods=1, freq=unit, name="date"))
    for shaped in (series, series.reset_index(), series.to_frame("cases").T):
        assert f"2024-01-01/{last}" in loaded(shaped).content.decode()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_paths_may_start_at_home_and_a_fit_knows_counts_wherever_they_stand(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    frame = level(21, A=np.arange(10, 31))
    frame.to_csv(tmp_path / "cases.csv", index=False)
    options = {"population": 1e5, "find_periods": ""}
    fitted = sl.fit("~/cases.csv", **options)
    assert fitted.to_frame().equals(sl.fit(counts=frame, **options).to_frame())
    assert repr(fitted.scenario).startswith("<Scenario: seir-reported, ")
    assert fitted.plot().layout.dragmode == "zoom"
    fitted.scenario.save("~/a.json")
    assert repr(sl.load(Path("~/a.json"))) == repr(fitted.scenario)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_mapping_gives_the_bounds_of_free_values():
    fitted = sl.fit("turning-points/sir", free={"contact_rate": (0.01, 0.05)})
    assert fitted.to_frame()["value"][0] == pytest.approx(0.05)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_compared_scenarios_of_one_title_get_names_of_their_own():
    plain = sl.preset(TEXTBOOK)
    others = [plain.replace(set=pd.Series({"contact_rate": rate})) for rate in (0.5, 0.7)]
    assert sl.compare(plain, *others).to_frame()["scenario"].nunique() == 3


def test_a_measure_outside_the_run_gets_a_warning():
    with pytest.warns(UserWarning, match="outside the run") as caught:
        sl.preset(TEXTBOOK).with_measure("masks", "2050-03-01")
    assert caught[0].filename == __file__


def test_counts_stay_as_they_were_read_and_a_region_can_be_chosen_later():
    frame = level(North=100, South=900)
    counts = sl.read(frame)
    frame["new cases"] = 0
    with pytest.warns(UserWarning, match="mid-epidemic") as caught:
        found = sl.rt(counts, si_mean=3, si_sd=1, region="South").to_frame()
    assert found["mean"].iloc[-1] == pytest.approx(6301 / 6300.2)  # the conjugate gamma's mean
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_result_plots_its_own_numbers():
    counts = sl.read(level(North=100, South=900))
    made = sl.forecast(counts, weeks=2)
    medians = made.to_frame().query("location == 'South' and output_type_id == 0.5")["value"]
    traces = {trace.name: trace.y for trace in made.plot("South").data}
    assert list(traces["Median"]) == medians.tolist() == pytest.approx([6300, 6300], rel=0.05)
    assert counts.plot("North").data[0].y[-1] == 4200
    assert max(sl.preset(TEXTBOOK).plot().data[0].y) == 980_000
    figure = sl.rt(counts, si_mean=3, si_sd=1, region="North").plot()
    assert isinstance(figure, Figure) and figure.data[-1].y[-1] == pytest.approx(1, abs=0.01)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_measure_that_halves_transmission_averts_what_the_final_size_equation_says():
    plain = sl.preset(TEXTBOOK).replace(set={"contact_rate": 0.9, "recovery_rate": 0.3}, days=600)
    masks = plain.with_measure("masks", "2020-01-01")
    compared = sl.compare({"Masks": masks, "Nothing": plain}, reference="Nothing")
    left = [brentq(lambda s, r=r: math.log(s / 0.98) + r * (1 - s), 0.01, 0.6) for r in (1.5, 3)]
    table = compared.to_frame().set_index("scenario")
    assert table["cases_averted"]["Masks"] == pytest.approx(1e6 * (left[0] - left[1]), rel=1e-4)
    assert [trace.name for trace in compared.plot().data] == ["Masks", "Nothing"]
    assert len(sl.compare([plain, masks]).to_frame()) == len(sl.compare(masks).to_frame()) == 2


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_saved_fit_keeps_its_intervals_for_comparisons_and_reports(tmp_path):
    fitted = sl.fit("wuhan-masks/refit", counts="new")
    fitted.scenario.with_measure("lockdown", "2020-02-11").save(tmp_path / "plan.json")
    row = sl.compare(sl.load(tmp_path / "plan.json")).to_frame().iloc[0]
    assert 0 < row["cases_averted_lower"] < row["cases_averted_upper"]
    book = pd.read_excel(
        sl.report(tmp_path / "plan.json", tmp_path / "a.xlsx"), "Fit", engine="calamine"
    )
    np.testing.assert_allclose(book["Estimate, 2.5%"], fitted.to_frame()["lower"])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sl.preset("wuhan-mask"), "Did you mean"),
        (lambda: sl.load("wuhan-masks/refit"), "No such file"),
        (lambda: sl.read("missing.csv"), "No such file"),
        (lambda: sl.read([1, 2, 3]), r"not \[1, 2, 3\]"),
        (lambda: sl.read(pd.DataFrame()), "No table|empty"),
        (lambda: sl.read(level(A=1), regoin="A"), "regoin"),
        (lambda: sl.rt(level(A=1, B=2), si_mean=5, si_sd=3), "region=, one of: A, B"),
        (lambda: sl.rt(level(A=9), si_mean="five", si_sd=3), "si_mean"),
        (lambda: sl.forecast(level(A=9), weeks=5), "weeks"),
        (lambda: sl.forecast(level(A=9), cutoff="soon"), "cutoff"),
        (lambda: sl.fit(level(A=9)), "population"),
        (sl.fit, "needs a scenario, counts"),
        (lambda: sl.fit(TEXTBOOK, level(A=9), model="sir"), "not both"),
        (lambda: sl.fit("wuhan-masks/refit", metod="mcmc"), "metod"),
        (lambda: sl.simulate(level(A=9)), "not a DataFrame"),
        (lambda: sl.simulate(TEXTBOOK, set={"contact_rate": "high"}), "a number"),
        (lambda: sl.simulate(TEXTBOOK, initial={"i": 0.7, "r": 0.7}), "add up"),
        (lambda: sl.simulate(TEXTBOOK, stochastic=True, runs=2.5), "runs"),
        (lambda: sl.compare(TEXTBOOK), "needs another scenario"),
        (lambda: sl.compare(TEXTBOOK, variation="without:masks"), "Unknown measure"),
        (lambda: sl.compare(TEXTBOOK, TEXTBOOK, reference="B"), "Unknown reference"),
        (lambda: sl.compare(TEXTBOOK, TEXTBOOK, output="beds"), "Unknown output"),
        (lambda: sl.report(TEXTBOOK, "a.html", language="fr"), "Unknown language"),
        (lambda: sl.report(TEXTBOOK, "a.pdf"), "not .pdf"),
        (lambda: sl.report(TEXTBOOK, None), "`out` must be"),
        (lambda: sl.preset(None), "`name` must be"),
        (lambda: sl.load(None), "`path` must be"),
        (lambda: sl.read(level(A=1), map="confirmed=x"), "`map` must be a mapping"),
        (lambda: sl.preset(TEXTBOOK).replace(set=["contact_rate=1"]), "`set` must be a mapping"),
        (lambda: sl.fit(level(A=9), population="250000"), "`population` must be a number"),
        (lambda: sl.fit("turning-points/sir", population=1000), "`population` describes `data`"),
        (lambda: sl.fit(TEXTBOOK, free=[("contact_rate", 0, 1)]), r"\(low, high\)"),
        (lambda: sl.fit("cases.csv", level(A=9)), "given twice"),
        (lambda: sl.simulate("cases.csv"), "A scenario is needed"),
        (lambda: sl.simulate(TEXTBOOK).plot(curve="nonsense"), "needs stochastic"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_bad_input_raises_an_input_error_that_names_the_cause(call, cause):
    with pytest.raises(sl.InputError, match=cause):
        call()


def test_stochastic_runs_that_are_cut_short_raise_a_warning(monkeypatch):
    monkeypatch.setattr("seirlab.workflows.simulate.running._EFFORT", 0.01)
    with pytest.warns(UserWarning, match="of the 5,000 runs were made"):
        run = sl.simulate(sl.preset("turning-points/one-case"), stochastic=True, runs=5000)
    assert run.to_frame()["run"].max() < 5000
