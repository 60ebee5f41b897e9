import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.graph_objects import Figure
from plotly.io.json import to_json_plotly

from seirlab.components.pages.screen import screen
from seirlab.components.panel.sliders import panel
from seirlab.components.tabs import tab_controls
from seirlab.data.presets import preset_names, preset_scenario, studies
from seirlab.data.spreadsheets import to_csv
from seirlab.models.scenario.edits import with_values
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.spec.notation import as_text, derivative
from seirlab.models.support import formatting as fmt
from seirlab.workflows.compare.request import CompareOptions, ComparisonRequest
from seirlab.workflows.opening import open_chart, open_preset
from seirlab.workflows.workspace import Workspace
from tests.components.views import NONSENSE, VIEWS, csv_of, text_of
from tests.strategies import scenarios


@pytest.mark.parametrize("preset", preset_names())
def test_every_view_of_every_preset_is_a_valid_figure_with_numbers_to_download(preset):
    for fields in VIEWS:
        work, view = open_preset(preset, fields)
        drawn = screen(work, view)
        if "figure" in drawn and fields.get("analysis") != "grid":
            Figure(drawn["figure"])  # raises on any property that Plotly does not have
        assert tab_controls(work, view)
        assert not NONSENSE.search(text_of(drawn))
        if "figure" in drawn or fields.get("tab", "curves") in ("curves", "model"):
            head, *rows = csv_of(work, view)
            assert rows and len(set(head)) == len(head)


@pytest.mark.parametrize("model", model_names())
@settings(max_examples=12)
@given(data=st.data())
def test_no_slider_position_puts_nonsense_on_the_screen(model, data):
    preset = next(name for name in preset_names() if preset_scenario(name).model == model)
    work = Workspace(preset, data.draw(scenarios(model, days=40)))
    for fields in VIEWS[:1] + VIEWS[4:5] + VIEWS[10:]:
        assert not NONSENSE.search(text_of(screen(work, fields)))


@pytest.mark.parametrize("study", studies())
def test_each_chart_of_a_paper_names_a_view_that_exists(study):
    for index, chart in enumerate(studies()[study].charts):
        work, view = open_chart(study, index)
        shown = {
            next(iter(control.id.values())): getattr(
                control, "value", getattr(control, "checked", 0)
            )
            for control in tab_controls(work, view)
            if hasattr(control, "id")
        }
        if view.get("compare"):  # these show as rows, and not as a control
            shown["compare"] = ",".join(ComparisonRequest(work, CompareOptions.parse(view)).tokens)
        assert shown.items() >= {k: v for k, v in chart.view.items() if k != "tab"}.items()


@pytest.mark.parametrize("preset", preset_names())
def test_every_knob_has_a_slider(preset):
    drawn = to_json_plotly(panel(Workspace.from_preset(preset), ""))
    dated = {  # a measure's dates have date boxes
        f"measures.{key}.{'start' if end == 'start' else 'days'}"
        for end, key in re.findall(r'"edge":"(start|end)","key":"(\w+)"', drawn)
    }
    assert set(re.findall(r'"knob":"([^"]+)"', drawn)) | dated == {
        *preset_scenario(preset).knobs(),
        "run.days",
    }


def test_the_ghost_appears_once_a_slider_has_moved_and_is_the_preset():
    work, view = open_preset("wuhan-masks/refit", {})
    moved = Workspace(work.preset, with_values(work.scenario, {"contacts": 8}))
    before, after = (
        {trace["name"]: trace["y"] for trace in screen(each, view)["figure"]["data"]}
        for each in (work, moved)
    )
    assert "Cases, preset" not in before
    assert after["Cases, preset"] == before["Cases"] != after["Cases"]


def test_the_table_of_errors_holds_actual_model_difference_and_error():
    head, *rows = csv_of(*open_preset("hubei-stages/published", {"chart": "table"}))
    leap_day = dict(zip(head, next(row for row in rows if row[0] == "2020-02-29"), strict=True))
    found = [
        float(leap_day[f"active_{part}"]) for part in ("actual", "model", "difference", "error")
    ]
    assert found == pytest.approx([32959, 36038, 3079, 3079 / 32959], rel=3e-4)


@pytest.mark.parametrize(
    ("preset", "values", "said"),
    [
        ("wuhan-masks/refit", {}, "but the counts reach 16,500"),
        ("wuhan-masks/refit", {"contacts": 12}, "This is a what-if"),
        ("wuhan-masks/published", {}, "does not describe what happened"),
        ("wuhan-lockdown/published-after", {}, "7.22 / 0.33"),
        ("turning-points/textbook-sir", {"initial.i": 0}, "nobody is infected"),
        ("turning-points/textbook-sir", {"contact_rate": 0}, "halving in 2.3 days"),
        ("turning-points/textbook-sir", {"contact_rate": 0}, "no peak in this period"),
    ],
)
def test_the_headline_says_what_a_number_cannot(preset, values, said):
    work = Workspace(preset, with_values(preset_scenario(preset), values))
    assert said in text_of(screen(work, {}))


def test_in_a_day_by_day_run_r_follows_a_change_at_once_and_past_periods_are_closed():
    base, _moves = Workspace.from_preset("hubei-stages/published").to_browser("")
    edits = [(f"{name}_contacts@2020-02-07", 0, 12) for name in ("exposed", "case")]
    drawn = screen(Workspace.from_browser(base, {"edits": edits, "day": 12}), {})
    assert "infect next to nobody" in text_of(drawn)
    assert {name.split("@")[1][:10] for name in drawn["served"]["ended"]} == {"2020-01-28"}


def test_new_yorks_active_cases_carry_their_caveat():
    drawn = screen(*open_preset("new-york-contacts/published", {"chart": "active"}))
    assert "overstates active cases" in text_of(drawn)


def test_equations_are_written_with_the_papers_symbols():
    model = load_model("seiaqr")
    assert as_text(model, derivative(model, "A")) == "(1 − p)·k·E − α₁·A"
    assert as_text(model, model.terms["masked"]) == "1/(1 + exp(−k₀·(t − t₁)))"


def test_text_that_looks_like_a_formula_stays_text_in_a_csv():
    assert to_csv([["=1+1", "@x", -1.5]]) == "\ufeff'=1+1,'@x,-1.5\r\n"


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (fmt.people(56940.4), "56,900"),
        (fmt.people(0.3), "0"),
        (fmt.people(8_843_000), "8.84 million"),
        (fmt.number(-3.584e-5), "−3.58×10⁻⁵"),
        (fmt.percent(-0.0001, signed=True), "0.0%"),
        (fmt.percent(0.458), "46%"),
    ],
)
def test_figures_are_rounded_to_what_they_can_support(written, expected):
    assert written == expected


def test_labels_from_a_scenario_file_stay_text_in_a_chart():
    work, view = open_preset("wuhan-masks/refit", {})
    marks = (
        {"date": "2020-01-20", "label": "<img src=x>", "kind": kind} for kind in ("event", "stage")
    )
    drawn = to_json_plotly(
        screen(Workspace(work.preset, work.scenario.replace(marks=list(marks))), view)["figure"]
    )
    assert str(json.loads(drawn)).count("&lt;img src=x&gt;") == 2
