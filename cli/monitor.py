"""`seirlab monitor`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from seirlab.cli.console import Console, DiseaseOption, option, print_csv
from seirlab.cli.reading_options import FileArgument, takes_counts
from seirlab.models.support.text import ENGLISH, LANGUAGES

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def monitor(
    reading: "ReadOptions",
    file: FileArgument,
    cutoff: Annotated[
        str | None, option("DATE", "Ignore what was reported after this day.")
    ] = None,
    disease: DiseaseOption = None,
    series: Annotated[
        str | None, option("confirmed|admissions|deaths|level|…", "The series to monitor.")
    ] = None,
    population: Annotated[
        float | None, option("N", "The population of any region for which the file gives none.")
    ] = None,
    out: Annotated[
        Path | None, option("FILE.html|.docx", "Write the bulletin too, as a page or for Word.")
    ] = None,
    language: Annotated[str, option("|".join(LANGUAGES), "The bulletin's language.")] = ENGLISH,
) -> None:
    """Print each region's latest count, trend, Rt, signal and forecast as CSV.

    There is a row for each region and disease. What needs attention comes first.
    """
    from seirlab.workflows.monitor.monitoring import MonitorOptions, monitor_source
    from seirlab.workflows.monitor.summary import headline, monitor_rows
    from seirlab.workflows.monitor.writing import check_bulletin, write_bulletin
    from seirlab.workflows.read import loaded

    options = MonitorOptions.parse({"cutoff": cutoff, "series": series, "population": population})
    if out:
        check_bulletin(out, language, file)
    console = Console()
    make = partial(monitor_source, loaded(file), reading, options, disease=disease)
    report = make(console)
    console.note(headline(report))
    if out:
        from seirlab.components.reports.bulletin import bulletin_file

        write_bulletin(report, make, out, language, bulletin_file)
    elif language != ENGLISH:
        console.warn("--language is for the bulletin, and does nothing without --out.")
    print_csv(monitor_rows(report), digits=7)
