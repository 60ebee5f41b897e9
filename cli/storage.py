"""`seirlab backup`, `seirlab restore` and `seirlab import-desktop`."""

from pathlib import Path
from typing import Annotated

import typer

from seirlab.cli.console import Console
from seirlab.cli.reading_options import questions_as_options


def backup(file: Annotated[Path, typer.Argument(help="The file to write.")]) -> None:
    """Write everything that is saved, with its history, to one file."""
    from seirlab.data.storage.backups import write_backup
    from seirlab.data.storage.store import default_store

    typer.echo(f"Backed up {write_backup(default_store(), file)} items to {file}.", err=True)


def restore(file: Annotated[Path, typer.Argument(help="A file that backup wrote.")]) -> None:
    """Add what a backup holds and the database lacks. Nothing is overwritten."""
    from seirlab.data.storage.backups import restore_backup
    from seirlab.data.storage.store import default_store

    items, versions = restore_backup(default_store(), file)
    typer.echo(f"Restored {items} items and {versions} versions that were missing.", err=True)


def import_desktop(
    url: Annotated[str, typer.Argument(help="Such as mysql://user:password@host/database.")],
    table: Annotated[str, typer.Option(help="The desktop tool's table.")] = "person",
    name: Annotated[
        str | None, typer.Option(help="The dataset's name. Default: the table's.")
    ] = None,
) -> None:
    """Save the desktop tool's table as a dataset, and print its id."""
    from seirlab.data.storage.desktop import read_desktop_table
    from seirlab.data.storage.store import default_store
    from seirlab.workflows.read import Content, Counts, read_options

    with questions_as_options():
        source = Content(read_desktop_table(url, table), "desktop.csv")
        dataset = Counts.read(source, read_options(), Console()).dataset(Console())
    typer.echo(default_store().save_dataset(dataset.replace(name=name or table)).version)
