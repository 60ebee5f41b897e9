"""`seirlab report`."""

from pathlib import Path
from typing import Annotated

import typer

from seirlab.cli.console import Console, ScenarioArgument
from seirlab.models.support.text import ENGLISH, LANGUAGES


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
    from seirlab.workflows.opening import open_named
    from seirlab.workflows.report.writing import write_report

    write_report(open_named(scenario), out, language, briefing_html, Console(), Path(scenario))
