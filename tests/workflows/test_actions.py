"""Each action as the browser sends it, with the workspace passed as the browser holds it."""

import datetime as dt
import json
import tomllib
from pathlib import Path

import pytest
from scipy.stats import linregress

from seirlab.data.presets import preset_scenario, studies
from seirlab.data.storage.store import default_store
from seirlab.models.support.errors import InputError
from seirlab.workflows.actions import Held, act, follow
from seirlab.workflows.actions.scenario_edits import SCENARIO_EDITS
from seirlab.workflows.actions.workspace_edits import WORKSPACE_EDITS
from seirlab.workflows.editor.applying import draft_of
from seirlab.workflows.opening import open_saved
from seirlab.workflows.workspace import Workspace
from tests import outbreaks, textbook
from tests.jobs import after_job
from tests.reports import counted

HUBEI, NEW_YORK = "hubei-stages/published", "new-york-contacts/published"
MEASURES = "turning-points/measures"
MODEL_FILE = Path(__file__).parents[1] / "samples/model-format-1.toml"
# The arguments of each action, with values of the right type.
ARGUMENTS = {
    "age_groups": {"bands": "3"},
    "paste_groups": {"text": "group,population"},
    "open_groups": {"name": "groups.csv", "content": ""},
    "edit_groups": {"cells": []},
    "vary_by_group": {"parameter": "contact_rate"},
    "make_reciprocal": {},
    "remove_groups": {},
    "aim_measure": {"key": "masks", "groups": []},
    "place_measure": {"key": "masks", "setting": "school"},
    "dose_measure": {"key": "masks", "by_doses": True},
    "set": {"values": {"contact_rate": 0.5}},
    "set_method": {"method": "daily"},
    "set_start": {"to": "2020-02-01"},
    "set_capacity": {"output": "active", "size": 10},
    "set_schedule": {"parameter": "contact_rate", "kind": "steps"},
    "add_period": {"parameter": "contact_rate"},
    "move_period": {"parameter": "contact_rate", "start": "2020-01-01", "to": "2020-01-02"},
    "remove_period": {"parameter": "contact_rate", "start": "2020-01-01"},
    "remove_change": {"knob": "contact_rate", "day": 1},
    "add_backlog": {},
    "change_backlog": {"index": 0},
    "add_measure": {"kind": "masks"},
    "name_measure": {"key": "masks", "name": "x"},
    "date_measure": {"key": "masks", "edge": "end", "to": "2020-02-01"},
    "remove_measure": {"key": "masks"},
    "use_fit": {},
    "fit_lines": {},
    "pin": {"name": "x"},
    "unpin": {"index": 0},
    "copy_model": {},
    "open_model": {"text": ""},
    "edit_model": {},
    "save": {"name": "x"},
    "save_copy": {"name": "x"},
    "start_run": {},
    "reset_run": {},
    "end_run": {},
    "end_tour": {},
    "open": {"preset": HUBEI, "tab": "fit"},
    "tour": {"tour": "newcomer", "step": 1},
    "chart": {"study": "hubei-stages", "chart": 0},
    "model": {"kind": "sir"},
}


class Visitor:
    """Holds what the browser would between one action and the next."""

    def __init__(self, work=textbook.PRESET):
        self.view, self.undo, self.results, self.notice = {}, None, None, ""
        self.hold(Workspace.from_preset(work) if isinstance(work, str) else work)

    def hold(self, work):
        self.base, self.moves = json.loads(json.dumps(work.to_browser("")))

    @property
    def work(self):
        return Workspace.from_browser(self.base, self.moves)

    @property
    def scenario(self):
        return self.work.scenario

    def slide(self, knob, value, day=0):
        self.moves["edits"].append([knob, value, day])

    def send(self, action, **arguments):
        held = Held(base=self.base, moves=self.moves, undo=self.undo, results=self.results)
        try:
            update = act({"action": action, **arguments}, held, self.view)
        except InputError as error:  # the page shows it, and stays as it is
            self.notice = str(error)
            return
        self.hold(update.work)
        self.view = self.view if update.view is None else update.view
        self.undo, self.notice = update.undo or self.undo, update.notice

    def do(self, action, **arguments):
        self.send(action, **arguments)
        assert self.notice == ""
        return self.scenario


def periods(scenario, parameter):
    return [(str(each.start), each.value) for each in scenario.parameters[parameter].periods]


def test_values_the_method_and_the_start_are_set():
    visitor = Visitor()
    visitor.slide("recovery_rate", 0.25)
    scenario = visitor.do("set", values={"contact_rate": 0.5, "initial.i": 0.1})
    assert (scenario.parameters["contact_rate"], scenario.parameters["recovery_rate"]) == (
        0.5,
        0.25,
    )
    assert scenario.initial == pytest.approx({"s": 0.9, "i": 0.1, "r": 0})
    assert visitor.do("set_method", method="daily").method == "daily"
    assert visitor.do("set_start", to="2021-03-01").end == dt.date(2021, 4, 20)


def test_a_capacity_is_set_and_0_removes_it():
    visitor = Visitor()
    assert visitor.do("set_capacity", output="active", size=500).capacity == {"active": 500}
    assert visitor.do("set_capacity", output="active", size=0).capacity == {}


def test_a_constant_becomes_periods_that_are_added_moved_and_removed():
    visitor, named = Visitor(), {"parameter": "contact_rate"}

    def starts(action, **arguments):
        found = periods(visitor.do(action, **named, **arguments), "contact_rate")
        assert {value for _start, value in found} == {1}
        return [start.removeprefix("2020-01-") for start, _value in found]

    assert starts("set_schedule", kind="steps") == ["01", "26"]  # the 50 days in halves
    assert starts("move_period", start="2020-01-26", to="2020-01-31") == ["01", "31"]
    assert starts("add_period") == ["01", "16", "31"]
    assert starts("remove_period", start="2020-01-31") == ["01", "16"]


def test_a_day_by_day_run_keeps_its_changes_until_they_are_removed_or_it_is_reset():
    visitor = Visitor()
    visitor.do("start_run")
    assert visitor.work.day == 0
    visitor.moves["day"] = 9
    visitor.slide("contact_rate", 0.5, day=4)
    visitor.slide("contact_rate", 0.2, day=8)
    changes = visitor.do("remove_change", knob="contact_rate", day=4).changes
    assert [(each.day, each.value) for each in changes] == [(8, 0.2)] and visitor.work.day == 9
    assert visitor.do("end_run").changes == changes and visitor.work.day is None
    assert visitor.do("reset_run").changes == () and visitor.work.day == 0


def test_hubeis_clinical_diagnoses_are_found_as_a_backlog_that_is_resized_and_removed():
    visitor = Visitor(HUBEI)
    (backlog,) = visitor.do("add_backlog").backlogs
    assert backlog.date == dt.date(2020, 2, 12)
    assert backlog.size == pytest.approx(13_332, rel=0.15)  # the bulletin's clinical diagnoses
    assert visitor.do("change_backlog", index=0, size=9000).backlogs[0].size == 9000
    assert visitor.do("change_backlog", index=0).backlogs == ()


def test_a_measure_is_added_named_dated_and_removed():
    visitor = Visitor()
    (added,) = visitor.do("add_measure", kind="lockdown").measures
    assert (added.key, added.effect, str(added.start)) == ("lockdown", 0.7, "2020-01-02")
    visitor.do("name_measure", key="lockdown", name=" Curfew ")
    visitor.do("date_measure", key="lockdown", edge="start", to="2020-01-10")
    (dated,) = visitor.do("date_measure", key="lockdown", edge="end", to="2020-01-20").measures
    assert (dated.label, str(dated.start), str(dated.end)) == ("Curfew", "2020-01-10", "2020-01-20")
    assert visitor.do("date_measure", key="lockdown", edge="end", to=None).measures[0].end is None
    assert visitor.do("remove_measure", key="lockdown") == preset_scenario(textbook.PRESET)


def test_a_fits_values_are_used_and_undo_brings_back_the_sliders():
    truth = {"contact_rate": 0.5, "recovery_rate": 0.2, "initial.e": 1e-4}
    scenario = outbreaks.seir_on(outbreaks.counts_of(truth, 120).round().tolist())
    visitor = Visitor(Workspace.from_scenario(scenario))
    visitor.slide("contact_rate", 0.7)
    visitor.results = {"fit": after_job("fit", visitor.work, {"own": True}).result}
    used = visitor.do("use_fit")
    assert {knob: used.knob(knob).value for knob in truth} == pytest.approx(truth, rel=0.05)
    assert visitor.work.can_undo and not visitor.work.is_what_if
    assert visitor.do("undo").parameters["contact_rate"] == 0.7 and not visitor.work.can_undo


def test_lines_fitted_to_hubeis_daily_rates_are_those_of_least_squares():
    counts = counted("hubei").eval("active = confirmed - recovered - deaths")
    rates = (counts["deaths"].diff() / counts["active"])["2020-02-07":"2020-02-15"]
    visitor = Visitor(HUBEI)
    peak_stage = visitor.do("fit_lines").parameters["death_rate"].periods[1]
    line = linregress(range(len(rates)), rates)
    assert (peak_stage.value, peak_stage.slope) == pytest.approx((line.intercept, line.slope))
    assert visitor.do("undo") == preset_scenario(HUBEI)


def test_comparison_scenarios_keep_the_values_that_they_were_added_with():
    visitor = Visitor()
    for name, rate in (("Low", 0.5), (" ", 0.8)):
        visitor.slide("contact_rate", rate)
        visitor.do("pin", name=name)
    rates = {each.name: each.on(None).parameters["contact_rate"] for each in visitor.work.pinned}
    assert rates == {"Low": 0.5, "2": 0.8}
    visitor.do("unpin", index=0)
    assert [each.name for each in visitor.work.pinned] == ["2"]


def test_a_model_is_copied_with_its_sliders_and_an_edit_is_undone():
    visitor = Visitor()
    visitor.slide("contact_rate", 0.5)
    copy = visitor.do("copy_model")
    assert copy.definition.is_custom and copy.parameters["contact_rate"] == 0.5
    draft = draft_of(visitor.work)
    cell = {"section": "flows", "row": draft.named("flows", "recovery").key, "field": "rate"}
    edit = {"token": draft.token, "serial": 1, "kind": "set", "text": "0.1 * i", **cell}
    assert visitor.do("edit_model", edits=[edit]).declaration.flows["recovery"].rate == "0.1 * i"
    assert visitor.do("undo") == copy


def test_a_model_file_opens_on_the_dates_in_hand():
    visitor, text = Visitor(), MODEL_FILE.read_text(encoding="utf-8")
    opened = visitor.do("open_model", text=text)
    assert opened.definition.compartments == tuple(tomllib.loads(text)["compartments"])
    assert (opened.start, opened.days) == (dt.date(2020, 1, 1), 50)
    assert visitor.do("undo") == preset_scenario(textbook.PRESET)


def test_saving_again_makes_a_version_and_a_copy_makes_an_item(monkeypatch, tmp_path):
    monkeypatch.setenv("SEIRLAB_HOME", str(tmp_path))
    visitor, versions = Visitor(), {}
    visitor.view = {"tab": "phase"}
    for action, name, rate in (("save", "A", 0.4), ("save", "A", 0.5), ("save_copy", "B", 0.6)):
        visitor.slide("contact_rate", rate)
        visitor.do(action, name=name)
        versions[rate] = visitor.work.version
    assert sorted(item.name for item in default_store().listing()) == ["A", "B"]
    for rate, version in versions.items():
        work, view, notice = open_saved(version)
        assert (work.scenario.parameters["contact_rate"], view) == (rate, {"tab": "phase"})
        assert ("a newer one" in notice) == (rate == 0.4)


def test_open_and_reset_work_even_from_a_slider_that_does_not():
    visitor = Visitor()
    visitor.slide("contact_rate", -1)
    assert visitor.do("reset") == preset_scenario(textbook.PRESET)
    visitor.slide("contact_rate", -1)
    assert periods(visitor.do("open", preset=NEW_YORK, tab="fit"), "contacts")[0][1] == 12.79
    assert visitor.view["tab"] == "fit"


def test_a_tour_is_joined_at_a_step_and_its_end_leaves_the_scenario():
    visitor = Visitor(HUBEI)
    shown = visitor.do("tour", tour="newcomer", step=2)
    assert (visitor.work.tour, visitor.work.step, shown.data) == ("newcomer", "2", None)
    assert visitor.do("end_tour") == shown and visitor.work.tour == ""


@pytest.mark.parametrize("same_preset", [True, False])
def test_a_papers_chart_keeps_the_sliders_only_on_its_own_preset(same_preset):
    chart = studies()["hubei-stages"].charts[0]
    preset = f"hubei-stages/{chart.preset}"
    visitor = Visitor(preset if same_preset else NEW_YORK)
    visitor.slide("run.days", 33)
    assert (visitor.do("chart", study="hubei-stages", chart=0).days == 33) == same_preset
    assert visitor.work.preset == preset and visitor.view.items() >= chart.view.items()


def test_another_model_is_started_on_the_same_counts_and_population():
    visitor = Visitor(HUBEI)
    counts = visitor.scenario.data.series
    started = visitor.do("model", kind="sir")
    assert (started.model, started.data.series) == ("sir", counts)
    assert started.parameters["population"] == pytest.approx(50_000_000)
    assert visitor.moves["autofit"] and visitor.view["tab"] == "fit"


def test_an_address_opens_its_preset_and_view():
    work, view, *_rest = follow(f"?preset={HUBEI}&tab=phase&x=E")
    assert (work.preset, view["tab"], view["x"]) == (HUBEI, "phase", "E")


def refusal(action, **arguments):
    """The notice that this gives a visitor, who must lose nothing by it."""
    visitor = Visitor(MEASURES)
    visitor.do("pin", name="Plan A")
    visitor.slide("contact_rate", 0.9)
    before = visitor.work
    visitor.send(action, **arguments)
    assert visitor.work == before and (visitor.view, visitor.undo) == ({}, None)
    return visitor.notice


def test_every_edit_has_its_arguments_listed_here():
    assert ARGUMENTS.keys() >= {*SCENARIO_EDITS, *WORKSPACE_EDITS}


@pytest.mark.parametrize(
    ("action", "name"), [(action, name) for action, names in ARGUMENTS.items() for name in names]
)
def test_a_missing_or_ill_typed_argument_is_named_and_nothing_is_lost(action, name):
    others = {key: value for key, value in ARGUMENTS[action].items() if key != name}
    assert refusal(action, **others) == f"{name} is missing."
    place = f"{name}.0" if isinstance(ARGUMENTS[action][name], list) else name
    assert refusal(action, **others, **{name: [1]}).startswith(f"{place} must be")


@pytest.mark.parametrize(
    ("action", "arguments", "said"),
    [
        ("add_mesure", {}, "Unknown action 'add_mesure'. Did you mean 'add_measure'?"),
        (None, {}, "action must be plain text"),
        ("set", {"values": {"contact_rat": 1}}, "Did you mean 'contact_rate'?"),
        ("set_capacity", {"output": "active", "size": -1}, "cannot be negative"),
        ("add_period", {"parameter": "contact_rate"}, "has no periods"),
        ("change_backlog", {"index": 0}, "no such backlog"),
        ("name_measure", {"key": "mask", "name": "x"}, "Unknown measure 'mask'"),
        ("use_fit", {}, "no fit to use"),
        ("fit_lines", {}, "needs counts"),
        ("undo", {}, "nothing to undo"),
        ("open", {"preset": "nowhere", "tab": "fit"}, "Unknown preset 'nowhere'"),
        ("chart", {"study": "hubei-stages", "chart": 99}, "no such chart"),
    ],
)
def test_an_action_that_cannot_be_done_says_why_and_nothing_is_lost(action, arguments, said):
    assert said in refusal(action, **arguments)
