"""Commands that take several files, and write a CSV for each."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from seirlab.cli.reading_options import questions_as_options
from seirlab.models.support.errors import InputError

Files = Annotated[list[Path], typer.Argument(help="Files of counts, each taken on its own.")]
Folder = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder that gets a CSV for each file.")
]


def for_each(files: Iterable[Path], work: Callable[[Path], object]) -> None:
    """A file that fails does not stop the others. All failures are raised together at the end."""
    failures = []
    for file in files:
        try:
            with questions_as_options():
                work(file)
        except InputError as error:
            failures.append(f"{file.name}: {error}")
    if failures:
        raise InputError("\n".join(failures))


def write_each(
    files: list[Path], out: Path, what: str, rows_of: Callable[[Path], Iterable[Sequence[Any]]]
) -> None:
    """Writes the rows of each file under its name. `what` names the result, for messages."""
    from seirlab.data.spreadsheets import to_csv

    targets = {file: out / f"{file.stem}.csv" for file in files}
    if twice := [path for path, count in Counter(targets.values()).items() if count > 1]:
        raise InputError(f"Two of the files would both be written to {twice[0]}. Rename one.")
    if inputs := {file.resolve() for file in files} & {path.resolve() for path in targets.values()}:
        raise InputError(f"The {what} would overwrite {inputs.pop()}. Choose another --out.")

    def write(file: Path) -> None:
        try:
            rows = rows_of(file)
            out.mkdir(parents=True, exist_ok=True)
            targets[file].write_bytes(to_csv(rows, for_excel=False).encode())
        except OSError as error:
            raise InputError(f"Cannot write {targets[file]}: {error.strerror}.") from None

    for_each(targets, write)
