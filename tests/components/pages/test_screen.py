import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.graph_objects import Figure
from plotly.io.json import to_json_plotly

from seirlab.components.pages.screen import _notes, screen
from seirlab.components.tabs import tab_controls, tab_pane
from seirlab.data.presets import preset_names, preset_scenario, studies
from seirlab.models.scenario.edits import with_values
from seirlab.models.spec.model import model_names
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import with_reason
from seirlab.workflows.compare.request import CompareOptions, ComparisonRequest
from seirlab.workflows.fit.fitting import start_on
from seirlab.workflows.opening import open_chart, open_preset
from seirlab.workflows.workspace import Workspace, fingerprint
from tests.components.views import NONSENSE, VIEWS, text_of, words
from tests.outbreaks import long_epidemic
from tests.strategies import ONE_OF_EACH, scenarios


@pytest.mark.parametrize("preset", preset_names())
def test_no_view_of_a_preset_shows_nonsense(preset):
    """The numbers of each view are checked in `tabs/`."""
    for fields in VIEWS:
        assert not NONSENSE.search(text_of(screen(*open_preset(preset, fields)))), fields


@pytest.mark.parametrize("preset", ONE_OF_EACH)
def test_every_model_has_valid_figures_with_numbers_to_download(preset):
    for fields in VIEWS:
        work, view = open_preset(preset, fields)
        pane = tab_pane(work, view)
        assert tab_controls(work, view)
        if pane.figure and fields.get("analysis") != "grid":
            Figure(pane.figure)  # raises on any property that Plotly does not have
        if pane.figure or fields.get("tab", "curves") in ("curves", "model"):
            head, *rows = pane.rows()
            assert rows and len(set(head)) == len(head), fields


@pytest.mark.parametrize("model", model_names())
@settings(max_examples=12)
@given(data=st.data())
def test_no_slider_position_puts_nonsense_on_the_screen(model, data):
    preset = next((name for name in preset_names() if preset_scenario(name).model == model), None)
    scenario = data.draw(scenarios(model, days=40))
    work = Workspace(preset, scenario) if preset else Workspace.from_scenario(scenario)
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


@pytest.mark.parametrize(
    ("preset", "values", "said"),
    [
        ("wuhan-masks/refit", {}, "but the counts reach 16,500"),
        ("wuhan-masks/refit", {"contacts": 12}, "This is now a what-if"),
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


def test_the_headline_shows_its_gravest_caution_and_folds_the_rest():
    work, _view = start_on(long_epidemic((2, 1.15, 0.9), (50, 90, 120), size=100)[0], "seir")
    doubt = with_reason("Do not rely on it.", "It misses.")
    work = work.replace(fitted=fingerprint(work.scenario), doubts=(doubt,))
    sentence = json.loads(to_json_plotly(screen(work, {})["headline"]))[1]
    shown, why, folded = sentence["props"]["children"][-1]["props"]["children"]
    assert (shown["type"], words(shown)) == ("Strong", "Do not rely on it.")
    assert (why["type"], words(why)) == ("Details", "Why? It misses.")
    assert folded["type"] == "Details"
    assert words(folded).startswith("1 more warning No disease is chosen")


def test_in_a_day_by_day_run_r_follows_a_change_at_once_and_past_periods_are_closed():
    base, _moves = Workspace.from_preset("hubei-stages/published").to_browser("")
    edits = [(f"{name}_contacts@2020-02-07", 0, 12) for name in ("exposed", "case")]
    drawn = screen(Workspace.from_browser(base, {"edits": edits, "day": 12}), {})
    assert "infect almost nobody" in text_of(drawn)
    assert {name.split("@")[1][:10] for name in drawn["served"]["ended"]} == {"2020-01-28"}


def test_a_doubt_about_a_fit_outlasts_a_sliders_move_but_not_a_reset_to_the_preset():
    preset = Workspace.from_preset("turning-points/textbook-sir")
    fitted, moved = (with_values(preset.scenario, {"contact_rate": rate}) for rate in (0.7, 0.8))
    work = preset.replace(fitted=fingerprint(fitted), doubts=("Do not rely on it.",))
    assert "Do not rely on it." in text_of(screen(work.replace(scenario=moved), {}))
    assert "Do not rely on it." not in text_of(screen(work, {}))


def test_a_doubt_among_a_charts_notes_is_a_warning_and_the_rest_are_small_print():
    warning, small = _notes(["Counts: a credit.", Doubt("The last week is incomplete.")])
    assert (warning.className, warning.children[0]) == ("warnings", "The last week is incomplete.")
    assert (small.className, small.children) == ("notes", "Counts: a credit.")
