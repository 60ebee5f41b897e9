"""`seirlab read`, and the options that every command which takes a file of counts shares."""

import csv
import dataclasses
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.data.reading.options import QuestionError, ReadOptions
    from seirlab.models.observations.dataset import Dataset

Region = Annotated[str | None, typer.Option(metavar="NAME", help="Read this region alone.")]
Map = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="SERIES=COLUMN[:new|cumulative]", help="Repeatable."),
]
DateOrder = Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="For 01-05-2020.")]
Year = Annotated[int | None, typer.Option(help="Of the earliest date, if the dates have none.")]
_MOST_CHECKED_REGIONS = 20


def read_options(
    region: str | None,
    columns: list[str] | None,
    date_order: str | None,
    year: int | None,
    **more: Any,
) -> "ReadOptions":
    from seirlab.data.reading.options import ReadOptions

    names, kinds = {}, {}
    for text in columns or ():
        series, equals, column = text.partition("=")
        if not equals:
            raise InputError(f"--map '{text}' needs the form SERIES=COLUMN[:new|cumulative].")
        name, _colon, kind = column.rpartition(":")
        names[series] = name if kind in ("new", "cumulative") else column
        if kind in ("new", "cumulative"):
            kinds[series] = kind
    names = {series: name for series, name in names.items() if name}
    given = {"region": region, "columns": names, "kinds": kinds, "date_order": date_order}
    return ReadOptions.parse({**given, "year": year, **more})


def _remedy(question: "QuestionError") -> str:
    if question.option == "kinds":
        given = f"--map '{question.series}={question.column}"
        return f"{given}:new' or {given}:cumulative'"
    if question.option == "columns":
        rows = f", or --map '{question.series}=#' if each row is one case" * (
            "#" in question.choices
        )
        return f"--map {question.series}=COLUMN{rows}"
    if question.option == "series":
        return "--map 'confirmed=*' (or another series), or name one column: --map SERIES=COLUMN"
    flag = "--" + question.option.replace("_", "-")
    if question.option in ("region", "date_column", "sheet", "year"):
        return f"{flag} {'YEAR' if question.option == 'year' else 'NAME'}"
    return " or ".join(f"{flag} {choice}" for choice in question.choices)


@contextmanager
def questions_as_options() -> Iterator[None]:
    from seirlab.data.reading.options import QuestionError

    try:
        yield
    except QuestionError as question:
        raise InputError(f"{question} Settle it with {_remedy(question)}.") from None


def _warn(notes: Any, prefix: str = "") -> None:
    for note in notes:
        typer.echo(f"Warning: {prefix}{note}", err=True)


def read_dataset(file: Path, options: "ReadOptions") -> "Dataset":
    from seirlab.data.reading.checks import anomalies
    from seirlab.data.reading.reader import read_file

    with questions_as_options():
        reading = read_file(file, options)
        dataset = reading.dataset(options.region or file.stem)
    _warn([*reading.notes, *anomalies(dataset)])
    return dataset


def read(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or ods.")],
    region: Region = None,
    columns: Map = None,
    date_order: DateOrder = None,
    year: Year = None,
    weeks: Annotated[str | None, typer.Option(metavar="iso|mmwr", help="For week numbers.")] = None,
    date_column: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    region_column: Annotated[str | None, typer.Option(metavar="NAME|none")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="point|comma")] = None,
    duplicates: Annotated[str | None, typer.Option(metavar="sum|first|last")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME")] = None,
) -> None:
    """Print a file of counts as CSV: date, region, series, value."""
    from seirlab.data.reading.checks import anomalies
    from seirlab.data.reading.reader import read_file
    from seirlab.data.spreadsheets import as_text

    more = {
        "weeks": weeks,
        "date_column": date_column,
        "region_column": region_column,
        "sheet": sheet,
    }
    more |= {"decimal": decimal, "duplicates": duplicates, "encoding": encoding}
    with questions_as_options():
        reading = read_file(file, read_options(region, columns, date_order, year, **more))
    for sheet_read in reading.sheets:
        for series, (column, kind) in sheet_read.series.items():
            typer.echo(
                f"Read {series} from '{column}'{f', as {kind} counts' if kind else ''}.", err=True
            )
    _warn(reading.notes)
    regions = reading.counts["region"].unique().tolist()
    checked = reading.counts["region"].isin(regions[:_MOST_CHECKED_REGIONS])
    some = dataclasses.replace(reading, counts=reading.counts[checked])
    for name in regions[:_MOST_CHECKED_REGIONS]:
        _warn(anomalies(some.dataset(name, name)), f"{name}: " if name else "")
    if len(regions) > _MOST_CHECKED_REGIONS:
        _warn(
            [f"only the first {_MOST_CHECKED_REGIONS} regions were checked; --region checks any."]
        )

    rows = reading.counts.sort_values(["region", "series", "date"])
    safe = {name: as_text(name) for name in regions}
    dates = rows["date"].to_numpy().astype("datetime64[D]").astype(str).tolist()
    values = (f"{value:.15g}" for value in rows["value"].tolist())
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["date", "region", "series", "value"])
    names = map(safe.get, rows["region"].tolist())
    writer.writerows(zip(dates, names, rows["series"].tolist(), values, strict=True))
