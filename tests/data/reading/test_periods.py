"""Periods, report dates and triangles, against dates worked out from the calendar."""

import random

import numpy as np
import pytest

from seirlab.data.reading.options import EVERY_COLUMN, NoTableError, ReadOptions
from seirlab.data.reading.sources import load_sheets
from seirlab.data.reading.tables import find_table
from seirlab.models.support.errors import InputError, QuestionError

JANUARY, FEBRUARY = "2020-01-01/2020-01-31", "2020-02-01/2020-02-29"
MONTHS = f"{JANUARY} {FEBRUARY}"
YEARS = "2019-01-01/2019-12-31 2020-01-01/2020-12-31"
WEEK_7 = "2024-02-12/2024-02-18"
WEEKS = f"{WEEK_7} 2024-02-19/2024-02-25"
NEW_YEAR = "2003-12-29/2004-01-04"
ISO = {"weeks": "iso"}


def table(text, **options):
    sheet = load_sheets(text.replace(" | ", "\n").encode())[0]
    return find_table(sheet, ReadOptions(**options))


def periods(text, **options):
    found = table(text, **options)
    pairs = zip(found.firsts, found.dates, strict=True)
    return " ".join(f"{first}/{last}".removeprefix("NaT/") for first, last in pairs)


def days(dates):
    return " ".join(map(str, dates))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("date,cases | 2020-01-01,1 | 2020-02-01,2", {}, "2020-01-01 2020-02-01"),
        ("年月日,cases | 2020-01-01,1 | 2020-02-01,2", {}, "2020-01-01 2020-02-01"),
        ("week,cases | 2024-02-12,1 | 2024-02-19,2", {}, WEEKS),
        ("week commencing,cases | 2024-02-12,1 | 2024-02-19,2", {}, WEEKS),
        ("Week of,cases | 2024-02-12,1", {}, WEEK_7),
        ("SDATE,cases | 2024-02-12,1 | 2024-02-19,2", {}, WEEKS),
        ("Wochenbeginn,cases | 12.02.2024,1 | 19.02.2024,2", {}, WEEKS),
        ("week ending,cases | 2024-02-18,1 | 2024-02-25,2", {}, WEEKS),
        ("inicio sintomas,cases | 2024-02-12,1 | 2024-02-19,2", {}, "2024-02-12 2024-02-19"),
        ("date du bilan,cases | 2024-02-12,1 | 2024-02-19,2", {}, "2024-02-12 2024-02-19"),
        ("time,cases | 2024W07,1 | 2024W08,2", {}, WEEKS),
        ("week,cases | 202407,1 | 202408,2", ISO, WEEKS),
        ("KW,cases | 07/2024,1 | 08/2024,2", {}, WEEKS),
        ("period,cases | 2024-07,1 | 2024-13,2", ISO, f"{WEEK_7} 2024-03-25/2024-03-31"),
        ("period,cases | 202407,1 | 202408,2", {"date_column": "period:week", **ISO}, WEEKS),
        ("年,周,cases | 2024年,第7周,1 | 2024年,第8周,2", ISO, WEEKS),
        ("year,week,cases | 2024,7,1 | 2024,8,2", {"date_column": "week", **ISO}, WEEKS),
        ("x,cases | 2003-12-29/2004-01-04,1", {}, NEW_YEAR),
        ("x,cases | 2003-12-29 to 2004-01-04,1", {}, NEW_YEAR),
        ("x,cases | 29/12/2003 - 04/01/2004,1", {}, NEW_YEAR),
        ("x,cases | 29.12.2003–04.01.2004,1", {}, NEW_YEAR),
        ("x,cases | 29 Dec – 4 Jan 2004,1", {}, NEW_YEAR),
        ("x,cases | 2003年12月29日至1月4日,1", {}, NEW_YEAR),
        ("x,cases | 12-18 Feb 2024,1", {}, WEEK_7),
        ('x,cases | "Feb 12 - 18, 2024",1', {}, WEEK_7),
        ("start,end,cases | 2003-12-29,2004-01-04,1 | ,,2", {}, NEW_YEAR),
        ("from,to,cases | 29/12/2003,04/01/2004,1", {}, NEW_YEAR),
        ("月份,cases | 2020-01,1 | 2020-02,2", {}, MONTHS),
        ("date,cases | Jan 2020,1 | février 2020,2", {}, MONTHS),
        ("month,cases | Jan-20,1 | Feb-20,2", {}, MONTHS),
        ("x,cases | 2020年1月,1 | 2020年2月,2", {}, MONTHS),
        ("x,cases | 2020M01,1 | 2020M02,2", {}, MONTHS),
        ("date,cases | 01/2020,1 | 02/2020,2", {}, MONTHS),
        ("Monat,cases | 202001,1 | 202002,2", {}, MONTHS),
        ("month,cases | 2020-01-01,1 | 2020-02-01,2", {}, MONTHS),
        ("month,cases | 01/01/2020,1 | 01/02/2020,2", {}, MONTHS),
        ("period start,cases | 2020-01-01,1 | 2020-02-01,2", {}, MONTHS),
        ("year,month,cases | 2020,1,1 | 2020,Feb,2", {}, MONTHS),
        ("time,cases | 2019-12,1 | 2020-01,2", {}, f"2019-12-01/2019-12-31 {JANUARY}"),
        ("time,cases | 2020-01,1 | 2020-02,2", {"date_column": "time:month"}, MONTHS),
        ("date,cases | 2020-01-30,1 | January 2020,1", {}, "2020-01-30"),
        ("year,cases | 2019,2020 | 2020,2021", {}, YEARS),
        ("date,cases | 2019,5 | 2020,7", {}, YEARS),
    ],
)
def test_each_row_has_its_period(text, options, expected):
    assert periods(text, **options) == expected
    assert list(table(text, **options).cells) == ["cases"]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("region,Jan 2020,Feb 2020 | A,1,2", {}, MONTHS),
        ("region,Jan-20,Feb-20,Mar-20 | A,1,2,3", {}, f"{MONTHS} 2020-03-01/2020-03-31"),
        ("region,202001,202002 | A,1,2", {"date_column": "*:month"}, MONTHS),
        ("region,2019,2020 | A,1,2", {}, YEARS),
        ("region,2024-W07,2024-W08 | A,1,2", {}, WEEKS),
        ("region,year,Jan,Feb,Mar | A,2020,1,2,", {}, MONTHS),
        ("region,week,2023,2024 | A,7,,1 | A,8,,2", ISO, WEEKS),
    ],
)
def test_periods_may_head_the_columns(text, options, expected):
    found = table(text, **options)
    assert periods(text, **options) == expected
    assert (found.layout, list(found.cells)) == ("wide", ["region", EVERY_COLUMN])


@pytest.mark.parametrize("named", [None, "start_date", "end_date"])
def test_a_start_and_an_end_give_periods_of_any_length(named):
    text = (
        "start_date,end_date,Year,cases | 2019-01-01,2019-12-31,2019,9 | "
        "2024-02-12,2024-02-18,2024,1"
    )
    assert periods(text, date_column=named) == f"2019-01-01/2019-12-31 {WEEK_7}"
    assert list(table(text).cells) == ["cases"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "start,end,cases | 2020-01-01,2020-01-07,1 | 2020-01-14,2020-01-08,1",
            "Row 3: the period",
        ),
        ("week,cases | 2020-01-14 to 2020-01-08,1", "Row 2: the period ends on 2020-01-08"),
        ("month,cases | 2020-12,1 | 2020-13,1", "Row 3: '2020-13' is not a valid date"),
        ("date,cases | 2020-03-01,1 | 2020-04,1", "Row 3: '2020-04' is not a valid date"),
        ("month,cases | Jan,1 | Feb,1", "need a year"),
    ],
)
def test_faulty_periods_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_quarters_are_not_read_as_their_year():
    with pytest.raises(NoTableError):
        table("year,quarter,cases | 2020,1,5 | 2020,2,6")


def test_numbers_that_fit_weeks_and_months_are_asked_about():
    with pytest.raises(QuestionError, match="weeks or months") as asked:
        table("time,cases | 2020-01,1 | 2020-02,2")
    assert list(asked.value.choices) == ["time:week", "time:month"]


def season(weeks, seed=0):
    rows = [f"{name},{week},{name[:4]}{week}" for name, own in weeks.items() for week in own]
    random.Random(seed).shuffle(rows)
    found = table(" | ".join(["season,week,cases", *rows]), **ISO)
    return dict(zip(found.cells["cases"], map(str, found.dates), strict=True)), found.notes


@pytest.mark.parametrize("seed", range(3))
def test_a_seasons_first_week_is_found_in_any_order_of_rows(seed):
    ends, notes = season({"2023/24": [*range(36, 53), *range(1, 21)]}, seed)
    assert (ends["202336"], ends["20231"], notes) == ("2023-09-10", "2024-01-07", [])


def test_a_whole_season_is_assumed_to_start_in_week_40():
    ends, notes = season({"2023-2024": range(1, 53)})
    assert (ends["202340"], ends["202339"]) == ("2023-10-08", "2024-09-29")
    assert "week 40" in notes[0]


def test_an_unfinished_season_shows_where_whole_ones_start():
    ends, notes = season({"2022/23": range(1, 53), "2023/24": [*range(27, 53), 1]})
    assert (ends["202227"], ends["202226"], notes) == ("2022-07-10", "2023-07-02", [])


@pytest.mark.parametrize(
    ("date", "report", "versioned", "by_event"),
    [
        ("date", "as_of", True, False),
        ("onset date", "report_date", False, True),
        ("Refdatum", "Meldedatum", False, True),
        ("Meldedatum", "Datenstand", True, False),
        ("发病日期", "报告日期", False, True),
        ("date of death", "published", False, True),
    ],
)
def test_a_report_date_beside_another_date(date, report, versioned, by_event):
    found = table(f"{report},{date},cases | 2024-02-07T08:17:36Z,2024-02-01,1 | ,2024-02-02,2")
    assert (found.date_column, found.report_column, list(found.cells)) == (date, report, ["cases"])
    assert (found.versioned, found.by_event) == (versioned, by_event)
    assert days(found.reported) == "2024-02-07 NaT"


@pytest.mark.parametrize(
    "text",
    [
        "year,week,report_date,cases | 2024,7,2024-02-25,1",
        "week,as_of,cases | 2024-W07,20240225,1",
        "week,issue,cases | 202407,202408,1",
        "as_of,2024-W07,2024-W08 | 2024-02-25,1,",
    ],
)
def test_a_report_date_beside_a_week(text):
    found = table(text, **ISO)
    assert (str(found.dates[0]), str(found.reported[0])) == ("2024-02-18", "2024-02-25")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("report_date,cases | 2024-02-14,1", {}),
        ("report_date,year,week,cases | 2024-02-14,2024,7,1", {}),
        ("report_date,week,cases | 2024-02-14,7,1", {}),
        ("report_date,date of birth,cases | 2024-02-14,1970-01-01,1", {}),
        ("onset,report_date,cases | 2024-02-01,2024-02-14,1", {"date_column": "report_date"}),
    ],
)
def test_a_report_date_may_be_simply_the_date(text, options):
    found = table(text, **options)
    assert (days(found.dates), found.reported, list(found.cells)) == ("2024-02-14", None, ["cases"])


def test_several_other_dates_are_asked_about():
    with pytest.raises(QuestionError) as asked:
        table("onset,admitted,reported,cases | 2024-02-01,2024-02-02,2024-02-03,1")
    assert list(asked.value.choices) == ["onset", "admitted", "reported"]


def test_report_dates_follow_the_order_of_the_other_dates():
    assert days(table("date,as_of,cases | 25/01/2024,01/02/2024,1").reported) == "2024-02-01"


def test_unreadable_report_dates_are_only_noted():
    found = table("date,as_of,cases | 2024-01-25,01/02/2024,1")
    assert found.reported is None and "cannot be read" in found.notes[0]
    found = table("date,as_of,cases | 2024-01-25,2024-02-30,1 | 2024-01-26,2024-02-01,1")
    assert days(found.reported) == "NaT 2024-02-01" and "rows: 2." in found.notes[0]


@pytest.mark.parametrize(
    ("heads", "second", "expected"),
    [
        ("0,1,2", "02", "01 02 03 02"),
        ("d0,d1,d2+", "02", "01 02 03 02"),
        ("lag1,lag2,lag3", "02", "02 03 04 03"),
        ("delay_0,delay_1,delay_2", "08", "01 08 15 08"),
        ("n_0d,n_1d,n_2d", "08", "01 02 03 08"),
        ("value_0w,value_1w,value_>1w", "02", "01 08 15 02"),
        ("value_-1d,value_0d,value_1d", "02", "29 01 02 01"),
    ],
)
def test_a_triangles_cells_are_reported_after_their_delays(heads, second, expected):
    found = table(f"onset,{heads} | 2024-03-01,5,<5,0 | 2024-03-{second},7,NA,")
    assert " ".join(str(date)[8:] for date in found.reported) == expected
    assert found.cells[EVERY_COLUMN].tolist() == ["5", "<5", "0", "7"]
    assert found.layout == "triangle" and "delays" in found.notes[0]


@pytest.mark.parametrize(
    "heads",
    [
        "1,2,3",
        "00,01,02",
        "age_0,age_1,age_2",
        "0y,1y,2y",
        "week 1,week 2,week 3",
        "region_0,region_1,region_2",
        "dose_0,dose_1,dose_2",
        "d0,d1,d3",
        "2019,2020,2021",
    ],
)
def test_other_numbered_columns_are_not_delays(heads):
    assert table(f"date,{heads} | 2024-03-01,5,4,0 | 2024-03-02,7,1,1").layout == "long"


def test_the_days_of_a_month_are_not_delays():
    assert table("month,d1,d2,d3 | 2024-03,5,4,0 | 2024-04,7,1,1").layout == "long"


def test_only_parts_of_the_date_are_dropped():
    found = table("date,season,MMWR week,year,weekly_count,AR | 2024-02-14,2023/24,7,2024,3,12")
    assert list(found.cells) == ["weekly_count", "AR"]


def test_rows_are_kept_in_every_field():
    found = table("week,as_of,cases | 2024-W07,2024-03-01,1 | 2024-W08,2024-03-02,2")
    kept = found.rows(np.array([False, True]))
    assert days([*kept.firsts, *kept.dates, *kept.reported]) == "2024-02-19 2024-02-25 2024-03-02"
    assert kept.cells["cases"].tolist() == ["2"]
