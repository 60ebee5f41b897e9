"""Computes the fitted values that presets store, for `seirlab refit`."""

import json
from pathlib import Path

from seirlab.data.presets import preset_names, unfitted_scenario
from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.least_squares import fit_least_squares
from seirlab.models.fitting.problem import Problem

STARTS = 24


def fitted_presets() -> list[str]:
    """The names of the presets that declare a fit."""
    return [name for name in preset_names() if unfitted_scenario(name).fit]


def refit(name: str) -> dict[str, float]:
    """Fit a preset afresh, and return its fitted values to nine significant digits."""
    problem = Problem(unfitted_scenario(name))
    if problem.settings.method == "least-squares":
        values = problem.to_values(fit_least_squares(problem, STARTS).unit).tolist()
    else:
        values = [estimate.value for estimate in fit(problem.scenario).result.estimates]
    return {knob: float(f"{value:.9g}") for knob, value in zip(problem.names, values, strict=True)}


def store_refits(refits: dict[str, dict[str, float]], path: Path) -> None:
    """Update these presets in the file and keep the others."""
    stored = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    merged = stored | refits
    ordered = {name: merged[name] for name in fitted_presets() if name in merged}
    path.write_text(json.dumps(ordered, indent=2) + "\n", encoding="utf-8")
