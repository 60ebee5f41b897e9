"""`seirlab report`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from seirlab.cli.console import BandsOption, Console, CountryOption, GroupsOption, ScenarioArgument
from seirlab.models.support.text import ENGLISH, LANGUAGES


def report(
    scenario: ScenarioArgument,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="The file to write: .html, .docx, or .xlsx for the workbook."
        ),
    ],
    language: Annotated[
        str, typer.Option(metavar="|".join(LANGUAGES), help="The language of the file.")
    ] = ENGLISH,
    interactive: Annotated[
        bool, typer.Option("--interactive", help="HTML charts that zoom. They need JavaScript.")
    ] = False,
    groups: GroupsOption = None,
    country: CountryOption = None,
    bands: BandsOption = None,
) -> None:
    """Write the briefing as HTML or for Word, or the inputs, data and results as a workbook."""
    from seirlab.components.reports.briefing import briefing_file
    from seirlab.workflows.group_options import GroupOptions
    from seirlab.workflows.opening import open_named
    from seirlab.workflows.report.writing import write_report

    draw = partial(briefing_file, interactive=interactive)
    grouping = GroupOptions(groups, country, bands)
    grouping.protect(out)
    opened = grouping.opened(open_named(scenario), Console())
    write_report(opened, out, language, draw, Console(), Path(scenario))
