"""Chances, the peak and levels are the same in the tab, on the command line and in Python."""

import io

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import seirlab as sl
from seirlab.data.disease_library import diseases
from seirlab.models.fitting.first_fit import first_scenario
from seirlab.workflows.forecast import request as requests
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts, read_options

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MAP = {"confirmed": "cases:new", "level": "share", "hospitalized": "beds"}
FLAGS = ["--disease", "influenza", *(x for k, v in MAP.items() for x in ("--map", f"{k}={v}"))]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """Five winters, and the sixth on its way up."""
    weeks = np.arange(52 * 5 + 21)
    mean = 20 + 1000 * np.exp(-(((weeks % 52 - 28) / 4.5) ** 2) / 2)
    cases = np.random.default_rng(0).poisson(mean)
    table = {"date": pd.date_range("2015-07-04", periods=len(weeks), freq="7D"), "cases": cases}
    table |= {"share": cases / 1e5, "beds": cases // 4, "population": 10**7}
    pd.DataFrame(table).to_csv(path := tmp_path_factory.mktemp("peak") / "town.csv", index=False)
    return path


@pytest.fixture(scope="module")
def scenario(file):
    data = Counts.read(file, read_options(MAP), Listener()).dataset(Listener())
    return first_scenario(data, "seir", diseases()["influenza"])


def printed(seirlab, *arguments):
    done = seirlab(*arguments, *FLAGS)
    assert done.code == 0, done.err
    return pd.read_csv(io.StringIO(done.out), index_col=0)


@pytest.mark.view(tab="forecast", kind="chances")
def test_the_chances_agree_with_the_forecasts_quantiles(show, scenario, file, seirlab):
    made = sl.forecast(file, map=MAP, disease="influenza").to_frame()
    upper = made.query("target == 'confirmed' and horizon == 4 and output_type_id == 0.75")
    threshold = float(upper["value"].iloc[0])
    shown = show(scenario, above=threshold)
    rows = shown.csv.set_index(["event", "horizon"])
    assert rows.loc[("above", 4), "chance"] == pytest.approx(0.25, abs=0.011)
    assert rows.loc[("rise", 1), "reference"] == pd.read_csv(file)["cases"].iloc[-1]
    said = shown.numbers("chance of passing # in any week … is #%")
    assert said == [threshold, round(100 * rows.loc[("above_by", 4), "chance"])]
    assert shown.csv.equals(printed(seirlab, "chances", file, "--threshold", threshold))
    found = sl.chances(file, map=MAP, disease="influenza", threshold=threshold)
    assert found.to_frame()["chance"].tolist() == rows["chance"].tolist() and found.plot().data
    assert "is 1% or less" in (never := show(scenario, above=1e9).text) and "proves little" in never


@pytest.mark.view(tab="forecast", kind="peak")
def test_the_peak_is_that_of_the_winters_before(show, scenario, file, seirlab, monkeypatch):
    shown = show(scenario)
    row = shown.csv.iloc[0]
    assert abs(pd.Timestamp(row["peak_date"]) - pd.Timestamp("2021-01-09")).days <= 14
    assert row["height_lower_50"] < 1020 < row["height_upper_95"] and row["seasons_tested"] == 2
    assert "The chance that it has passed is 1% or less" in shown.text
    assert shown.csv.equals(printed(seirlab, "peak", file)) and go.Figure(shown.figure).data
    found = sl.peak(file, map=MAP, disease="influenza")
    assert found.to_frame()["height"][0] == row["height"] and found.plot().data
    monkeypatch.setattr(requests, "_MOST_QUICK_REGIONS", 0)
    assert "has not been tested" in show(scenario).text
    assert show(scenario, job="peak").csv.equals(shown.csv)


@pytest.mark.view(tab="forecast", kind="forecast")
def test_a_small_level_keeps_its_digits_everywhere(show, scenario, file, seirlab):
    shown = show(scenario, target="level", log=True)
    made = sl.forecast(file, map=MAP, disease="influenza").to_frame()
    medians = made[made["output_type_id"] == 0.5].groupby("target")["value"].agg(list)
    assert medians["level"] == pytest.approx(np.array(medians["confirmed"]) / 1e5, rel=0.25)
    assert medians["hospitalized"] == pytest.approx(np.array(medians["confirmed"]) / 4, rel=0.4)
    assert shown.y("Median") == pytest.approx(medians["level"], rel=1e-3)
    assert shown.numbers("about # (95%") == pytest.approx(medians["level"][1:2], rel=0.01)
    row = sl.monitor(file, map=MAP, disease="influenza", series="level").to_frame().iloc[0]
    assert row["forecast"] == pytest.approx(medians["level"][0], rel=0.01)
    tested = printed(seirlab, "backtest", file, "--series", "level", "--weeks", 2)
    assert tested["forecasts"].tolist() == [2] * 4 and (tested["wis"] < 0.01).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["chances", "--threshold", "nan"], "threshold"),
        (["chances", "--threshold", "-1"], "threshold"),
        (["peak", "--series", "deaths"], "deaths"),
        (["peak", "--cutoff", "2016-01-02"], "earlier season"),
    ],
)
def test_bad_input_is_refused_with_its_cause(file, seirlab, arguments, cause):
    done = seirlab(*arguments, file, *FLAGS)
    assert done.code == 2 and cause in done.err
