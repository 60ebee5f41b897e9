"""`seirlab read`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from seirlab.cli.console import Console, option
from seirlab.cli.reading_options import FileArgument, takes_counts

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def read(
    reading: "ReadOptions",
    file: FileArgument,
    weeks: Annotated[str | None, option("iso|mmwr", "The same as --week-system.")] = None,
) -> None:
    """Print a file of counts as CSV: date, region, series, value."""
    from seirlab.data.spreadsheets import as_text
    from seirlab.workflows.read import Counts

    counts = Counts.read(file, reading.replace(week_system=weeks or reading.week_system), Console())
    for sheet in counts.reading.sheets:
        for series, (column, kind) in sheet.series.items():
            typer.echo(
                f"Read {series} from '{column}'{f', as {kind} counts' * bool(kind)}.", err=True
            )
    counts.check(Console())
    rows = counts.frame()
    rows["region"] = rows["region"].map({name: as_text(name) for name in rows["region"].unique()})
    rows["date"] = rows["date"].to_numpy().astype("datetime64[D]").astype(str)
    rows.to_csv(sys.stdout, index=False, float_format="%.15g", lineterminator="\n")
