import json
from pathlib import Path

import pytest

from seirlab.data.presets import preset_names, preset_scenario
from seirlab.data.scenario_files import SavedScenario, from_json, open_scenario, to_json
from seirlab.models.analysis.generation import generation_days
from seirlab.models.solvers.solve import solve
from seirlab.models.support.errors import InputError

SAMPLE = Path(__file__).parents[1] / "samples" / "scenario-format-1.json"


@pytest.mark.parametrize("preset", preset_names())
def test_a_scenario_survives_its_file(preset):
    scenario = preset_scenario(preset)
    assert from_json(to_json(SavedScenario(scenario=scenario))).scenario == scenario


def test_a_file_of_format_1_opens_whole_and_gives_the_same_numbers():
    scenario = open_scenario(str(SAMPLE))
    stored, reread = (
        json.loads(SAMPLE.read_bytes()),
        json.loads(to_json(SavedScenario(scenario=scenario))),
    )

    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    assert holds(reread, stored)
    assert (
        round(solve(scenario).state("I")[22]) == 56940
    )  # Hubei's peak, before the sample's change


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"date,cases", "not a JSON file"),
        (b"[1]", "not a scenario file"),
        (b'{"format": 2, "model": "sir"}', "has format 2.*Upgrade"),
        (b'{"format": 1, "model": "../sir"}', "Unknown model"),
        (b'{"format": 1, "model": "sir", "start": "2020-01-01"}', "days is missing."),
        (b"[" * 100_000, "not a JSON file"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        from_json(content)


def test_a_file_with_a_disease_keeps_its_figures_and_stage_shapes():
    scenario = open_scenario(str(SAMPLE.with_name("scenario-format-1-disease.json")))
    assert scenario.disease["generation_days"] == 11.7
    assert generation_days(solve(scenario), 0) == pytest.approx(11.7, abs=0.01)
