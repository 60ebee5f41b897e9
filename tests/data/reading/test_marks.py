"""What headers and marks say of a count: its place, its origin, and whether it is whole."""

import pytest

from seirlab.data.reading.reader import read
from seirlab.data.reading.words import meaning
from seirlab.models.support.errors import QuestionError
from tests.data.reading.selected import reading, values


def daily(header, *rows):
    return " | ".join([f"date,{header}", *(f"2020-03-{n:02},{r}" for n, r in enumerate(rows, 1))])


@pytest.mark.parametrize(
    ("header", "regions"),
    [
        ("Hubei new cases,Hunan new cases", {"Hubei", "Hunan"}),
        ("湖北新增确诊,湖南新增确诊", {"湖北", "湖南"}),
        ("new_cases_bavaria,new_cases_saxony", {"bavaria", "saxony"}),
    ],
)
def test_columns_of_places(header, regions):
    assert set(reading(daily(header, "5,6", "2,3")).counts["region"]) == regions


@pytest.mark.parametrize(
    "header",
    [
        "Cases_PCR,Cases_Antigen",
        "cases_vaccinated,cases_unvaccinated",
        "Deaths_Hospital,Deaths_Community",
        "cases_2019,cases_2020",
    ],
)
def test_qualifiers_are_no_places(header):
    with pytest.raises(QuestionError, match="More than one column"):
        reading(daily(header, "5,6", "2,3"))


def test_headers_of_admissions_and_beds():
    assert meaning("Patients Hospitalized with Influenza").rest == "Influenza"
    assert meaning("wk inc flu hosp").series == "admissions"
    assert meaning("7T_Hospitalisierung_Faelle") is None


@pytest.mark.parametrize(
    ("header", "local", "imported"),
    [("type", "Community", "Imported"), ("imported", "no", "yes"), ("imported", 0, 1)],
)
def test_rows_of_local_and_imported_cases_are_added(header, local, imported):
    table = (
        f"date,{header},new cases | 2020-03-01,{local},5 | 2020-03-02,{imported},1 | "
        f"2020-03-01,{imported},2 | 2020-03-02,{local},3"
    )
    assert values(table) == "c0301=7 c0302=11 i0301=2 i0302=3"


def test_a_blank_is_none_imported_where_no_zero_is_written():
    table = daily("new local,new imported", "5,1", "6,", "7,1")
    assert values(table) == "c0301=6 c0302=12 c0303=20 i0301=1 i0302=1 i0303=2"


@pytest.mark.parametrize(
    ("imported", "local"),
    [("Imported case", "Linked with imported case"), ("Overseas", "Locally acquired")],
)
def test_origin_in_a_list_of_cases(imported, local):
    table = f"date,age,origin | 2020-03-01,30,{imported} | 2020-03-01,41,{local}"
    assert values(table) == "c0301=2 i0301=1"


@pytest.mark.parametrize(
    ("header", "whole", "partial"),
    [
        ("flag", "", "p"),
        ("lag_flag", 0, 1),
        ("consolidé", "oui", "non"),
        ("x", "", "Not yet final"),
    ],
)
def test_marks_of_incomplete_counts(header, whole, partial):
    table = daily(f"new cases,{header}", f"9,{whole}", f"8,{whole}", f"2,{partial}")
    rows = read(table.replace(" | ", "\n").encode()).observations.rows
    assert list(rows["incomplete"]) == [False, False, True]


@pytest.mark.parametrize(
    "header",
    ["Positivrate", "Casos por 100.000 hab", "cases per sentinel", "Konsultationsinzidenz", "wili"],
)
def test_rates_are_levels(header):
    assert values(daily(header, 4.5, 2.5)) == "l0301=4.5 l0302=2.5"


def test_a_unit_makes_a_level():
    table = daily("indicator,unit,value", "Cases,per 100000,4.5", "Cases,per 100000,2.5")
    assert values(table) == "l0301=4.5 l0302=2.5"


def test_a_rolling_sum_taken_as_new_counts_is_pointed_out():
    found = reading(daily("7T_Faelle", 9, 3, 8, 2), columns={"confirmed": "7T_Faelle"})
    assert any("counted several times" in note for note in found.notes)


def test_an_estimate_is_a_question():
    with pytest.raises(QuestionError, match="cases_mean"):
        reading(daily("cases_mean,cases_lower,cases_7day_avg", "5,4,6", "7,5,6"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *(("x", f"{mark},") for mark in ("np", "..C", "LT5", "†", "[1-4]", "<5*", "unter 5")),
        ("suppressed", ",True"),
        ("CasesQF", ",c"),
        ("note", "0,suppressed"),
    ],
)
def test_withheld_counts(header, cells):
    table = daily(f"new cases,{header}", "5,", cells, "7*,")
    assert values(table) in ("c0301=5 c0302=7 c0303=14", "c0301=5 c0302=7.5 c0303=14.5")


def test_a_dash_among_ones_is_zero():
    assert values(daily("new cases", 1, "-", 1)) == "c0301=1 c0302=1 c0303=2"
    assert "c0302" not in values(daily("new cases", 1, "-", 1, 0))


@pytest.mark.parametrize("mark", ".,")
def test_many_counts_with_three_decimals_are_thousands(mark):
    table = " | ".join(["date;new cases", *(f"2020-03-0{n};1{mark}00{n}" for n in range(1, 9))])
    assert values(table).startswith("c0301=1001 c0302=2003")


def test_thousands_that_lost_their_zeros_are_a_question():
    with pytest.raises(QuestionError, match="decimal mark"):
        reading(daily("new cases", 540, 980, 1.38))


def test_a_regular_table_is_no_list_of_cases():
    rows = (f"2020-03-0{n},{place},{n * 7}" for n in range(1, 6) for place in "AB")
    with pytest.raises(QuestionError) as raised:
        reading(" | ".join(["date,region,xyz", *rows]))
    assert "#" not in raised.value.choices
