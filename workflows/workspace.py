"""The visitor's workspace. The browser holds it and sends it with each request."""

import dataclasses
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from pydantic import ConfigDict, Field

from seirlab.data.presets import find_preset, full_name, preset_scenario
from seirlab.data.scenario_files import ComparisonScenario, TableReference
from seirlab.data.spreadsheets import file_name
from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.comparison import MAX_COMPARED
from seirlab.models.scenario.edits import with_change
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.support.text import LANGUAGES, _, language
from seirlab.models.support.value import Value
from seirlab.workflows.options import View

OWN = "own/"
Found = TypeVar("Found", bound=Value)
HORIZON = "run.days"  # the one slider that is not a knob of the scenario


def fingerprint(scenario: Scenario) -> str:
    """Equal for scenarios that give the same run."""
    values = ("disease", "parameters", "initial", "changes", "measures", "groups")
    return scenario.digest("model", "declaration", "method", "start", "counted_at", *values)


class SliderChanges(Value):
    """What has happened in the browser since the server last sent a scenario."""

    # (knob, value, day of the day-by-day run or 0), oldest first
    edits: tuple[tuple[str, float, int], ...] = Field(default=(), max_length=500)
    day: int | None = Field(default=None, ge=0, le=MAX_HORIZON)
    revision: str = ""  # the panel that these were made on
    serial: float = 0
    autofit: bool = False


class _Base(Value):
    """The shape of what the browser holds, as far as the parsing of its parts relies on it."""

    model_config = ConfigDict(extra="ignore")
    origin: Mapping[str, Any] = Field(default_factory=dict)
    pinned: tuple[Any, ...] = ()
    doubts: tuple[str, ...] = ()
    table: TableReference | None = None


_REMEMBERED = ("fitted", "name", "version", "saved_as", "grew_from", "tour", "step")


@dataclass(frozen=True)
class Workspace:
    """A scenario, where it came from, and what has been found for it."""

    preset: str  # or, for work that is no preset, `OWN` and a token
    scenario: Scenario
    day: int | None = None  # how far the day-by-day run has come, if one is on
    fitted: str = ""  # the fingerprint of the values that a fit gave
    doubts: tuple[str, ...] = ()  # what the headline must say about those values, by language
    can_undo: bool = False
    result: Any = None  # what a job found for the visible tab, as the browser sent it
    origin: Scenario | None = None  # what stands in for the preset, if there is none
    grew_from: str = ""  # the preset that saved work once was
    name: str = ""
    version: str = ""  # the saved version that this is, or grew from
    saved_as: str = ""  # that version's digest
    tour: str = ""
    step: str = ""
    pinned: tuple[ComparisonScenario, ...] = ()  # kept for comparison
    table: TableReference | None = None  # where its counts came from, if that has other regions
    model_draft: Any = None  # what the model editor holds, as the browser sent it
    autofit: bool = False  # the browser is to fit it and use the values, unasked

    @classmethod
    def from_preset(cls, name: str) -> Self:
        return cls(full_name(name), preset_scenario(name))

    @classmethod
    def from_scenario(cls, scenario: Scenario, token: str = "", **fields: Any) -> Self:
        """Work that is no preset, and so is its own origin. Results of jobs go by its token."""
        return cls(f"{OWN}{token or uuid.uuid4().hex}", scenario, origin=scenario, **fields)

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @classmethod
    def from_browser(cls, base: Any, moves: Any, result: Any = None) -> Self:
        """The workspace that `to_browser` gave, with the slider changes since then applied."""
        table = _Base.parse(base).table
        scenario, sliders = Scenario.parse(base.get("scenario")), SliderChanges.parse(moves)
        preset, origin = str(base.get("preset")), None
        if preset.startswith(OWN):
            origin = Scenario.parse(base.get("origin", {}) | {"data": scenario.data})
        for knob, value, day in sliders.edits:
            if knob == HORIZON:
                scenario = scenario.replace(days=value)
            else:
                scenario = with_change(scenario, day, knob, value)
        remembered: dict[str, Any] = {field: str(base.get(field, "")) for field in _REMEMBERED}
        return cls(
            preset if origin else full_name(preset),
            scenario,
            day=None if sliders.day is None else min(sliders.day, scenario.days),
            can_undo=bool(base.get("undo")),
            result=result if isinstance(result, dict) and result.get("preset") == preset else None,
            origin=origin,
            table=table,
            model_draft=base.get("model_draft"),
            pinned=tuple(map(ComparisonScenario.parse, base.get("pinned", ())[: MAX_COMPARED - 1])),
            doubts=tuple(map(str, base.get("doubts", ()))),
            **remembered,
        )

    def to_browser(self, revision: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """Plain data for the browser: the base, and slider changes that are still empty."""
        base: dict[str, Any] = {"preset": self.preset}
        base["scenario"] = self.scenario.model_dump(mode="json")
        base |= {field: getattr(self, field) for field in _REMEMBERED}
        base["doubts"] = list(self.doubts)
        base["pinned"] = [pin.model_dump(mode="json") for pin in self.pinned]
        base["table"] = self.table and self.table.model_dump(mode="json")
        base["model_draft"] = self.model_draft
        if self.origin:
            base["origin"] = self.origin.model_dump(mode="json", exclude={"data"})
        moves = SliderChanges(day=self.day, revision=revision, autofit=self.autofit)
        return base | {"undo": self.can_undo}, moves.model_dump(mode="json")

    @property
    def doubt(self) -> str:
        """It holds for whatever is built on the fit, until a reset to a preset's own values."""
        if self.doubts and self.is_preset and not self.is_changed:
            return ""
        return dict(zip(LANGUAGES, self.doubts, strict=False)).get(language.get(), "")

    @property
    def is_preset(self) -> bool:
        return self.origin is None

    @property
    def original(self) -> Scenario:
        """What the ghost shows, and what a reset returns to."""
        return self.origin or preset_scenario(self.preset)

    @property
    def source_preset(self) -> str:
        """The preset that this is or grew from; empty if there is none."""
        return self.preset if self.is_preset else self.grew_from

    @property
    def title(self) -> str:
        if self.name or not self.is_preset:
            return self.name
        study, preset = find_preset(self.preset)
        return _("{study}, {preset}").format(study=_(study.title), preset=_(preset.title))

    @property
    def file_stem(self) -> str:
        return file_name(self.name or self.preset)

    @property
    def is_changed(self) -> bool:
        return fingerprint(self.scenario) != fingerprint(self.original)

    @property
    def is_what_if(self) -> bool:
        """Whether the values are neither the original ones nor those of the fit in use."""
        return self.is_changed and fingerprint(self.scenario) != self.fitted

    def found(self, kind: type[Found]) -> Found | None:
        """What the job behind `result` found, unless it failed."""
        if self.result is None or "error" in self.result:
            return None
        return kind.parse(self.result.get("found"))

    def fit_in_use(self) -> Fitted | None:
        """The fit whose values were taken, whatever has been changed or added since."""
        fitted = self.found(Fitted) if self.result and self.result.get("kind") == "fit" else None
        return fitted if fitted and fingerprint(fitted.scenario) == self.fitted else None


Opened = tuple[Workspace, View]
