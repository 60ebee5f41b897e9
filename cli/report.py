"""`seirlab report`."""

from pathlib import Path
from typing import Annotated

import typer

from seirlab.cli.simulate import ScenarioArgument
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import ENGLISH, LANGUAGES, using_language
from seirlab.workflows.opening import open_named
from seirlab.workflows.report.content import ReportOptions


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
    from seirlab.components.reports.briefing import briefing_html
    from seirlab.workflows.report.content import ReportContent
    from seirlab.workflows.report.finding import finding
    from seirlab.workflows.report.workbook import workbook

    if language not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    work, view = open_named(scenario)
    if not work.is_preset and out.exists() and out.samefile(scenario):
        raise InputError(f"{out} is the scenario file; choose another name for --out.")
    content = ReportContent(work, ReportOptions.or_defaults(view))
    with using_language(language):  # a subject keeps its words, so each language has its own
        shown = content if language == ENGLISH else ReportContent(work, content.options)
        written = (workbook if out.suffix.lower() == ".xlsx" else briefing_html)(shown)
    try:
        out.write_bytes(written)
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}.") from None
    for doubt in finding(content).doubts:
        typer.echo(f"Warning: {doubt}", err=True)
