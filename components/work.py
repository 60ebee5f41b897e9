"""The work in hand. The browser holds it and sends it with each request."""

import hashlib
from dataclasses import dataclass
from typing import Any, Self

from pydantic import Field

from data.presets import full_name, preset_scenario
from models.core.edits import with_change
from models.core.scenario import MAX_HORIZON, Scenario
from models.core.value import Value

HORIZON = "run.days"  # the one slider that is not a knob of the scenario


def fingerprint(scenario: Scenario) -> str:
    """Equal for scenarios that give the same run."""
    fields = {"model", "method", "start", "counted_at", "parameters", "initial", "changes"}
    return hashlib.sha256(scenario.model_dump_json(include=fields).encode()).hexdigest()[:16]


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
    fitted: str = ""  # the fingerprint of the values that a fit gave
    can_undo: bool = False
    result: Any = None  # what a job found for the visible tab, as the browser sent it

    @classmethod
    def from_preset(cls, name: str) -> Self:
        return cls(full_name(name), preset_scenario(name))

    @classmethod
    def from_browser(cls, base: dict[str, Any], moves: Any, result: Any = None) -> Self:
        scenario, moved = Scenario.parse(base.get("scenario")), Moves.parse(moves)
        for knob, value, day in moved.edits:
            if knob == HORIZON:
                scenario = scenario.replace(days=value)
            else:
                scenario = with_change(scenario, day, knob, value)
        cursor = None if moved.day is None else min(moved.day, scenario.days)
        preset = full_name(str(base.get("preset")))
        own = result if isinstance(result, dict) and result.get("preset") == preset else None
        return cls(
            preset, scenario, cursor, str(base.get("fitted", "")), bool(base.get("undo")), own
        )

    def to_browser(self, revision: str) -> tuple[dict[str, Any], dict[str, Any]]:
        base = {"preset": self.preset, "scenario": self.scenario.model_dump(mode="json")}
        moves = Moves(day=self.day, revision=revision).model_dump(mode="json")
        return base | {"fitted": self.fitted, "undo": self.can_undo}, moves

    @property
    def original(self) -> Scenario:
        """What the ghost shows, and what a reset returns to."""
        return preset_scenario(self.preset)

    @property
    def is_changed(self) -> bool:
        return fingerprint(self.scenario) != fingerprint(self.original)

    @property
    def is_what_if(self) -> bool:
        return self.is_changed and fingerprint(self.scenario) != self.fitted
