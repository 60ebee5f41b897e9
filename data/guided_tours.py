"""The guided tours, read from `tours/*.toml`. `docs/analysts/scenario-files.md` is the format."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.value import Value

TOURS = Path(__file__).parent / "tours"


class Step(Value):
    """One stop of a tour: what to say, and the scenario and view to show."""

    say: str
    preset: str = ""  # in place of the tour's
    scenario: Mapping[str, Any] = {}  # laid over the tour's
    view: Mapping[str, Any] = {}


class Tour(Value):
    """A sequence of steps through a preset, for presenting."""

    format: Literal[1]
    order: int
    title: str
    preset: str
    scenario: Mapping[str, Any] = {}  # laid over the preset
    steps: tuple[Step, ...] = Field(min_length=1)

    def scenario_of(self, step: Step) -> Scenario:
        """The step's preset, with the tour's changes and then the step's applied."""
        scenario = preset_scenario(step.preset or self.preset)
        for changes in (self.scenario, step.scenario):
            tables = {
                name: {**getattr(scenario, name), **changes[name]}
                for name in ("parameters", "initial")
                if name in changes
            }
            scenario = scenario.replace(**{**changes, **tables})
        return scenario


@cache
def tours() -> dict[str, Tour]:
    """Every tour by its file's name, in the order in which they are listed."""
    found = {
        path.stem: Tour.parse(tomllib.loads(path.read_text(encoding="utf-8")))
        for path in TOURS.glob("*.toml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))
