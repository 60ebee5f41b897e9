"""From a column of cells to a series of counts."""

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import sample
from seirlab.data.reading.columns import ROWS, Source
from seirlab.data.reading.line_lists import case_rows
from seirlab.data.reading.numbers import decimal_marks, parse_numbers
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, listed
from seirlab.models.support.value import Array

_CODES_FOR_UNKNOWN = (-99, -999, -9999, -99999, -999999)


def read_column(table: Table, source: Source, options: ReadOptions, delimiter: str) -> Array:
    """Parse a column of counts to a value for each row; NaN where there is none."""
    cells = table.cells
    if source.column == ROWS:
        return np.where(case_rows(table), 1.0, np.nan)
    shown = decimal_marks(cell for name in cells.columns[:30] for cell in sample(cells[name], 40))
    hint = shown.pop() if len(shown) == 1 else ""
    values, withheld = parse_numbers(
        source.column, cells[source.column], options.decimal, hint, delimiter
    )
    if withheld:
        text = _("'{column}' withholds small counts; they are taken as unknown in rows {rows}.")
        table.notes.append(text.format(column=source.column, rows=listed(withheld)))
    coded = np.isin(values, _CODES_FOR_UNKNOWN)
    if coded.any() and -values[coded].max() > np.nanmax(values):  # too large for a correction
        text = _(
            "'{column}' has codes such as {code:.0f}; they are taken as unknown in rows {rows}."
        )
        rows = listed(cells.index[coded])
        table.notes.append(text.format(column=source.column, code=values[coded][0], rows=rows))
        values = np.where(coded, np.nan, values)
    return values


def as_series(values: "pd.Series[float]", source: Source, kind: str) -> pd.DataFrame:
    """New counts become running totals. `after_gap` marks one that follows unreported days."""
    frame = values.rename("value").reset_index()
    frame["after_gap"] = False
    if kind == "new":
        gaps = frame.groupby("region")["date"].diff().dt.days
        usual = gaps.groupby(frame["region"]).transform("median")
        regular = (gaps == usual).groupby(frame["region"]).transform("mean") >= 0.85
        # In a regular series a longer gap is a missing report. In an irregular one, such as a list
        # of cases or one without weekends, each count covers the days since the last.
        frame["after_gap"] = regular & (gaps > usual) & (source.column != ROWS)
        frame["value"] = frame.groupby("region")["value"].cumsum()
    elif (frame["value"] < 0).any():
        date = frame["date"][frame["value"] < 0].iloc[0].date()
        message = _("'{column}' is negative on {date}, which only new counts can be.")
        raise InputError(message.format(column=source.column, date=date))
    return frame
