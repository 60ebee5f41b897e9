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
