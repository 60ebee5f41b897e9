from pathlib import Path

from seirlab.data.scenario_files import from_json
from seirlab.workflows.compare.request import CompareOptions, ComparisonRequest
from seirlab.workflows.opening import open_scenario_file


def test_the_sample_file_with_measures_opens_whole():
    sample = Path(__file__).parents[1] / "samples/scenario-format-1-measures.json"
    work, view = open_scenario_file(from_json(sample.read_bytes()), "x")
    own, pinned, later = ComparisonRequest(work, CompareOptions.parse(view)).alternatives
    assert [m.strength for m in own.scenario.measures] == [0.5, 0.5] and own.scenario.capacity == {
        "active": 5000
    }
    assert (pinned.name, pinned.scenario.measures[0].strength) == ("Plan A", 1)
    assert later.name == "Lockdown a week later"
