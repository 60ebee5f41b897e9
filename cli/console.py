"""What the commands share: options, messages on stderr, and CSV on stdout."""

import csv
import io
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from seirlab.models.support.errors import InputError
from seirlab.models.support.text import in_one_paragraph
from seirlab.workflows.listener import Listener

ScenarioArgument = Annotated[
    str, typer.Argument(help="A preset such as wuhan-masks/refit, or a scenario file.")
]
Values = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Set a parameter, or one of its periods: NAME@DATE.",
    ),
]
Initial = Annotated[
    list[str] | None, typer.Option(metavar="STATE=VALUE", help="Set a state's starting value.")
]
GroupsOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of groups, with their populations and contacts."),
]
CountryOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Age groups with this country's contacts.")
]
BandsOption = Annotated[
    str | None,
    typer.Option(
        metavar="3|5|decades|16|0,18,65",
        help=("The age bands. Without --country, their contacts are only illustrative."),
    ),
]
DiseaseOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="A name from `seirlab diseases`, a disease file, or none."),
]


def option(metavar: str, text: str = "", *names: str) -> Any:
    """A Typer option. `names` are needed only where the flag is not the parameter's name."""
    return typer.Option(*names, metavar=metavar, help=text)


def set_up_streams() -> None:
    """A file or pipe gets UTF-8, and a terminal gets an escape for what it cannot show.

    Python would use the locale's encoding, which on Windows is a code page without R₀ or 湖北.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class Console(Listener):
    """`prefix` goes before each warning, to say which file it concerns."""

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix

    def warn(self, *texts: str) -> None:
        for text in texts:
            typer.echo(f"Warning: {self.prefix}{in_one_paragraph(text)}", err=True)

    def note(self, text: str) -> None:
        typer.echo(f"Note: {in_one_paragraph(text)}", err=True)

    def progress(self, share: float, doing: str) -> None:
        if sys.stderr.isatty():
            typer.echo("\r\033[K" + f"{share:4.0%} {doing}" * (share < 1), nl=False, err=True)


def print_csv(rows: Iterable[Sequence[Any]], digits: int) -> None:
    """Numbers get this many significant digits."""
    from seirlab.data.spreadsheets import as_text

    def written(cell: Any) -> Any:
        return f"{cell:.{digits}g}" if isinstance(cell, float) else as_text(cell)

    csv.writer(sys.stdout, lineterminator="\n").writerows(map(written, row) for row in rows)


def pairs(texts: Sequence[str] | None, form: str = "NAME=VALUE") -> dict[str, str]:
    """The arguments of a repeatable option, split at their first equals sign."""
    for text in texts or ():
        if "=" not in text:
            raise InputError(f"'{text}' needs the form {form}.")
    return {name.strip(): value for name, value in (text.split("=", 1) for text in texts or ())}


def numbers(texts: Sequence[str] | None) -> dict[str, float]:
    """The NAME=VALUE arguments of a repeatable option, as numbers by name."""
    found = {}
    for name, value in pairs(texts).items():
        try:
            found[name] = float(value)
        except ValueError:
            raise InputError(f"The value of {name} must be a number, not '{value}'.") from None
    return found
