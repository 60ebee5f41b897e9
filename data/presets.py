"""The studies and their presets, read from `studies/*.toml`."""

import datetime as dt
import json
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from seirlab.data.bundled import bundled_dataset
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

STUDIES = Path(__file__).parent / "studies"
FITTED = STUDIES / "fitted.json"
DEFAULT_PRESET = "wuhan-masks/refit"


class Preset(Value):
    title: str
    note: str
    scenario: Mapping[str, Any] = {}  # laid over the study's
    view: Mapping[str, Any] = {}  # how Explore first shows it


class Chart(Value):
    """A chart that the paper shows, as a view in Explore."""

    title: str
    preset: str
    view: Mapping[str, Any]


class Study(Value):
    """Without a citation it is a set of starting points, and no paper with claims to check."""

    order: int
    title: str
    summary: str
    citation: str = ""
    aliases: Mapping[str, str] = {}
    scenario: Mapping[str, Any]
    view: Mapping[str, Any] = {}
    presets: Mapping[str, Preset]
    charts: tuple[Chart, ...] = ()


@cache
def studies() -> dict[str, Study]:
    found = {
        path.stem: Study.parse(tomllib.loads(path.read_text(encoding="utf-8")))
        for path in STUDIES.glob("*.toml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def papers() -> dict[str, Study]:
    return {name: study for name, study in studies().items() if study.citation}


def preset_names() -> list[str]:
    return [f"{name}/{preset}" for name, study in studies().items() for preset in study.presets]


def full_name(name: str) -> str:
    """`study/preset` for a preset or an alias of one. A study alone means its refit or first."""
    study, _slash, preset = name.partition("/")
    if study in studies():
        preset = preset or ("refit" if study in papers() else next(iter(studies()[study].presets)))
        preset = studies()[study].aliases.get(preset, preset)
        if preset in studies()[study].presets:
            return f"{study}/{preset}"
    raise unknown(_("preset"), name, preset_names())


def find_preset(name: str) -> tuple[Study, Preset]:
    study, preset = full_name(name).split("/")
    return studies()[study], studies()[study].presets[preset]


def today() -> dt.date:
    return dt.date.today()


def unfitted_scenario(name: str) -> Scenario:
    """A preset as its study file has it, before any stored fit."""
    return _unfitted_on(name, today())


def preset_scenario(name: str) -> Scenario:
    return _preset_on(name, today())


@lru_cache(maxsize=64)
def _unfitted_on(name: str, date: dt.date) -> Scenario:
    study, preset = find_preset(name)
    content = {**study.scenario, **preset.scenario}
    for table in ("parameters", "initial"):
        content[table] = study.scenario.get(table, {}) | preset.scenario.get(table, {})
    content["data"] = bundled_dataset(content["data"]) if content.get("data") else None
    content["start"] = date if content["start"] == "today" else content["start"]
    return Scenario.parse(content)


@lru_cache(maxsize=64)
def _preset_on(name: str, date: dt.date) -> Scenario:
    scenario = _unfitted_on(name, date)
    if scenario.fit is None:
        return scenario
    stored = json.loads(FITTED.read_text(encoding="utf-8"))
    return with_values(scenario, stored[full_name(name)])
