"""Situations that users of other tools have reported, from the file to the number."""

import datetime as dt
import io
from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parents[1] / "cases"
SERIAL = ("--si-mean", 4.7, "--si-sd", 2.9)


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr("seirlab.data.reading.filters.today", lambda: dt.date(2026, 12, 21))


def table(result):
    assert result.code == 0, result.err
    return pd.read_csv(io.StringIO(result.out))


@pytest.mark.parametrize(
    ("file", "options", "date", "expected", "warning"),
    [
        ("late_region", ["--region", "Arcadia"], "2024-02-22", 1.011567, "sum is unknown"),
        ("two_diseases", ["--where", "pathogen=influenza"], None, 1.1392, "added up over 'age'"),
        ("two_diseases", ["--region", "RSV"], None, 0.9275, "added up over 'age'"),
        ("year_week", ["--week-system", "iso"], "2024-06-23", 1.044266, ""),
        ("daily_then_weekly", [], "2024-03-24", 0.992, ""),
        ("imported", [], None, 0.276887, "mported"),
    ],
)
def test_the_last_rt(seirlab, file, options, date, expected, warning):
    result = seirlab("rt", CASES / f"{file}.csv", *SERIAL, *options)
    last = table(result).iloc[-1]
    assert last["mean"] == pytest.approx(expected, abs=10.0 ** -len(str(expected).split(".")[1]))
    assert last["date"] == (date or last["date"]) and warning in result.err


def test_days_without_a_case_in_a_list_are_zeros(seirlab):
    rt = table(seirlab("rt", CASES / "line_list_gap.csv", *SERIAL)).set_index("date")["mean"]
    assert rt[["2024-01-15", "2024-01-29", "2024-02-23"]].tolist() == pytest.approx(
        [1.38105, 0.093232, 2.500621], abs=1e-5
    )


def test_two_diseases_are_never_added(seirlab):
    result = seirlab("rt", CASES / "two_diseases.csv", *SERIAL)
    assert result.code == 2 and "--where 'pathogen=" in result.err


def test_versions_are_not_added(seirlab):
    rows = pd.read_csv(CASES / "versions.csv")
    assert table(seirlab("read", CASES / "versions.csv"))["value"].iloc[-1] == 6197
    then = table(seirlab("read", CASES / "versions.csv", "--as-of", "2024-02-10"))
    assert then["value"].iloc[-1] == rows["new_admissions"][rows["as_of"] == "2024-02-07"].sum()
    assert table(seirlab("rt", CASES / "versions.csv", *SERIAL))["mean"].iloc[-1] == pytest.approx(
        1, abs=0.1
    )


def test_no_fall_is_read_into_incomplete_days(seirlab):
    result = seirlab("rt", CASES / "truncated.csv", *SERIAL)
    assert table(result)["mean"].iloc[-1] == pytest.approx(1.14, abs=0.06)
    assert "incomplete" in result.err and "turned" not in result.err


def test_zeros_after_an_outbreak_count(seirlab):
    assert table(seirlab("rt", CASES / "ended.csv", *SERIAL))["mean"].iloc[-1] < 0.2


@pytest.mark.parametrize(
    ("file", "lowest", "highest", "warning"),
    [
        ("future_zeros", 30, 60, "after today"),
        ("daily_then_weekly", 650, 760, ""),
        ("suppressed", 6, 24, "withheld"),
        ("suppressed_range", 3, 24, "withheld"),
    ],
)
def test_next_weeks_forecast(seirlab, tmp_path, file, lowest, highest, warning):
    result = seirlab("forecast", CASES / f"{file}.csv", "--out", tmp_path)
    rows = pd.read_csv(next(tmp_path.glob("*.csv"))).sort_values("horizon", kind="stable")
    assert lowest <= rows["value"][rows["output_type_id"] == 0.5].iloc[0] <= highest
    assert warning in result.err


def test_a_disease_is_forecast_as_if_it_were_alone(seirlab, tmp_path):
    def forecast(folder, *options):
        seirlab("forecast", CASES / "two_diseases.csv", "--out", tmp_path / folder, *options)
        rows = pd.read_csv(next((tmp_path / folder).glob("*.csv")))
        return rows["value"][rows["location"] == "RSV"].tolist()

    assert forecast("both") == forecast("one", "--region", "RSV") != []
