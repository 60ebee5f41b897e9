"""`seirlab signals`."""

from typing import TYPE_CHECKING, Annotated

import typer

from seirlab.cli.console import Console, DiseaseOption, option, print_csv
from seirlab.cli.reading_options import FileArgument, takes_counts

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def signals(
    reading: "ReadOptions",
    file: FileArgument,
    first: Annotated[
        str | None,
        option("DATE", "The first date to judge. Default: a year before the last.", "--from"),
    ] = None,
    years: Annotated[int, option("B", "How many past years to compare with.")] = 4,
    alpha: Annotated[float, option("A", "The nominal chance of a false alarm.")] = 0.05,
    min_cases: Annotated[int, option("N", "The fewest cases in four weeks for an alarm.")] = 5,
    method: Annotated[
        str,
        option(
            "auto|farrington|ears", "Compare with past years (farrington) or recent weeks (ears)."
        ),
    ] = "auto",
    exclude: Annotated[
        str | None,
        option("DATE/DATE", "Leave these dates out of the past years, such as a pandemic's."),
    ] = None,
    series: Annotated[str | None, option("NAME", "Judge this series alone.")] = None,
    intensity: Annotated[
        bool, typer.Option("--intensity", help="Print the season's intensity instead.")
    ] = False,
    disease: DiseaseOption = None,
) -> None:
    """Print which weeks are unusually high as CSV, for every region.

    The columns are date, region, series, observed, expected, threshold and alarm.
    """
    from seirlab.workflows.signals import (
        SignalRequest,
        intensity_rows,
        signal_rows,
        signals_of_source,
    )

    how = {"method": method, "years": years, "alpha": alpha, "min_cases": min_cases}
    what = {"first": first, "exclude": exclude, "series": series, "intensity": intensity}
    found = signals_of_source(file, reading, SignalRequest.parse(how | what), Console(), disease)
    print_csv(intensity_rows(found) if intensity else signal_rows(found), digits=10)
