"""The work in hand. The browser holds it and sends it with each request."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import Field

from data.presets import full_name, preset_scenario
from models.core.edits import with_change
from models.core.scenario import MAX_HORIZON, Scenario
from models.core.value import Value

HORIZON = "run.days"  # the one slider that is not a knob of the scenario


class Moves(Value):
    """What has happened in the browser since the server last sent a scenario."""

    # (knob, value, day of the day-by-day run or 0), oldest first
    edits: tuple[tuple[str, float, int], ...] = Field(default=(), max_length=500)
    day: int | None = Field(default=None, ge=0, le=MAX_HORIZON)
    revision: str = ""  # the panel that these were made on
    serial: float = 0


@dataclass(frozen=True)
class Work:
    preset: str
    scenario: Scenario
    day: int | None = None  # how far the day-by-day run has come, if one is on

    @classmethod
    def from_preset(cls, name: str) -> Self:
        return cls(full_name(name), preset_scenario(name))

    @classmethod
    def from_browser(cls, base: dict[str, Any], moves: Any) -> Self:
        scenario, moved = Scenario.parse(base.get("scenario")), Moves.parse(moves)
        for knob, value, day in moved.edits:
            if knob == HORIZON:
                scenario = scenario.replace(days=value)
            else:
                scenario = with_change(scenario, day, knob, value)
        cursor = None if moved.day is None else min(moved.day, scenario.days)
        return cls(full_name(str(base.get("preset"))), scenario, cursor)

    def to_browser(self, revision: str) -> tuple[dict[str, Any], dict[str, Any]]:
        base = {"preset": self.preset, "scenario": self.scenario.model_dump(mode="json")}
        return base, Moves(day=self.day, revision=revision).model_dump(mode="json")

    @property
    def original(self) -> Scenario:
        """What the ghost shows, and what a reset returns to."""
        return preset_scenario(self.preset)

    @property
    def is_changed(self) -> bool:
        return dict(self.scenario, days=0) != dict(self.original, days=0)
