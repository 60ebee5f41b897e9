"""The studies and their presets, read from `studies/*.toml`."""

import datetime as dt
import json
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from seirlab.data.bundled import bundled_dataset
from seirlab.data.disease_library import find_disease
from seirlab.models.scenario.age_bands import band_names, bands_from, illustrative_ages, rebinned
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.severity import with_severity
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Value

STUDIES = Path(__file__).parent / "studies"
FITTED = STUDIES / "fitted.json"
DEFAULT_PRESET = "wuhan-masks/refit"  # of a link that names a view and no preset
FIRST_PRESET = "hubei-stages/refit"  # of the bare address: a fit that earns no warning


class Preset(Value):
    """A named variant of a study's scenario."""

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
    """A paper and its presets or, without a citation, just a group of starting points."""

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
    """Every study by its file's name, in the order in which they are listed."""
    found = {
        path.stem: Study.parse(tomllib.loads(path.read_text(encoding="utf-8")))
        for path in STUDIES.glob("*.toml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def papers() -> dict[str, Study]:
    """The studies that have a citation, and so have claims to check."""
    return {name: study for name, study in studies().items() if study.citation}


def preset_names() -> list[str]:
    """Every preset, as `study/preset`."""
    return [f"{name}/{preset}" for name, study in studies().items() for preset in study.presets]


def full_name(name: str) -> str:
    """Resolve a name or alias to `study/preset`. A study alone means its refit or first preset."""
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
    """The date on which presets with `start = "today"` begin."""
    return dt.date.today()


def unfitted_scenario(name: str) -> Scenario:
    """A preset as its study file has it, before any stored fit."""
    return _unfitted_on(name, today())


def preset_scenario(name: str) -> Scenario:
    """A preset's scenario, with its stored fitted values if it has a fit."""
    return _preset_on(name, today())


@lru_cache(maxsize=64)
def _unfitted_on(name: str, date: dt.date) -> Scenario:
    study, preset = find_preset(name)
    content = {**study.scenario, **preset.scenario}
    for table in ("parameters", "initial"):
        content[table] = study.scenario.get(table, {}) | preset.scenario.get(table, {})
    content["data"] = bundled_dataset(content["data"]) if content.get("data") else None
    content["disease"] = find_disease(content["disease"]) if content.get("disease") else None
    content["start"] = date if content["start"] == "today" else content["start"]
    content["measures"] = [_dated(each, content["start"]) for each in content.get("measures", ())]
    if starts := content.pop("age_bands", None):
        people = content["parameters"]["population"]
        content["groups"] = rebinned(
            illustrative_ages(people), band_names(starts), bands_from(starts)
        )
    return with_severity(Scenario.parse(content))


def _dated(measure: Mapping[str, Any], first: dt.date) -> Mapping[str, Any]:
    """In a preset that starts today, a measure starts on a day of the run."""
    start = measure["start"]
    return {**measure, "start": first + dt.timedelta(start)} if isinstance(start, int) else measure


@lru_cache(maxsize=64)
def _preset_on(name: str, date: dt.date) -> Scenario:
    scenario = _unfitted_on(name, date)
    if scenario.fit is None:
        return scenario
    stored = json.loads(FITTED.read_text(encoding="utf-8"))
    return with_values(scenario, stored[full_name(name)])
