import io
import json

import pandas as pd
import pytest
from plotly.graph_objects import Figure

from seirlab.components.tabs import tab_pane
from seirlab.data.presets import preset_names
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset

PRESET = "turning-points/one-case"


def drawn(preset=PRESET, **fields):
    return tab_pane(*open_preset(preset, {"tab": "curves", "chart": "chance", **fields}))


def sentence(pane):
    return "".join(pane.lead.children[0].children)


@pytest.mark.parametrize("preset", preset_names())
def test_every_preset_has_a_valid_chart_with_numbers_to_download(preset):
    pane = drawn(preset, runs=20, curve="new_cases", log=True)
    Figure(pane.figure)
    head, *rows = pane.rows()
    assert rows and len(set(head)) == len(head)
    assert sentence(pane) and "–" not in sentence(pane)


def test_the_preset_opens_on_the_probability_of_extinction():
    pane = tab_pane(*open_preset(PRESET, {}))
    assert "reaches 100 people" in sentence(pane) and "theory gives 50%" in sentence(pane)
    assert "Gillespie" in " ".join(pane.notes)


def test_new_draws_change_the_runs_and_not_the_deterministic_curve():
    first, second = (drawn(runs=50, redraws=count).figure["data"] for count in (0, 1))
    assert first[-1] == second[-1] and first[:-1] != second[:-1]


def test_one_click_turns_an_outbreak_under_way_into_one_case():
    work, view = open_preset("turning-points/textbook-sir", {"chart": "chance", "runs": 50})
    pane = tab_pane(work, view)
    assert "20,000 infected" in sentence(pane) and "dies out" not in sentence(pane)
    sent = json.loads(getattr(pane.lead.children[-1], "data-arguments"))
    assert sent == {"values": {"initial.i": 1e-6}}
    pane = tab_pane(edited(work, {"action": "set", **sent}), view)
    assert "theory gives 30%" in sentence(pane)


def test_the_command_prints_the_runs_that_the_chart_draws(seirlab):
    result = seirlab("simulate", PRESET, "--stochastic", "--runs", 30, "--seed", 4)
    rows = pd.read_csv(io.StringIO(result.out))
    assert list(rows) == ["run", "date", "s", "i", "r"] and len(rows) == 30 * 121
    assert "Seed 4" in result.err and "of 30 runs" in result.err
    traces = {trace["name"]: trace["y"] for trace in drawn(runs=20, redraws=4).figure["data"]}
    for run in range(1, 9):
        assert (1000 * rows["i"][rows["run"] == run]).tolist() == pytest.approx(
            traces[f"Run {run}"]
        )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--runs", 5], "need --stochastic"),
        (["--stochastic", "--runs", 0], "number of runs"),
        (["--stochastic", "--seed", -1], "seed"),
    ],
)
def test_the_command_names_a_bad_option(seirlab, options, cause):
    result = seirlab("simulate", PRESET, *options)
    assert result.code == 2 and cause in result.err and not result.out
