"""What the dashboard's buttons do to groups and to the measures that are aimed at them."""

import base64
import json

import numpy as np
import pytest

from seirlab.data.presets import preset_scenario
from seirlab.data.spreadsheets import to_csv
from seirlab.models.analysis.reproduction import basic_reproduction_number
from seirlab.models.planning.differences import differences, measure_dates, measure_size
from seirlab.models.scenario.plan import plan_for
from seirlab.workflows.actions import Held, act
from seirlab.workflows.fit.fitting import start_on
from seirlab.workflows.groups.checks import group_warnings
from seirlab.workflows.groups.sources import groups_rows
from seirlab.workflows.groups.summary import group_columns, is_illustrative, source_sentence
from seirlab.workflows.report.briefing import briefing
from seirlab.workflows.report.content import ReportContent, ReportOptions
from seirlab.workflows.workspace import Workspace

HOSPITAL = Workspace.from_preset("hospital-planning/covid-19")
THREE = {"action": "age_groups", "bands": "3"}
TABLE = "group,population,town,farm\ntown,300,8,1\nfarm,100,3,2"
TARGETED = [{"action": "add_measure", "kind": kind} for kind in ("school", "shielding", "priority")]


def after(work, *actions):
    """The last update, with the work going through the browser between the actions."""
    undo = None
    for action in actions:
        base, moves = json.loads(json.dumps(work.to_browser("")))
        update = act(action, Held(base=base, moves=moves, undo=undo), {})
        work, undo = update.work, update.undo or undo
    return update


def cell(row, column, value, setting=""):
    edit = {"row": row, "column": column, "value": value, "setting": setting}
    return {"action": "edit_groups", "cells": [edit]}


def test_groups_come_and_go_and_leave_the_scenario_as_it_was():
    assert after(HOSPITAL, THREE).work.is_changed
    update = after(HOSPITAL, THREE, *TARGETED, {"action": "remove_groups"})
    assert update.work.scenario == HOSPITAL.scenario
    assert "Closing schools, Shielding a group, Vaccination by priority" in update.notes[0]


def test_undo_brings_back_the_groups_with_their_measures():
    before = after(HOSPITAL, THREE, *TARGETED).work
    assert (
        after(before, {"action": "remove_groups"}, {"action": "undo"}).work.scenario
        == before.scenario
    )


def test_measures_follow_their_ages_into_other_bands():
    five = {"action": "age_groups", "bands": "3", "ages": "0, 5, 20, 60, 70"}
    update = after(HOSPITAL, THREE, *TARGETED, five)
    school, shielding, priority = update.work.scenario.measures
    assert (school.setting, shielding.groups) == ("school", ("60-69", "70+"))
    assert priority.groups == ("70+", "60-69", "20-59", "5-19", "0-4")
    assert update.notes[-1].endswith("Shielding a group, Vaccination by priority.")


def test_a_table_of_other_groups_keeps_only_the_measures_for_everyone():
    masks, pasted = (
        {"action": "add_measure", "kind": "masks"},
        {"action": "paste_groups", "text": TABLE},
    )
    scenario = after(HOSPITAL, THREE, *TARGETED, masks, pasted).work.scenario
    assert [measure.key for measure in scenario.measures] == ["masks"]
    assert scenario.groups.contacts == {"all": ((8, 1), (3, 2))}


def test_the_download_opens_as_the_same_groups():
    scenario = after(HOSPITAL, THREE, cell("65+", "susceptibility", 2)).work.scenario
    content = base64.b64encode(to_csv(groups_rows(scenario)).encode()).decode()
    opened = after(HOSPITAL, {"action": "open_groups", "name": "a.csv", "content": content})
    assert groups_rows(opened.work.scenario) == groups_rows(scenario)


def test_a_cell_of_all_settings_is_shared_among_them_in_proportion():
    work = after(HOSPITAL, THREE).work
    before = work.scenario.groups
    scenario = after(work, cell("0-19", "20-64", 10 * before.matrix[0, 1], "all")).work.scenario
    for setting, rows in before.contacts.items():
        expected = np.array(rows) * [[1, 10, 1], [1, 1, 1], [1, 1, 1]]
        assert np.array(scenario.groups.contacts[setting]) == pytest.approx(expected)
    assert is_illustrative(scenario) and "edited" in source_sentence(scenario)
    assert group_warnings(scenario.groups)
    mended = after(work.replace(scenario=scenario), {"action": "make_reciprocal"}).work
    totals = mended.scenario.groups.shares[:, None] * mended.scenario.groups.matrix
    assert totals == pytest.approx(totals.T)


def test_one_groups_value_leaves_the_others_and_the_reproduction_number():
    work = Workspace.from_preset("turning-points/textbook-sir")
    vary = {"action": "vary_by_group", "parameter": "recovery_rate"}
    scenario = after(work, THREE, vary, cell("65+", "recovery_rate", 0.01)).work.scenario
    usual = work.scenario.parameters["recovery_rate"]
    assert group_columns(scenario)["recovery_rate"][1] == pytest.approx((usual, usual, 0.01))
    mean = scenario.groups.shares @ (usual, usual, 0.01)
    rate = scenario.parameters["contact_rate"]
    assert scenario.parameters["recovery_rate"] == pytest.approx(mean)
    assert basic_reproduction_number(plan_for(scenario)) == pytest.approx(rate / mean)


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (cell("0-19", "65+", -1, "home"), "The contacts of '0-19' with '65+' cannot be -1"),
        (cell("0-19", "population", 0), "The population of '0-19' must be above 0"),
        (cell("65+", "hospital_percent", 101), "cannot be 101 in '65+'"),
        (cell("65+", "susceptibility", -1), "cannot be negative"),
        (cell("nobody", "population", 1), "nobody"),
        ({"action": "vary_by_group", "parameter": "population"}, "population"),
        ({"action": "open_groups", "name": "a", "content": "é"}, "did not arrive whole"),
        ({"action": "paste_groups", "text": TABLE.replace("8", "x")}, "column 'town'"),
    ],
)
def test_a_bad_number_is_refused_with_its_place(action, reason):
    work = after(HOSPITAL, THREE).work
    update = after(work, action)
    assert reason in update.notice and update.work.scenario == work.scenario


def test_groups_outlast_a_change_of_model_or_disease():
    data = preset_scenario("turning-points/seir").data.replace(population=11_000_000)
    work = after(start_on(data)[0], THREE, cell("65+", "susceptibility", 2)).work
    for action in ({"action": "model", "kind": "sir"}, {"action": "disease", "name": "influenza"}):
        changed = after(work, action, {"action": "reset"}).work.scenario
        assert changed.groups == work.scenario.groups and changed != work.scenario


def test_targeted_measures_are_described_as_such():
    scenario = after(HOSPITAL, THREE, *TARGETED).work.scenario
    assert [*map(measure_size, scenario.measures)] == [
        "contacts at school −100%",
        "contacts of and with 65+: −50%",
        "up to 50% of the susceptible protected, in this order: 65+, 20-64, 0-19",
    ]
    assert measure_dates(scenario.measures[2]).endswith(", 2,500 doses a day")  # 0.5% of 500,000
    assert "With 3 groups" in differences(HOSPITAL.scenario, scenario)


def test_the_briefing_says_what_the_groups_rest_on():
    work = after(HOSPITAL.replace(scenario=HOSPITAL.scenario.replace(capacity={})), THREE).work
    sections = {
        s.title: str(s.blocks) for s in briefing(ReportContent(work, ReportOptions())).sections
    }
    assert "describe no real place" in sections["Finding"] and "65+" in sections["By group"]
    assert sections["Assumptions"].count("mean over these ages") == 3
