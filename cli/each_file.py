"""Commands that take several files, and write a CSV for each."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from seirlab.models.support.errors import InputError

Files = Annotated[list[Path], typer.Argument(help="Files of counts, each taken on its own.")]
Folder = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder that gets a CSV for each file.")
]


def write_each(
    files: list[Path], out: Path, what: str, rows_of: Callable[[Path], Iterable[Sequence[Any]]]
) -> None:
    """A file that fails does not stop the others. `what` names the result, for messages."""
    from seirlab.data.spreadsheets import to_csv

    targets = {file: out / f"{file.stem}.csv" for file in files}
    if twice := [path for path, count in Counter(targets.values()).items() if count > 1]:
        raise InputError(f"Two of the files would both be written to {twice[0]}. Rename one.")
    if inputs := {file.resolve() for file in files} & {path.resolve() for path in targets.values()}:
        raise InputError(f"The {what} would overwrite {inputs.pop()}. Choose another --out.")
    failures = []
    for file, target in targets.items():
        try:
            rows = rows_of(file)
            out.mkdir(parents=True, exist_ok=True)
            target.write_bytes(to_csv(rows, for_excel=False).encode())
        except InputError as error:
            failures.append(f"{file.name}: {error}")
        except OSError as error:
            raise InputError(f"Cannot write {target}: {error.strerror}.") from None
    if failures:
        raise InputError("\n".join(failures))
