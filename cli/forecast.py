"""`seirlab forecast`, `backtest`, `chances` and `peak`."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seirlab.cli.console import Console, DiseaseOption, option
from seirlab.cli.each_file import Files, Folder, for_each, write_each
from seirlab.cli.reading_options import FileArgument, takes_counts
from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions
    from seirlab.workflows.forecast.hub import HubRequest
    from seirlab.workflows.forecast.pools import Pool
    from seirlab.workflows.forecast.regions import RegionOptions

Population = Annotated[
    float | None,
    typer.Option(
        min=1, metavar="N", help="The population of any region for which the file gives none."
    ),
]
Cutoff = Annotated[
    dt.datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Ignore all counts after this day."),
]
Series = Annotated[
    str | None,
    option(
        "NAME",
        ("The series to use. Default: the first of confirmed, admissions, deaths and level."),
    ),
]


def _pools(
    file: Path,
    reading: "ReadOptions",
    population: float | None,
    cutoff: dt.datetime | None,
    disease: str | None,
) -> Iterator["Pool"]:
    from seirlab.workflows.forecast.regions import region_pools
    from seirlab.workflows.read import Counts

    console = Console(f"{file.name}: ")
    counts = Counts.read(file, reading, console)
    return region_pools(counts, console, population, cutoff and cutoff.date(), disease)


def _write_for_hub(
    asked: "HubRequest",
    files: list[Path],
    out: Path,
    reading: "ReadOptions",
    options: "RegionOptions",
    disease: str | None,
) -> None:
    """Each file is a round of its own."""
    from seirlab.workflows.forecast.hub import submission_of
    from seirlab.workflows.read import Counts

    taken = {file.resolve() for file in files}

    def write(file: Path) -> None:
        console = Console(f"{file.name}: ")
        made = submission_of(asked, Counts.read(file, reading, console), options, disease, console)
        if (path := (out / made.name).resolve()) in taken:
            raise InputError(f"The forecast would overwrite {path}. Choose another --out.")
        taken.add(path)
        typer.echo(made.write(out))

    for_each(files, write)


@takes_counts
def forecast(
    reading: "ReadOptions",
    files: Files,
    out: Folder,
    weeks: Annotated[int, typer.Option(min=1, max=4, help="How many weeks ahead to forecast.")] = 4,
    disease: DiseaseOption = None,
    population: Population = None,
    cutoff: Cutoff = None,
    hub: Annotated[
        str | None,
        option("NAME|FILE", "Write the file for a hub: flusight, covid-19, rsv, or a tasks.json."),
    ] = None,
    team: Annotated[str | None, option("NAME", "Your team's abbreviation at the hub.")] = None,
    model: Annotated[str | None, option("NAME", "Your model's abbreviation at the hub.")] = None,
    target: Annotated[str | None, option("NAME", "The hub's target, if several would fit.")] = None,
    reference_date: Annotated[
        str | None, option("DATE", "The hub's round. Default: from the last full week of counts.")
    ] = None,
) -> None:
    """Forecast weekly counts, patients and levels for every region, in hubverse form."""
    from seirlab.data.hubverse import hubverse_rows
    from seirlab.data.spreadsheets import Rows
    from seirlab.workflows.forecast.hub import HubRequest
    from seirlab.workflows.forecast.regions import RegionOptions, forecast_regions

    choices = {"team": team, "model": model, "target": target, "reference_date": reference_date}
    if asked := HubRequest.of(hub, Console(), **choices):
        given = {"weeks": weeks, "population": population, "cutoff": cutoff and cutoff.date()}
        _write_for_hub(asked, files, out, reading, RegionOptions.parse(given), disease)
        return

    def rows_of(file: Path) -> Rows:
        pooled = _pools(file, reading, population, cutoff, disease)
        return hubverse_rows(forecast_regions(pooled, Console(f"{file.name}: ")), weeks)

    write_each(files, out, "forecast", rows_of)


@takes_counts
def backtest(
    reading: "ReadOptions",
    file: FileArgument,
    weeks: Annotated[int, typer.Option(min=1, max=104, help="How many past weeks to score.")] = 12,
    series: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A series to test. Repeatable. Default: all."),
    ] = None,
    disease: DiseaseOption = None,
    population: Population = None,
    cutoff: Cutoff = None,
) -> None:
    """Forecast from earlier cut-offs, and print the scores by horizon as CSV."""
    from seirlab.data.spreadsheets import to_csv
    from seirlab.workflows.forecast.regions import backtest_regions

    rows = backtest_regions(
        _pools(file, reading, population, cutoff, disease), series or (), weeks, Console()
    )
    typer.echo(to_csv(rows, for_excel=False), nl=False)


@takes_counts
def chances(
    reading: "ReadOptions",
    file: FileArgument,
    threshold: Annotated[
        float | None, option("N", "The threshold: a week's count, a level or a number of patients.")
    ] = None,
    series: Series = None,
    disease: DiseaseOption = None,
    population: Population = None,
    cutoff: Cutoff = None,
) -> None:
    """Print the chance of a rise, and of passing a threshold, with their record, as CSV."""
    from seirlab.data.spreadsheets import to_csv
    from seirlab.workflows.forecast.chances import chance_rows, chances_of_regions
    from seirlab.workflows.forecast.regions import RegionOptions

    asked = RegionOptions.parse({"threshold": threshold})
    pooled = _pools(file, reading, population, cutoff, disease)
    found = chances_of_regions(pooled, series, asked.threshold, Console())
    typer.echo(to_csv(chance_rows(found), for_excel=False), nl=False)


@takes_counts
def peak(
    reading: "ReadOptions",
    file: FileArgument,
    series: Series = None,
    disease: DiseaseOption = None,
    population: Population = None,
    cutoff: Cutoff = None,
) -> None:
    """Print the likely week and height of this season's peak, with their record, as CSV."""
    from seirlab.data.spreadsheets import to_csv
    from seirlab.workflows.forecast.peak import peak_rows, peaks_of_regions

    found = peaks_of_regions(_pools(file, reading, population, cutoff, disease), series, Console())
    typer.echo(to_csv(peak_rows(found), for_excel=False), nl=False)
