"""`seirlab forecast` and `seirlab backtest`."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seirlab.cli.read import DateOrder, Map, Region, Year, questions_as_options, read_options
from seirlab.models.support.errors import InputError, unknown

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions
    from seirlab.data.spreadsheets import Rows
    from seirlab.models.observations.dataset import Dataset

Population = Annotated[
    float | None, typer.Option(min=1, metavar="N", help="For regions that the file gives none.")
]
Cutoff = Annotated[
    dt.datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Ignore all counts after this day."),
]


def _warn(file: Path, text: Any) -> None:
    typer.echo(f"Warning: {file.name}: {text}", err=True)


def _groups(
    file: Path, options: "ReadOptions", population: float | None, cutoff: dt.datetime | None
) -> Iterator[tuple[dt.date, list["Dataset"]]]:
    from seirlab.data.hubverse import by_last_date, regions_of
    from seirlab.data.reading.reader import read_file

    with questions_as_options():
        reading = read_file(file, options)
    if cutoff:
        reading.counts = reading.counts[reading.counts["date"] <= cutoff]
        if reading.counts.empty:
            raise InputError(f"There are no counts up to {cutoff.date()}.")
    regions, problems = regions_of(reading, options.region or file.stem, population)
    for note in (*reading.notes, *problems):
        _warn(file, note)
    for index, (last, group) in enumerate(by_last_date(regions)):
        if index:
            _warn(file, f"{', '.join(d.name for d in group)}: the counts end early, on {last}.")
        near = cutoff and not index and (cutoff.date() - last).days < 7
        yield cutoff.date() if cutoff and near else last, group


def forecast(
    files: Annotated[list[Path], typer.Argument(help="Files of counts, each taken on its own.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets a CSV for each file.")],
    weeks: Annotated[int, typer.Option(min=1, max=4, help="Weeks ahead.")] = 4,
    population: Population = None,
    cutoff: Cutoff = None,
    region: Region = None,
    columns: Map = None,
    date_order: DateOrder = None,
    year: Year = None,
) -> None:
    """Forecast weekly cases, deaths and admissions for every region, in hubverse form."""
    from seirlab.data.hubverse import hubverse_csv

    options = read_options(region, columns, date_order, year)
    targets = {file: out / f"{file.stem}.csv" for file in files}
    if twice := [path for path, count in Counter(targets.values()).items() if count > 1]:
        raise InputError(f"Two of the files would both be written to {twice[0]}. Rename one.")
    if inputs := {file.resolve() for file in files} & {path.resolve() for path in targets.values()}:
        raise InputError(f"The forecast would overwrite {inputs.pop()}. Choose another --out.")
    failures = []
    for file, target in targets.items():
        try:
            content, remarks = hubverse_csv(_groups(file, options, population, cutoff), weeks)
            for remark in remarks:
                _warn(file, remark)
            out.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content.encode())
        except InputError as error:
            failures.append(f"{file.name}: {error}")
        except OSError as error:
            raise InputError(f"Cannot write {target}: {error.strerror}.") from None
    if failures:
        raise InputError("\n".join(failures))


def backtest(
    file: Annotated[Path, typer.Argument(help="A file of counts.")],
    weeks: Annotated[int, typer.Option(min=1, max=104, help="How many past weeks to score.")] = 12,
    series: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Default: all. Repeatable.")
    ] = None,
    population: Population = None,
    cutoff: Cutoff = None,
    region: Region = None,
    columns: Map = None,
    date_order: DateOrder = None,
    year: Year = None,
) -> None:
    """Forecast from earlier cut-offs, and print the scores by horizon as CSV."""
    from seirlab.data.spreadsheets import to_csv
    from seirlab.models.forecast.backtest import backtest as run
    from seirlab.models.forecast.forecaster import SERIES
    from seirlab.models.forecast.record import records, track_record

    for name in series or ():
        if name not in SERIES:
            raise unknown("series", name, SERIES)
    rows: Rows = []
    options = read_options(region, columns, date_order, year)
    for last, group in _groups(file, options, population, cutoff):
        for (index, name), trials in run(group, series or SERIES, last, weeks).items():
            place = group[index].name
            typer.echo(f"{place}, {name}: {' '.join(track_record(trials))}".strip(), err=True)
            for r in records(trials):
                figures = (r.score, r.baseline_score, r.skill, r.error, r.bias)
                shares = (r.within_50 / r.count, r.within_95 / r.count)
                rounded = (None if v is None else float(f"{v:.5g}") for v in (*figures, *shares))
                rows.append([place, name, r.horizon, r.count, *rounded])
    if not rows:
        raise InputError("A back-test needs at least three weeks of daily or weekly counts.")
    head = "region series horizon forecasts wis baseline_wis relative_wis error bias"
    table = [[*head.split(), "coverage_50", "coverage_95"], *rows]
    typer.echo(to_csv(table, for_excel=False), nl=False)
