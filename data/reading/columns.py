"""Columns whose headers name their series, and those that the user names."""

from dataclasses import dataclass, replace

import pandas as pd

from seirlab.data.reading.date_columns import find_column
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.options import EVERY_COLUMN, NO_COLUMN, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import Meaning, is_just, kind_in, meaning, mentions
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.observations.table import Role
from seirlab.models.support.errors import QuestionError
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _, listed

ROWS = "#"  # in a line list, the count is the number of rows


@dataclass(frozen=True)
class Source:
    """A column of counts."""

    column: str
    series: str
    kind: str = ""  # as its header has it
    part: str = ""  # the region, disease or group, in a table that has a column for each
    role: Role = "group"  # of `part`, which is a region if this is "group"
    plus: str = ""  # another column that is added, as imported cases are to local ones


def which_column(series: str, candidates: list[str]) -> QuestionError:
    text = _("More than one column could be {series}: {columns}.")
    text = text.format(series=series, columns=listed(candidates))
    return QuestionError(text, "columns", {name: name for name in candidates[:200]}, series)


def _best_of(series: str, named: dict[str, Meaning], role: Role | None) -> list[Source]:
    """The series' one column, or one for each part if the headers name parts of this `role`."""
    groups: dict[str, dict[str, Meaning]] = {}
    for name, found in named.items():
        groups.setdefault(found.rest, {})[name] = found
    sources = []
    for part, group in groups.items() if role else [("", groups.get("", named))]:
        kinds = [found.kind for found in group.values()]
        # Of a running total and its daily count, the total misses nothing.
        wanted = next((k for k in ("cumulative", "total", "", "new") if k in kinds), "")
        best = [name for name, found in group.items() if found.kind == wanted]
        if len(best) > 1 or len({found.rest for found in group.values()}) > 1:
            raise which_column(series, list(group))
        sources.append(Source(best[0], series, wanted, part, role or "group"))
    return sources


def detected_sources(
    named: dict[str, Meaning], role: Role | None, options: ReadOptions, notes: list[str]
) -> list[Source]:
    given = list(options.columns.values())
    overruled = {found.series for name in given if (found := meaning(name))} - {"imported"}
    sources: list[Source] = []
    for series in SERIES_LABELS:
        own = {n: found for n, found in named.items() if found.series == series and n not in given}
        # Once a header has been given another meaning, its like are not to be trusted either.
        own = {n: found for n, found in own.items() if not (series in overruled and found.rest)}
        if own and series not in options.columns:
            try:
                sources += _best_of(series, own, role)
            except QuestionError as question:
                if not options.columns and (not sources or series == "deaths"):
                    raise
                notes.append(
                    f"{question} " + _("That series is left out until you choose its column.")
                )
    return sources


def given_sources(
    cells: pd.DataFrame, named: dict[str, Meaning], role: Role | None, options: ReadOptions
) -> list[Source]:
    sources = []
    for series, wanted in options.columns.items():
        if wanted == ROWS:
            sources.append(Source(ROWS, series, "new"))
        elif wanted not in (NO_COLUMN, EVERY_COLUMN):
            name = find_column(wanted, cells)
            part = named[name].rest if role and name in named else ""
            sources.append(Source(name, series, kind_in(name), part, role or "group"))
    return sources


def with_imported(
    cells: pd.DataFrame, sources: list[Source], numeric: list[str], options: ReadOptions
) -> list[Source]:
    """Imported cases are a part of the confirmed ones, which local cases alone are not."""
    imported = next((each for each in sources if each.series == "imported"), None)
    if imported is None or imported.part or "confirmed" in options.columns:
        return sources
    cases = [each for each in sources if each.series == "confirmed"]
    if cases and not mentions(cases[0].column, "local"):
        return sources
    others = [each for each in sources if each not in cases]
    local = [each.column for each in cases] or [name for name in numeric if mentions(name, "local")]
    if len(local) == 1 and OWNER not in cells and kind_in(local[0]) == imported.kind:
        return [Source(local[0], "confirmed", imported.kind, plus=imported.column), *others]
    if local or "imported" in options.columns or any(is_just(name, "total") for name in numeric):
        raise which_column(
            "confirmed", [name for name in numeric if name != imported.column] + [imported.column]
        )
    return [replace(each, series="confirmed") if each == imported else each for each in sources]


def check_qualified(
    table: Table, sources: list[Source], others: list[str], options: ReadOptions
) -> None:
    """Ask or warn about a header such as "Severe cases", which may be only a part."""
    for source in sources:
        found = meaning(source.column)
        if not found or source.part or source.plus or source.series in options.columns:
            continue
        rest = found.rest or (source.column if found.series != source.series else "")
        if rest and not is_just(rest, "diseases"):
            if totals := [name for name in others if is_just(name, "total")]:
                raise which_column(source.series, [source.column, *totals])
            text = _(
                "'{column}' is taken as {series}, though its name also says '{rest}'. "
                "Check that it is the right column."
            )
            table.notes.append(
                Doubt(text.format(column=source.column, series=source.series, rest=rest))
            )
