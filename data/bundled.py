"""The official counts that come with the product."""

import csv
import datetime as dt
import tomllib
from functools import cache
from pathlib import Path

from models.core.dataset import Dataset
from models.core.errors import InputError, unknown
from models.core.text import _

COUNTS = Path(__file__).parent / "counts"


@cache
def bundled_dataset(name: str) -> Dataset:
    sources = tomllib.loads((COUNTS / "sources.toml").read_text(encoding="utf-8"))
    if name not in sources:
        raise unknown(_("dataset"), name, sources)
    return read_counts(COUNTS / f"{name}.csv").replace(**sources[name])


def read_counts(path: Path) -> Dataset:
    """A CSV file with an ISO `date` column and a column for each series."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            table = [(dt.date.fromisoformat(row.pop("date")), row) for row in csv.DictReader(file)]
        rows, start = dict(table), min(date for date, _row in table)
        days = [rows.get(start + dt.timedelta(n), {}) for n in range((max(rows) - start).days + 1)]
        series = {
            column: [float(day[column]) if day.get(column) else None for day in days]
            for column in rows[start]
        }
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        text = _("{file} needs a 'date' column of ISO dates and columns of numbers ({error}).")
        raise InputError(text.format(file=path, error=error)) from None
    if len(rows) < len(table):
        raise InputError(_("{file} lists a date twice.").format(file=path))
    return Dataset.parse({"name": path.stem, "start": start, "series": series})
