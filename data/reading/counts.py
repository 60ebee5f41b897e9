"""From a column of cells to values: exact, unknown, or withheld and so only bounded."""

from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped, sample
from seirlab.data.reading.columns import ROWS, Source
from seirlab.data.reading.flags import flags_of, imported_rows, withheld_rows
from seirlab.data.reading.indicators import OWNER
from seirlab.data.reading.kinds import shown_by
from seirlab.data.reading.line_lists import case_rows
from seirlab.data.reading.numbers import (
    Numbers,
    Style,
    decimal_marks,
    is_number,
    is_numeric,
    parse_numbers,
)
from seirlab.data.reading.options import EVERY_COLUMN, ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import meaning, mentions
from seirlab.models.observations.dataset import LEVEL
from seirlab.models.support.text import _, listed

_CODES = (-99, -999, -9999, -99999, -999999)
_SMALL = 21  # counts are withheld below a threshold that is no higher than this
_NEAR = 4  # a withheld count has a neighbour within this many times the threshold


def style_of(table: Table, options: ReadOptions, delimiter: str) -> Style:
    cells = table.cells
    shown = decimal_marks(cell for name in cells.columns[:30] for cell in sample(cells[name], 40))
    return Style(options.decimal, shown.pop() if len(shown) == 1 else "", delimiter)


def _unwritten_zeros(table: Table, source: Source, values: Any) -> Any:
    """Among small new counts with no zero: dashes, and blank imported cases beside known ones."""
    cells, none = table.cells, np.zeros(len(values), dtype=bool)
    if source.series == LEVEL or source.kind == "cumulative" or source.column == EVERY_COLUMN:
        return none
    if not np.isnan(values).any() or (values == 0).any() or (values == 1).sum() < 2:
        return none
    zeros = mapped(cells[source.column], lambda cell: cell in ("-", "–", "—"), bool)
    if not (source.series == "imported" or source.plus):
        zeros &= table.dates <= table.dates[~np.isnan(values)].max()
    elif OWNER not in cells:
        blank = mapped(cells[source.column], "".__eq__, bool)
        for name in [source.plus] if source.plus else map(str, cells):
            found = meaning(name)
            if source.plus or mentions(name, "local") or (found and found.series == "confirmed"):
                zeros |= blank & mapped(cells[name], is_number, bool)
    if not zeros.any():
        return none
    labels = [name for name in cells if name != source.column and not is_numeric(cells[name])]
    run = cells.groupby(labels, observed=True).ngroup().to_numpy() if labels else 0
    rows = pd.DataFrame({"value": values, "run": run, "last": table.dates, "reported": pd.NaT})
    if source.kind != "new" and shown_by(rows)[0] != "new":
        return none
    runs = rows.sort_values("last").groupby("run")["value"]
    nearest = np.fmin(runs.ffill().sort_index(), runs.bfill().sort_index())
    return zeros & ~np.asarray(nearest > _SMALL)  # between large counts, a report is missing


def read_column(table: Table, source: Source, style: Style) -> Numbers:
    """A source's number for each row, with what its codes and its column of flags say."""
    cells, nothing = table.cells, np.full(len(table.cells), np.nan)
    if source.column == ROWS:
        counted = imported_rows(table) if source.series == "imported" else True
        return Numbers(np.where(case_rows(table), counted, np.nan), nothing, nothing)
    values, lower, upper = parse_numbers(
        source.column, cells[source.column], style, source.series != LEVEL
    )
    coded, negative = np.isin(values, _CODES), int((values < 0).sum())
    # A correction is no larger than the counts, and seldom of the same size twice.
    if coded.any() and (-values[coded].max() > np.nanmax(values) or 2 * coded.sum() > negative + 1):
        values, upper = np.where(coded, np.nan, values), np.where(coded, np.inf, upper)
    if (flags := flags_of(cells, source.column)) is not None:
        values = np.where(np.isnan(values) & mapped(flags, "-".__eq__, bool), 0, values)
    withheld = withheld_rows(cells, source.column, values) & np.isnan(upper)
    values, upper = np.where(withheld, np.nan, values), np.where(withheld, np.inf, upper)
    if (zeros := _unwritten_zeros(table, source, values)).any():
        table.notes.append(_("The table shows no zeros, so its blank cells are taken as 0."))
        values = np.where(zeros & np.isnan(upper), 0, values)
    if source.plus:
        other = read_column(table, Source(source.plus, "imported", source.kind), style)
        ends = [
            np.fmax(own, values) + np.fmax(added, other.values)
            for own, added in (
                (np.nan_to_num(lower), np.nan_to_num(other.lower)),
                (upper, other.upper),
            )
        ]
        values = values + other.values
        lower, upper = (np.where(np.isnan(values), end, np.nan) for end in ends)
    return Numbers(values, lower, upper)


def bounded(rows: pd.DataFrame, apart: list[str], column: str, notes: list[str]) -> pd.DataFrame:
    """Gives each withheld value of one series the middle of its bounds, and a `margin`.

    Where a cell states no bound, the smallest count on show is the threshold. That holds only among
    small counts; elsewhere the count is unknown. The labels in `apart` each have their own rules.
    """
    if rows["upper"].isna().all():
        return rows.assign(margin=0.0)
    rows = rows.sort_values(["last", "reported"], kind="stable")
    value, upper, counts = rows["value"], rows["upper"], rows["series"] != LEVEL
    latest = rows["reported"].isna() | ~rows.duplicated(["run", "last"], keep="last")
    shown, groups = value.where(latest), [rows[name] for name in ("series", *apart)]
    least = shown.where(shown > 0).groupby(groups, observed=True).transform("min")
    runs = shown.groupby(rows["run"])
    nearest = np.fmin(runs.ffill(), runs.bfill())
    small = counts & least.between(2, _SMALL) & ~(nearest > _NEAR * least.clip(lower=5))
    unstated = upper == np.inf
    upper = upper.mask(unstated, (least - 1).where(small))
    if len(lost := rows["row"][unstated & ~small]):
        text = _(
            "'{column}' withholds some values without giving a range, so they are "
            "unknown. See rows {rows}."
        )
        notes.append(text.format(column=column, rows=listed(lost.unique())))
    # A table that shows its zeros withholds only counts from 1 up.
    shows_zeros = counts & (shown == 0).groupby(groups, observed=True).transform("any")
    lower = rows["lower"].fillna(upper.clip(upper=shows_zeros.astype(float)))
    margin = (upper - lower) / 2
    return rows.assign(value=value.fillna(lower + margin), margin=margin.fillna(0)).sort_index()
