import numpy as np
import pandas as pd
import pytest

import seirlab as sl
from tests.delayed_reports import arrivals, as_additions, as_versions, reports_of

SHARES = np.array([0.4, 0.3, 0.2, 0.1])
STEADY = np.tile(1000 * SHARES, (30, 1))
QUANTILES = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975]


@pytest.fixture
def run(seirlab, tmp_path):
    def run(frame, *options):
        frame.to_csv(tmp_path / "week.csv", index=False)
        result = seirlab("nowcast", tmp_path / "week.csv", "--out", tmp_path / "out", *options)
        return result, None if result.code else pd.read_csv(tmp_path / "out" / "week.csv")

    return run


def test_each_region_gets_quantiles_of_each_window_that_ends_within_the_delay(run):
    sizes = {"=North": 1, "South": 3}
    frame = pd.concat(reports_of(size * STEADY, region=name) for name, size in sizes.items())
    _result, made = run(as_additions(frame), "--max-delay", 14, "--window", 14)
    assert list(made) == ["date", "region", "series", "reported", "quantile", "value"]
    assert made["region"].unique().tolist() == ["'=North", "South"]
    south = made[made["region"] == "South"]
    assert south["quantile"].tolist() == QUANTILES * 3
    medians = south[south["quantile"] == 0.5]
    assert medians["date"].tolist() == ["2024-07-14", "2024-07-21", "2024-07-28"]
    assert medians["reported"].tolist() == [5400, 4800, 3300]
    assert medians["value"].tolist() == pytest.approx([5400] * 3, rel=0.01)


def test_python_gives_the_commands_table_and_three_charts(run):
    frame = as_versions(reports_of(arrivals(np.full(60, 80), SHARES), step=1))
    _result, printed = run(frame, "--window", 7, "--max-delay", 3, "--revisions", "replace")
    with pytest.warns(UserWarning):
        made = sl.nowcast(frame, window=7, max_delay=3, revisions="replace")
    assert made.to_frame()["value"].tolist() == printed["value"].tolist()
    assert "first count is usually" in repr(made)
    assert made.plot().data[-1].y[-1] == frame["new_cases"].iloc[-1]
    assert made.plot(show="delays").data[1].y == pytest.approx(SHARES.cumsum(), abs=0.04)


def test_the_record_chart_and_sentence_tell_of_the_final_counts():
    added = arrivals(np.full(30, 500), SHARES)
    with pytest.warns(UserWarning):
        made = sl.nowcast(as_additions(reports_of(added)))
    first, _median, final, *_missed = made.plot(show="record").data
    assert list(first.y) == added[15:27, 0].tolist()
    assert final.y[-1] == added[26].sum()
    share = 1 - added[15:27, 0].sum() / added[15:27].sum()
    assert f"as first reported was off by {share:.0%}" in repr(made)


def test_a_sparse_age_band_learns_its_delays_from_all_ages(run):
    few = np.zeros_like(STEADY)
    few[-4:, 0] = [0, 0, 0, 10]
    frame = pd.concat([reports_of(few, age="0-4"), reports_of(STEADY, age="5+")])
    _result, made = run(as_additions(frame), "--where", "age=0-4", "--revisions", "add")
    assert made["value"].iloc[-4] == pytest.approx(10 / 0.4, rel=0.2)


def test_a_region_without_a_history_is_named_and_the_others_go_on(run):
    late = reports_of(STEADY, region="New").tail(3)
    result, made = run(
        as_versions(pd.concat([reports_of(STEADY, region="Old"), late])), "--revisions", "replace"
    )
    assert made["region"].unique().tolist() == ["Old"]
    assert "New, Confirmed cases: There are too few earlier reports" in result.err


@pytest.mark.parametrize(
    ("frame", "options", "cause"),
    [
        (reports_of(STEADY), ("--window", 10), "must be 7, 14, 21"),
        (reports_of(STEADY), ("--max-delay", -1), "max_delay"),
        (reports_of(STEADY[:2]), ("--revisions", "add"), "too few earlier reports"),
        (reports_of(STEADY[:, :1]).drop(columns="report_date"), (), "when each count was reported"),
        (reports_of(STEADY), ("--map", "icu=new_cases"), "counts of events"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, frame, options, cause):
    result, _made = run(as_additions(frame), *options)
    assert result.code == 2 and cause in result.err


def test_german_admissions_of_new_year_are_within_their_intervals(checks, run):
    folder, day = checks / "nowcast" / "germany-covid", "2022-01-12"
    wide = pd.read_csv(folder / "triangle.csv").rename(
        columns=lambda name: f"delay_{name}d" if name.isdigit() else name
    )
    options = ("--as-of", day, "--map", "admissions=*", "--max-delay", 40, "--window", 7)
    _result, made = run(wide, *options)
    tasks = pd.read_csv(folder / "tasks.csv").query("nowcast_date == @day")
    both = tasks.merge(
        made.pivot(index=["region", "date"], columns="quantile", values="value").reset_index()
    )
    assert len(both) == len(tasks) > 100
    assert both["truth"].between(both[0.025], both[0.975]).mean() > 0.88
    assert (both[0.5] - both["truth"]).abs().sum() < 0.2 * (both["truth"] - both["reported"]).sum()
