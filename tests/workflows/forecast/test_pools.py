"""The tab, the command and the Monitor forecast a table's regions together, and alike."""

import datetime as dt
import io
import json
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

import seirlab as sl
from seirlab.components.pages.downloads import file_for
from seirlab.components.tabs import tab_pane
from seirlab.data.saved_datasets import PackedTable, SavedDataset
from seirlab.data.scenario_files import from_json, read_scenario_file
from seirlab.data.storage.store import default_store
from seirlab.data.updates import with_count
from seirlab.models.forecast.result import MEDIAN, OUTER
from seirlab.models.observations.choosing import Selection
from seirlab.models.support.text import using_language
from seirlab.workflows.actions import Held, act, follow
from seirlab.workflows.forecast import request as requests
from seirlab.workflows.forecast.regions import backtest_regions, region_pools
from seirlab.workflows.forecast.request import ForecastOptions, ForecastRequest
from seirlab.workflows.listener import Listener
from seirlab.workflows.monitor.saved import MonitorAddress, MonitorRequest
from seirlab.workflows.opening import open_saved, open_scenario_file
from seirlab.workflows.read import Counts, read_options, read_source
from seirlab.workflows.report.content import ReportContent, ReportOptions
from seirlab.workflows.saving import save_work
from seirlab.workflows.uploads.selecting import shown
from seirlab.workflows.workspace import Workspace
from tests.components.views import Shown
from tests.jobs import after_job

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TAB = {"tab": "forecast"}
# The weeks that each region lacks at the end: one is a little late, and one has stopped.
LATE = {"North": 0, "South": 0, "East": 0, "West": 0, "Hills": 1, "Coast": 5}


def wave(size, late, seed):
    weeks = np.arange(20 - late)
    cases = np.random.default_rng(seed).poisson(size * np.exp(-(((weeks - 19) / 8) ** 2)))
    return {"date": pd.date_range("2023-09-02", periods=len(weeks), freq="7D"), "new cases": cases}


@pytest.fixture
def frame():
    return pd.concat(
        pd.DataFrame(wave(200 * seed, late, seed) | {"region": name, "population": 10**6})
        for seed, (name, late) in enumerate(LATE.items(), 1)
    )


def stored(frame, selection, after=None):
    table = read_source(frame, read_options(), Listener())[0].observations
    data, selection, _notes = shown(table, selection, ())
    saved = SavedDataset(name="x", table=PackedTable.of(table), selection=selection, dataset=data)
    return default_store().save_dataset(saved, after).version


@pytest.fixture
def version(frame):
    return stored(frame, Selection(region="North"))


def opened(version, region):
    link = {"fit": version, "select": json.dumps({"region": region}), "population": 10**6}
    return follow(urlencode(link)).work


def asked(work, **view):
    return ForecastRequest.of(work, ForecastOptions.parse(view))


def by_command(frame, region, /, **options):
    rows = sl.forecast(frame, **options).to_frame()
    return rows[rows["location"] == region].reset_index(drop=True)


def quantiles(rows):
    return rows.pivot(index="output_type_id", columns="horizon", values="value").to_numpy()


@pytest.mark.parametrize("region", ["North", "Hills"])
def test_the_tab_the_command_and_the_monitor_give_the_same_numbers(frame, version, region):
    work, printed = opened(version, region), by_command(frame, region)
    expected = quantiles(printed)
    table = Shown(tab_pane(work, TAB)).csv
    assert (expected == table.drop(columns="observed").to_numpy().T).all()
    assert table.index[0] == "2024-01-20" == str(printed["target_end_date"][0])[:10]
    rows = MonitorRequest.of(MonitorAddress(dataset=version)).report().rows
    monitored = next(row for row in rows if row.region == region).forecast
    seen = [[week.value, week.lower, week.upper] for week in monitored]
    assert seen == expected[[MEDIAN, *OUTER]].T.tolist()
    downloaded = pd.read_csv(io.BytesIO(file_for("hubverse", work, TAB)[1]))
    assert (quantiles(downloaded) == expected).all() and set(downloaded["location"]) == {region}
    assert (ReportContent(work, ReportOptions()).forecast.quantiles() == expected).all()
    assert (asked(work.replace(table=None)).quantiles() != expected).any()


def test_an_earlier_cut_off_and_a_region_that_has_stopped_agree_too(frame, version):
    earlier = asked(opened(version, "South"), cutoff="2023-12-02")
    assert (earlier.quantiles() == quantiles(by_command(frame, "South", cutoff="2023-12-02"))).all()
    stopped = asked(opened(version, "Coast"))
    assert stopped.cutoff == dt.date(2023, 12, 9) and len(stopped.among.pool.regions) == 1
    assert (stopped.quantiles() == quantiles(by_command(frame, "Coast"))).all()


def test_a_slow_track_record_is_a_job_and_is_that_of_the_command(frame, version, monkeypatch):
    monkeypatch.setattr(requests, "_MOST_QUICK_REGIONS", 3)
    work, view = opened(version, "East"), TAB | {"kind": "record", "tested": 3}
    assert "has not been tested" in Shown(tab_pane(work, view)).text
    trials = Shown(tab_pane(after_job("backtest", work, view), view)).csv
    counts = Counts.read(frame, read_options(), Listener())
    rows = backtest_regions(region_pools(counts, Listener(), None, None), (), 3, Listener())
    expected = [row[4] for row in rows if row[0] == "East"]
    assert trials.groupby("horizon")["wis"].mean().tolist() == pytest.approx(expected, rel=1e-4)


def test_the_table_is_remembered_through_reload_saving_files_and_a_new_disease(version):
    work = opened(version, "South")
    base, moves = json.loads(json.dumps(work.to_browser("")))
    later = [
        Workspace.from_browser(base, moves),
        open_saved(save_work(work, {}, "mine", False).version)[0],
        open_scenario_file(from_json(file_for("scenario", work, TAB)[1]))[0],
        act({"action": "disease", "name": "rsv"}, Held(base=base, moves=moves), {}).work,
        act({"action": "model", "kind": "sir"}, Held(base=base, moves=moves), {}).work,
    ]
    assert [len(asked(each).among.pool.regions) for each in later] == [5] * 5


def test_without_its_table_or_with_other_counts_a_region_is_forecast_alone(version):
    work = opened(version, "South")
    data = work.scenario.data
    typed = with_count(data, "confirmed", data.end, data.series["confirmed"][-1] + 9, True)
    edited = asked(work.replace(scenario=work.scenario.replace(data=typed)))
    assert edited.among.pool.regions == [typed] and "differ from" in edited.cautions()[0]
    together = asked(work).quantiles()
    default_store().delete(version)
    assert "cannot be opened" in Shown(tab_pane(work, TAB)).text
    assert (asked(work).quantiles() == asked(work.replace(table=None)).quantiles()).all()
    default_store().undelete(version)
    assert (asked(work).quantiles() == together).all()


def test_a_newer_version_of_the_table_changes_nothing_but_is_mentioned(frame, version):
    work = opened(version, "South")
    before = asked(work).quantiles()
    stored(frame.assign(**{"new cases": 5}), Selection(region="North"), version)
    assert (asked(work).quantiles() == before).all()
    assert "newer version" in asked(work).cautions()[0]


@pytest.mark.parametrize("column", ["disease", "region"])
def test_diseases_never_pool(frame, column):
    names = dict(zip(LATE, ["Influenza", "RSV", "Measles", "Mumps", "Dengue", "Mpox"], strict=True))
    frame = frame.replace({"region": names}).rename(columns={"region": column})
    alone = quantiles(by_command(frame, "RSV", region="RSV", population=10**6))
    assert (quantiles(by_command(frame, "RSV", population=10**6)) == alone).all()
    work = opened(stored(frame, Selection(region="Influenza")), "RSV")
    assert (asked(work).quantiles() == alone).all()


def test_the_example_is_pooled_as_in_the_monitor_whatever_the_language():
    sample = Path(__file__).parents[2] / "samples" / "scenario-format-1-table.json"
    work = open_scenario_file(read_scenario_file(sample))[0]
    assert (work.table.version, work.table.selection.region) == ("example", "Islands")
    address = MonitorAddress(dataset="example", disease="RSV")
    row = next(each for each in MonitorRequest.of(address).report().rows if each.region == "Lakes")
    work = follow(address.fit_url(row).removeprefix("./")).work
    with using_language("zh"):
        assert asked(work).quantiles()[MEDIAN].tolist() == [week.value for week in row.forecast]
