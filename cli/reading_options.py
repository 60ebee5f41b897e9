"""The options of every command that takes a file of counts."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seirlab.cli.console import option, pairs
from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.models.support.errors import QuestionError

FileArgument = Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or ods.")]
_MAP = "SERIES=COLUMN[:new|cumulative]"
_WHERE = "COLUMN=LABEL"


def _reading(
    region: Annotated[str | None, option("NAME", "Read this region alone.")] = None,
    columns: Annotated[
        list[str] | None, option(_MAP, "Say which column holds a series. Repeatable.", "--map")
    ] = None,
    where: Annotated[
        list[str] | None,
        option(
            _WHERE,
            ("Select the rows with this label. Repeat it to add labels up, or give * for all."),
        ),
    ] = None,
    as_of: Annotated[
        str | None, option("DATE", "Use the counts as they were known on this day.")
    ] = None,
    revisions: Annotated[
        str | None, option("replace|add", "Whether a later report replaces a count or adds to it.")
    ] = None,
    incomplete: Annotated[
        int | None, option("N", "Leave out this many last days or weeks as incomplete.")
    ] = None,
    date_order: Annotated[
        str | None,
        option("dmy|mdy|ymd", "The order of day, month and year in a date like 01-05-2020."),
    ] = None,
    year: Annotated[
        int | None, option("YEAR", "The year of the earliest date, if the dates have none.")
    ] = None,
    week_system: Annotated[str | None, option("iso|mmwr", "How the weeks are numbered.")] = None,
    date_column: Annotated[str | None, option("NAME", "The column of dates.")] = None,
    region_column: Annotated[str | None, option("NAME|none", "The column of regions.")] = None,
    sheet: Annotated[str | None, option("NAME", "The workbook's sheet to read.")] = None,
    decimal: Annotated[str | None, option("point|comma", "The decimal mark.")] = None,
    duplicates: Annotated[
        str | None, option("sum|first|last", "What to do with rows for the same date and place.")
    ] = None,
    encoding: Annotated[str | None, option("NAME", "The file's encoding, such as gbk.")] = None,
) -> None:
    """Its parameters are the options."""


def takes_counts(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the reading options. It gets them as one value, its parameter `reading`."""
    shared = inspect.signature(_reading).parameters
    own = [
        each for name, each in inspect.signature(command).parameters.items() if name != "reading"
    ]

    @wraps(command)
    def run(**given: Any) -> None:
        from seirlab.workflows.read import read_options

        asked = {name: given.pop(name) for name in shared}
        where: dict[str, list[str]] = {}
        for each in asked["where"] or []:
            ((column, label),) = pairs([each], _WHERE).items()
            where.setdefault(column, []).append(label)
        asked |= {"columns": pairs(asked["columns"], _MAP), "where": where}
        reading = read_options(**asked)
        with questions_as_options():
            command(reading, **given)

    run.__signature__ = inspect.Signature([*own, *shared.values()])  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in (*own, *shared.values())}
    return run


def _remedy(question: "QuestionError") -> str:
    if question.option == "kinds":
        given = f"--map '{question.series}={question.column}"
        return f"{given}:new' or {given}:cumulative'"
    rows = ", or --map 'confirmed=#' if each row is one case" * ("#" in question.choices)
    if question.option == "columns":
        return f"--map {question.series}=COLUMN"
    if question.option in ("series", "value_column"):
        column = question.column or ("*" if question.option == "series" else "COLUMN")
        one = ", or name one column: --map SERIES=COLUMN" * (column == "*" != question.column)
        return f"--map 'confirmed={column}' (or admissions, deaths, level…){one}{rows}"
    if question.option == "where":
        return (
            f"--where '{question.column}={next(iter(question.choices), 'LABEL')}' or another label"
        )
    flag = "--" + question.option.replace("_", "-")
    units = any(choice.endswith(":week") for choice in question.choices)
    if question.option in ("region", "date_column", "sheet", "year") and not units:
        return f"{flag} {'YEAR' if question.option == 'year' else 'NAME'}"
    return " or ".join(f"{flag} {choice}" for choice in question.choices)


@contextmanager
def questions_as_options() -> Iterator[None]:
    from seirlab.models.support.errors import QuestionError

    try:
        yield
    except QuestionError as question:
        raise InputError(f"{question} Settle it with {_remedy(question)}.") from None
