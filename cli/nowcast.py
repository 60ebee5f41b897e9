"""`seirlab nowcast`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from seirlab.cli.console import Console, option
from seirlab.cli.each_file import Files, Folder, write_each
from seirlab.cli.reading_options import takes_counts

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def nowcast(
    reading: "ReadOptions",
    files: Files,
    out: Folder,
    max_delay: Annotated[
        int | None, option("DAYS", "Count only reports within this long of a period's end.")
    ] = None,
    window: Annotated[
        int | None, option("DAYS", "Add up the counts over this long. Default: one day or week.")
    ] = None,
) -> None:
    """Estimate what the latest counts will be once late reports are in, for every region.

    Each CSV has date, region, series, reported, quantile and value.
    """
    from seirlab.data.spreadsheets import Rows
    from seirlab.workflows.nowcast_table import NowcastOptions, nowcast_regions, nowcast_rows
    from seirlab.workflows.read import Counts

    asked = NowcastOptions.parse({"max_delay": max_delay, "window": window})

    def rows_of(file: Path) -> Rows:
        console = Console(f"{file.name}: ")
        counts = Counts.read(file, reading, console)
        return nowcast_rows(nowcast_regions(counts, asked, console))

    write_each(files, out, "nowcast", rows_of)
