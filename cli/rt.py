"""`seirlab rt`."""

import csv
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seirlab.cli.read import DateOrder, Map, Region, Year, read_dataset, read_options
from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions
    from seirlab.models.observations.dataset import Dataset


def _counts(file: Path, options: "ReadOptions") -> "Dataset":
    """The method is the same for any series, so a file's only column needs no known name."""
    from seirlab.data.reading.options import QuestionError

    try:
        return read_dataset(file, options)
    except InputError as error:
        asked = error.__context__
        if not isinstance(asked, QuestionError) or asked.option != "columns":
            raise
        if options.columns or len(asked.choices) != 1:
            raise
        (column,) = asked.choices
    typer.echo(f"Warning: '{column}' is the only column of counts; it is taken as cases.", err=True)
    return read_dataset(file, options.replace(columns={"confirmed": column}))


def rt(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or ods.")],
    si_mean: Annotated[float, typer.Option(metavar="DAYS", help="Mean of the serial interval.")],
    si_sd: Annotated[float, typer.Option(metavar="DAYS", help="Its standard deviation.")],
    window: Annotated[int, typer.Option(metavar="DAYS", help="The days in each estimate.")] = 7,
    series: Annotated[str | None, typer.Option(metavar="confirmed|admissions|deaths")] = None,
    region: Region = None,
    columns: Map = None,
    date_order: DateOrder = None,
    year: Year = None,
) -> None:
    """Print the reproduction number that the counts show as CSV: date, mean, lower, upper."""
    from seirlab.models.surveillance.rt import estimate_rt

    data = _counts(file, read_options(region, columns, date_order, year))
    found = estimate_rt(data, series, si_mean=si_mean, si_sd=si_sd, window=window)
    for note in (*found.notes, *found.narrowness):
        typer.echo(f"Warning: {note}", err=True)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["date", "mean", "lower", "upper"])
    for date, *values in zip(found.dates, found.mean, found.lower, found.upper, strict=True):
        writer.writerow([date, *(f"{value:.10g}" for value in values)])
