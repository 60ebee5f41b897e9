"""The school outbreak through the command, Python, the page and the briefing."""

import io

import pandas as pd
import pytest

import seirlab as sl
from seirlab.cli.main import main
from seirlab.components.pages.screen import screen
from seirlab.data.presets import preset_scenario
from seirlab.workflows.editor.draft import ModelDraft
from seirlab.workflows.opening import open_preset
from tests.components.views import text_of

TEXTBOOK = "school-outbreak/textbook"


def test_the_command_python_the_page_and_the_reports_give_one_answer(capsys, tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main(["outbreak", TEXTBOOK])
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    result = sl.outbreak(TEXTBOOK)
    pd.testing.assert_frame_equal(result.to_frame(), printed, check_dtype=False, rtol=1e-5)
    assert printed["chance"][0] == pytest.approx(0.553, abs=0.025)
    assert result.plot().data[0].name == "No measures"
    with pytest.warns(UserWarning):
        briefing, book = (sl.report(TEXTBOOK, tmp_path / name) for name in ("a.html", "a.xlsx"))
    sheet = pd.read_excel(book, "Responses compared", engine="calamine")
    assert sheet["chance"].tolist() == printed["chance"].tolist()
    chance = f"{printed['chance'][0]:.0%}"
    assert f"10 or more further cases is {chance}." in briefing.read_text(encoding="utf-8")
    page = text_of(screen(*open_preset(TEXTBOOK)))
    assert page.startswith(f"Chance of an outbreak {chance}")
    assert "Peak of" not in page + briefing.read_text(encoding="utf-8")


def test_a_response_is_compared_as_set_or_else_at_its_usual_strength():
    rows = sl.outbreak(TEXTBOOK, set={"quarantine_days": 14, "isolation_percent": 20}).to_frame()
    assert rows.iloc[:, :5].to_numpy().tolist() == [
        ["none", 0, 0, 0, 0],
        ["isolation_percent", 0, 20, 0, 0],
        ["quarantine_days", 0, 0, 14, 0],
        ["catch_up_percent", 0, 0, 0, 50],
        ["all", 0, 20, 14, 50],
        ["as_set", 1, 20, 14, 0],
    ]


def test_no_size_is_given_for_outbreaks_that_are_too_rare():
    row = sl.outbreak(TEXTBOOK, set={"coverage_percent": 100}).to_frame().iloc[0]
    assert row["chance"] == 0 < row["chance_upper"]
    assert pd.isna(row["cases_median"])
    # A branching process with R = 15 · 0.003 · 499 / 500.
    assert row["cases_mean"] == pytest.approx(0.0449 / (1 - 0.0449), abs=0.012)


def test_a_run_that_is_too_short_is_warned_of():
    with pytest.warns(UserWarning, match="not over after 30 days"):
        sl.outbreak(TEXTBOOK, days=30, runs=1000)


def test_a_smooth_curve_of_the_school_comes_with_a_warning():
    assert "leaves out chance" in text_of(screen(*open_preset(TEXTBOOK, {"chart": "new"})))


def test_the_tiles_keep_their_warning_above_a_smooth_curve():
    work, view = open_preset(TEXTBOOK, {"chart": "new", "outbreak_runs": 1000})
    short = work.replace(scenario=work.scenario.replace(days=30))
    assert "not over after 30 days" in text_of(screen(short, view))


def test_an_edited_copy_of_the_model_keeps_its_outbreak():
    scenario = preset_scenario(TEXTBOOK)
    draft = ModelDraft.of(scenario.definition.declaration, "token")
    draft.named("parameters", "coverage_percent").name = "cover"
    assert draft.content(scenario.definition.declaration)["outbreak"]["coverage"] == "cover"


def test_counts_cannot_be_fitted_with_it():
    counts = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=30), "new_cases": range(30)})
    with pytest.raises(sl.InputError, match="starts from a first case"):
        sl.fit(counts, model="seir-school", population=5000)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("wuhan-masks", {}, "does not describe an outbreak"),
        (TEXTBOOK, {"set": {"coverage_percent": 120}}, "at most 100"),
        (TEXTBOOK, {"threshold": 0}, "The threshold must be"),
        (TEXTBOOK, {"runs": 5}, "The number of runs must be"),
        (TEXTBOOK, {"set": {"pupils": 5}, "initial": {"I": 8}}, "More people are infected"),
    ],
)
def test_bad_input_is_refused_with_its_cause(name, options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.outbreak(name, **options)


def test_a_single_run_of_a_school_warns_and_points_to_the_outbreak_command(seirlab):
    for asked in (("simulate", TEXTBOOK), ("compare", TEXTBOOK, "school-outbreak/response")):
        assert "`seirlab outbreak`" in seirlab(*asked).err
    for asked in ((TEXTBOOK, "--stochastic"), ("turning-points/seir",)):
        assert "`seirlab outbreak`" not in seirlab("simulate", *asked).err
