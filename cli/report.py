"""`seirlab report`."""

from pathlib import Path
from typing import Annotated

import typer

from seirlab.cli.simulate import ScenarioArgument
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import ENGLISH, LANGUAGES, using_language


def report(
    scenario: ScenarioArgument,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A name ending in .xlsx gives the workbook.")
    ],
    language: Annotated[
        str, typer.Option(metavar="|".join(LANGUAGES), help="The language of the file.")
    ] = ENGLISH,
) -> None:
    """Write the briefing as one HTML file, or the inputs, data and results as a workbook."""
    from seirlab.components.actions import opened
    from seirlab.components.briefing.finding import finding
    from seirlab.components.briefing.page import briefing
    from seirlab.components.briefing.subject import ReportContent
    from seirlab.components.briefing.workbook import workbook
    from seirlab.components.keeping import opened_kept
    from seirlab.data.scenario_files import open_file

    if language not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    kept = open_file(scenario)
    if kept and out.exists() and out.samefile(scenario):
        raise InputError(f"{out} is the scenario file; choose another name for --out.")
    work, view = opened_kept(kept, "file") if kept else opened(scenario, {})
    content = ReportContent(work, view)
    with using_language(language):  # a subject keeps its words, so each language has its own
        shown = content if language == ENGLISH else ReportContent(work, view)
        written = (workbook if out.suffix.lower() == ".xlsx" else briefing)(shown)
    try:
        out.write_bytes(written)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}.") from None
    for doubt in finding(content).doubts:
        typer.echo(f"Warning: {doubt}", err=True)
