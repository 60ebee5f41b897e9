import re

import pytest
from plotly.io.json import to_json_plotly

from seirlab.components.panel.sliders import panel
from seirlab.data.presets import preset_names, preset_scenario
from seirlab.workflows.workspace import Workspace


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
