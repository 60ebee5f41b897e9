import pytest

from seirlab.data.scenario_files import from_json, to_json
from seirlab.models.support.errors import InputError
from seirlab.workflows.actions import edited
from seirlab.workflows.compare.request import CompareOptions, ComparisonRequest
from seirlab.workflows.opening import open_preset, open_scenario_file
from seirlab.workflows.saving import as_scenario_file
from tests.components.views import planned


def test_variations_follow_the_scenario_and_go_with_their_measure():
    work, view = planned(
        "turning-points/textbook-sir", compare="later:lockdown,without:vaccination"
    )
    own, later, without = ComparisonRequest(work, CompareOptions.parse(view)).compared
    assert (later.scenario.measures[0].start - own.scenario.measures[0].start).days == 7
    assert (
        without.name == "Without Vaccination"
        and ComparisonRequest(work, CompareOptions.parse(view)).reference == 2
    )
    work = edited(work, {"action": "remove_measure", "key": "lockdown"})
    assert len(ComparisonRequest(work, CompareOptions.parse(view)).compared) == 2


def test_comparison_scenarios_are_limited_and_are_saved_with_the_workspace():
    work, view = planned("hubei-stages/refit")
    for name in "abcde":
        work = edited(work, {"action": "pin", "name": name})
    with pytest.raises(InputError, match="Up to 6"):
        edited(work, {"action": "pin", "name": "f"})
    again, view = open_scenario_file(from_json(to_json(as_scenario_file(work, view))), "x")
    rows = ComparisonRequest(again, CompareOptions.parse(view)).alternatives
    assert [row.name for row in rows[1:]] == list("abcde") and rows[3].scenario == work.scenario


def test_wuhan_without_masks_infects_most_of_the_city():
    work, view = open_preset("wuhan-masks/refit", {"compare": "set:mask_efficacy=0:Without masks"})
    own, without = ComparisonRequest(work, CompareOptions.parse(view)).compared
    assert without.name == "Without masks" and own.averted["cases"].value > 8e6
