"""Rows that are left out while a file is read: those in the future, and those not asked for."""

import datetime as dt

import numpy as np

from seirlab.data.reading.cells import distinct
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.tables import Table
from seirlab.models.observations.choosing import EVERY_LABEL, find_labels, matching
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _


def today() -> dt.date:
    return dt.date.today()


def up_to_today(table: Table, options: ReadOptions) -> Table:
    """A sheet may be filled in ahead. One wholly in the future is an exercise, and stays."""
    last = max(today(), options.as_of or today())
    future = table.dates > np.datetime64(last)
    if not future.any() or future.all():
        return table
    text = _("Rows dated after today are left out ({count:,} in all, from {date} on).")
    first = fmt.date(table.dates[future].min().item())
    table.notes.append(text.format(count=int(future.sum()), date=first))
    return table.rows(~future)


def narrowed(table: Table, options: ReadOptions, column: str) -> Table:
    """The rows whose label in this column is one that `where` asks for, if it names the column."""
    asked = next((own for name, own in options.where.items() if matching(name, [column])), None)
    if asked is None:
        return table
    if asked == (EVERY_LABEL,):
        return table
    codes, labels = distinct(table.cells[column])
    wanted = find_labels(asked, column, sorted(set(labels)))
    return table.rows(np.isin(labels, wanted)[codes])
