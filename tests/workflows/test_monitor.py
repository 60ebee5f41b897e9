import datetime as dt
import io
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from seirlab.components.figures.monitor import heat_map_figure, region_figure, seasons_figure
from seirlab.components.pages.monitor import about, top
from seirlab.components.pages.monitor.table import monitor_table
from seirlab.components.widgets.elements import plain
from seirlab.data.saved_datasets import Correction, PackedTable, SavedDataset
from seirlab.data.storage.store import default_store
from seirlab.models.observations.choosing import Selection
from seirlab.models.support.errors import InputError
from seirlab.models.support.notes import Doubt, Remark
from seirlab.models.support.progress import silent
from seirlab.models.support.text import using_language, with_reason
from seirlab.workflows.actions import follow
from seirlab.workflows.jobs import job_task
from seirlab.workflows.listener import Listener
from seirlab.workflows.monitor.bulletin import bulletin
from seirlab.workflows.monitor.monitoring import MonitorOptions, monitor_source
from seirlab.workflows.monitor.report import MonitorReport
from seirlab.workflows.monitor.saved import MonitorAddress, MonitorRequest
from seirlab.workflows.monitor.summary import headline, monitor_rows, signal_sentence
from seirlab.workflows.read import read_options, read_source
from seirlab.workflows.uploads.selecting import shown
from tests.weekly_tables import LAST, geometric, seasonal, weekly

STEADY = [200, 210, 190, 205, 195, 200, 210, 190, 205, 195, 200, 200]
MIXED = pd.concat(
    [
        weekly("Down", geometric(3000, 0.8), population=500_000),
        weekly("Flat", STEADY, population=100_000),
        weekly("Gone", STEADY[:6], LAST - pd.Timedelta(weeks=6), population=100_000),
        weekly("Jump", [*STEADY[:-1], 600], population=100_000),
        weekly("New", [7], population=100_000),
        weekly("Up", geometric(100, 1.1), population=250_000),
    ]
)


def monitored(frame, disease=None, reading=None, **options):
    asked = MonitorOptions.parse(options)
    return monitor_source(frame, read_options(**reading or {}), asked, Listener(), disease)


def by_name(report):
    return {row.name: row for row in report.rows}


def test_what_needs_attention_comes_first_and_a_region_without_an_answer_says_why():
    report = monitored(MIXED, "influenza")
    rows = by_name(report)
    assert list(rows)[:4] == ["Jump", "Up", "Flat", "Down"]
    trends = [rows[name].trend for name in ("Up", "Flat", "Down", "Gone", "New")]
    assert trends == ["growing", "not changing", "declining", "not estimated", "not estimated"]
    assert [row.name for row in report.rows if row.alarm] == ["Jump", "Up"]
    assert "10 Nov 2024" in rows["Gone"].trend_reason and not rows["Gone"].forecast
    assert rows["New"].problem or rows["New"].trend_reason
    assert "of 6 regions" in headline(report)
    alarms = "Compared with the recent past, the numbers are unusually high for Jump, Up."
    assert headline(report).startswith(alarms)


@pytest.mark.parametrize(
    ("other", "said"),
    [(geometric(3000, 0.8), "None shows a clear rise"), (geometric(9, 1.3), "a clear fall")],
)
def test_a_headline_does_not_count_to_none(other, said):
    text = headline(monitored(pd.concat([weekly("Flat", STEADY), weekly("Other", other)])))
    assert "in 1 of 2 regions" in text and said in text


def test_the_headline_gives_no_all_clear_for_regions_that_were_not_tested():
    flat = [weekly(name, STEADY) for name in ("A", "B")]
    assert headline(monitored(pd.concat(flat))).endswith("Nothing is unusually high.")
    text = headline(monitored(pd.concat([*flat, weekly("New", [700])])))
    assert text.endswith("Nothing is unusually high in the 2 that could be tested.")


def test_the_gravest_note_leads_on_the_page_and_each_reason_stays_with_its_warning():
    report = monitored(MIXED)
    notes = (Doubt(with_reason("Too low.", "Reports are late.")), "Rough.")
    rows = [
        report.rows[0].replace(notes=notes),
        *(r.replace(notes=("Common.",)) for r in report.rows[1:]),
    ]
    report = report.replace(rows=rows, notes=(Doubt("All wrong."), Remark("Added up.")))
    report = MonitorReport.parse(report.model_dump(mode="json"))
    shown = str(plain(top(MonitorAddress(), None, report)))
    assert "All wrong." in shown and "Added up." not in shown and "Added up." in str(about(report))
    said = "Too low. Reports are late. Rough."
    assert monitor_rows(report)[1][-1].endswith(said)
    caveats = next(each for each in bulletin(report).sections if each.title == "Caveats")
    assert caveats.blocks[1].items[0].startswith("Jump: Too low. Reports are late.")


def test_the_table_marks_the_rows_that_have_a_warning_of_their_own():
    report = monitored(MIXED)
    notes = [(Doubt(with_reason("Too low.", "Reports are late.")),), (Remark("Added up."),), ()]
    rows = [row.replace(notes=own) for row, own in zip(report.rows, notes, strict=False)]
    _key, table, _terms = monitor_table(report.replace(rows=rows), MonitorAddress())
    drawn = [str(each["row"]) for each in table["props"]["rows"]]
    assert ["Warning" in row for row in drawn] == [True, False, False]
    assert "'title': 'Too low.'" in drawn[0]


def test_the_figures_of_a_row_follow_from_its_counts():
    row = by_name(monitored(MIXED, "influenza"))["Up"]
    assert (row.value(), row.rate) == (285, pytest.approx(114))
    assert row.change == pytest.approx(285 / 259 - 1)
    assert row.growth.value == pytest.approx(0.1, abs=0.005)
    assert row.rt.value == pytest.approx(1.1 ** (3.2 / 7), abs=0.02)
    assert row.forecast[0].date == dt.date(2024, 12, 29)
    assert row.forecast[0].lower < 285 * 1.1 < row.forecast[0].upper


def test_a_cut_off_gives_what_the_shorter_file_gives():
    frame, cutoff = seasonal(3), LAST - pd.Timedelta(weeks=44)
    cut, short = monitored(frame, cutoff=cutoff.date()), monitored(frame[frame["date"] <= cutoff])
    assert cut.date == cutoff.date()
    assert [row.replace(selection="") for row in cut.rows] == [
        row.replace(selection="") for row in short.rows
    ]
    with pytest.raises(InputError, match="no counts up to 1 Jan 2001"):
        monitored(frame, cutoff="2001-01-01")


def two_diseases():
    courses = {"measles": geometric(40, 1.3), "influenza": geometric(3000, 0.8)}
    return pd.concat(
        weekly(region, size * counts, disease=disease)
        for disease, counts in courses.items()
        for region, size in (("East", 1), ("West", 2))
    )


def test_diseases_are_kept_apart_and_each_gets_its_own_generation_time():
    both = by_name(monitored(two_diseases()))
    alone = by_name(monitored(two_diseases(), reading={"where": {"disease": "measles"}}))
    assert len(both) == 4 and len(alone) == 2
    assert all(row.forecast == both[name].forecast for name, row in alone.items())
    assert both["East, measles"].rt.value == pytest.approx(1.3 ** (11.7 / 7), rel=0.08)
    assert both["East, influenza"].rt.value == pytest.approx(0.8 ** (3.2 / 7), rel=0.03)
    with pytest.raises(InputError, match="--where 'disease=LABEL'"):
        monitored(two_diseases(), "measles")


def late(counts, shares=(0.5, 0.3, 0.2)):
    random = np.random.default_rng(1)
    parts = np.array([random.multinomial(count, shares) for count in counts])
    rows = pd.concat(weekly("Town", parts[:, wait], wait=wait) for wait in range(len(shares)))
    rows["report_date"] = rows["date"] + pd.to_timedelta(7 * rows.pop("wait"), "D")
    return rows[rows["report_date"] <= LAST]


def test_late_reports_are_nowcast_and_do_not_pass_for_a_fall():
    truth = geometric(200, 1.08, 30)
    (row,) = monitored(late(truth), reading={"revisions": "add"}).rows
    latest = row.nowcast[-1]
    assert row.reported.periods[-1][1] == pytest.approx(truth[-1] / 2, rel=0.1)
    assert latest.date == LAST.date() and latest.lower < truth[-1] < latest.upper
    assert row.value() == pytest.approx(truth[-1], rel=0.08) and row.trend == "growing"
    assert "Nowcast" in {trace.name for trace in go.Figure(region_figure(row)).data}


def test_the_charts_are_valid_and_the_heat_map_scales_each_row_by_itself():
    rows = monitored(seasonal(2, 5 * 52), "influenza").rows
    assert len(go.Figure(seasons_figure(rows[0])).layout.shapes) >= 3
    rows = by_name(monitored(MIXED))
    (heat,) = go.Figure(heat_map_figure([rows["Jump"], rows["Gone"]])).data
    assert list(heat.z[0][-2:]) == [0.33, 1] and set(heat.z[1][-6:]) == {None}


def test_the_command_prints_a_row_for_each_region_and_keeps_formulas_as_text(seirlab, tmp_path):
    MIXED.replace({"Flat": "=1+1"}).to_csv(tmp_path / "weekly.csv", index=False)
    result = seirlab("monitor", tmp_path / "weekly.csv")
    table = pd.read_csv(io.StringIO(result.out)).set_index("region")
    assert table.loc[["Up", "'=1+1"], "trend"].tolist() == ["growing", "not changing"]
    assert table["rt"].isna().all() and "No disease is set" in result.err
    refused = seirlab("monitor", tmp_path / "weekly.csv", "--series", "deaths")
    assert refused.code == 2 and "confirmed" in refused.err


def test_a_saved_table_keeps_its_corrections_in_a_job_and_a_row_leads_to_its_fit():
    table = read_source(two_diseases(), read_options(), Listener())[0].observations
    asked = Selection(region="West", where={"disease": ("influenza",)})
    typed = Correction(selection=asked, series="confirmed", date=LAST.date(), value=1, rise=999)
    data, selection, _notes = shown(table, asked, [typed])
    fields = {"selection": selection, "corrections": (typed,), "dataset": data}
    saved = SavedDataset(name="Weekly", table=PackedTable.of(table), **fields)
    address = MonitorAddress(dataset=default_store().save_dataset(saved).version)

    report = MonitorRequest.of(MonitorAddress()).report()
    answer = job_task({"kind": "monitor", "view": address.query, "language": "en"}, silent)
    assert MonitorReport.parse(answer["found"]) == report
    rows = by_name(report)
    assert rows["West, influenza"].value() == 999 and rows["East, influenza"].value() == 258
    opened = follow(urlsplit(address.fit_url(rows["East, measles"])).query + "&population=90,000")
    assert (opened.work.scenario.data.name, opened.work.scenario.data.population) == (
        "East, measles",
        9e4,
    )


def test_the_example_is_labelled_and_shows_the_outbreak_that_was_put_into_it():
    report = MonitorRequest.of(MonitorAddress(dataset="example")).report()
    assert report.simulated and len(report.rows) == 18
    outbreak = by_name(report)["Lakes, Pertussis"]
    assert outbreak.alarm and outbreak.nowcast and outbreak in report.rows[:2]


def test_monthly_counts_are_told_by_the_month_and_are_not_asked_for_a_disease():
    months = pd.date_range("2023-01-31", periods=14, freq="ME")
    counts = (months.day * 100 * 1.2 ** np.arange(14)).to_numpy().round()
    report = monitored(pd.DataFrame({"date": months, "new_cases": counts}))
    assert "Growing" in headline(report) and "+20% a month" in headline(report)
    assert not report.lacks_disease and not report.methods


def test_a_trend_that_passes_over_the_last_zeros_says_where_it_ends():
    days = pd.date_range(end=LAST, periods=70)
    new = [*geometric(100, 1.03, 62), *[0] * 8]
    row = monitored(pd.DataFrame({"date": days, "new_cases": new})).rows[0]
    assert (row.value(), row.trend) == (0, "growing") and "ends on 14 Dec" in row.trend_reason


def test_how_a_file_was_read_is_no_caveat():
    report = monitored(weekly("North", STEADY).assign(area_km2=5.5, score=np.linspace(0, 1, 12)))
    assert not report.notes and "not used" in report.reading[0]


def test_a_selected_age_band_is_named():
    frame = pd.concat(weekly("North", STEADY, age_group=band) for band in ("0-64", "65+"))
    assert monitored(frame).groups == ""
    assert monitored(frame, reading={"where": {"age_group": ("65+",)}}).groups == "age_group: 65+"


def test_a_nowcast_is_not_also_a_warning():
    report = MonitorRequest.of(MonitorAddress(dataset="example")).report()
    notes = [*report.notes, *(note for row in report.rows for note in row.notes)]
    assert report.rows[0].nowcast and not any("are still coming in" in note for note in notes)


def test_in_chinese_a_signals_two_figures_are_written_alike():
    row = monitored(weekly("North", np.multiply(STEADY, 1000))).rows[0]
    with using_language("zh"):
        said = signal_sentence(row)
    assert "199,000" in said and "万" not in said
