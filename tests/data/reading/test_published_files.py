"""Surveillance files as their publishers wrote them, against values computed apart from us."""

import io
import json

import pandas as pd
import pytest


def cases(checks):
    return json.loads((checks / "files" / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("mapped", [False, True], ids=["unaided", "column named"])
def test_every_expected_value(checks, seirlab, mapped):
    for case in cases(checks):
        options = ["--region", case["region"]] if case["region"] else []
        if "WITHOUT A YEAR" in case["notes"]:
            options += ["--year", case["date"][:4]]
        # "TOTAL A" and "TOTAL B" are two kinds of influenza, so that file has to ask.
        if (mapped and not case["column"].startswith("(")) or case["column"].startswith("TOTAL"):
            options += ["--map", f"{case['series']}={case['column']}"]
        result = seirlab("read", checks / "files" / case["file"], *options)
        assert result.code == 0, (case["file"], result.err)
        rows = pd.read_csv(io.StringIO(result.out), dtype={"region": str}, keep_default_na=False)
        rows = rows[rows["series"] == case["series"]]
        rows = rows[rows["region"] == ""] if rows["region"].nunique() > 1 else rows
        found = rows[rows["date"] == case["date"]]["value"].tolist(), len(rows)
        assert found == ([case["cumulative"]], case["time_points"]), case
        if "W" not in case["first_date"]:
            assert (rows["date"].min(), rows["date"].max()) == (
                case["first_date"],
                case["last_date"],
            )


def test_every_value_of_todays_surveillance_tables(checks, seirlab):
    folder = checks / "surveillance"
    for case in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        region = ["--region", case["region"]] if case["region"] else []
        result = seirlab("read", folder / case["file"], *case["options"], *region)
        assert result.code == 0, (case["file"], result.err)
        rows = pd.read_csv(io.StringIO(result.out))
        rows = rows[(rows["series"] == case["series"]) & (rows["date"] <= case["date"])]
        assert rows["value"].iloc[-1] == pytest.approx(case["value"], rel=1e-12), case


@pytest.mark.parametrize(
    ("file", "question"),
    [
        ("erviss_nonSentinelSeverity.csv", "--where 'pathogen="),
        ("rki_intensivregister.csv", "--map"),
    ],
)
def test_what_a_published_table_leaves_open_is_asked(checks, seirlab, file, question):
    result = seirlab("read", checks / "surveillance" / file)
    assert (result.code, result.out) == (2, "") and question in result.err
