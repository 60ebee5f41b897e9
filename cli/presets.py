"""`seirlab presets` and `seirlab refit`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from seirlab.models.support.errors import InputError


def presets(
    name: Annotated[str | None, typer.Argument(help="Print this one as a scenario file.")] = None,
) -> None:
    """List the presets, or print one as a scenario file."""
    from seirlab.data.presets import find_preset, full_name, preset_names, preset_scenario
    from seirlab.data.scenario_files import SavedScenario, to_json

    if name:
        typer.echo(to_json(SavedScenario(scenario=preset_scenario(name), preset=full_name(name))))
        return
    for each in preset_names():
        study, preset = find_preset(each)
        typer.echo(f"{each:34}{study.title}. {preset.title}")


def refit(
    names: Annotated[
        list[str] | None, typer.Argument(help="The presets to fit. Default: every fitted preset.")
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help="Store the fitted values as the presets.")
    ] = False,
    file: Annotated[
        Path | None, typer.Option(help="Store the fitted values in this file instead.")
    ] = None,
) -> None:
    """Fit the bundled presets again, and print the values as JSON."""
    from seirlab.data import refits
    from seirlab.data.presets import FITTED, full_name

    chosen = [full_name(name) for name in names] if names else refits.fitted_presets()
    if unfitted := [name for name in chosen if name not in refits.fitted_presets()]:
        raise InputError(f"{unfitted[0]} has published values only; there is nothing to fit.")
    found = {}
    for name in chosen:
        typer.echo(f"Fitting {name}…", err=True)
        found[name] = refits.refit(name)
    typer.echo(json.dumps(found, indent=2))
    if write or file:
        try:
            refits.store_refits(found, file or FITTED)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot store the values in {file or FITTED}: {error}") from None
