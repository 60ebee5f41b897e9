"""The official counts that come with the product."""

import csv
import datetime as dt
import tomllib
from functools import cache
from pathlib import Path

from seirlab.models.observations.dataset import Dataset
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _

COUNTS = Path(__file__).parent / "counts"


@cache
def bundled_dataset(name: str) -> Dataset:
    """Read `counts/NAME.csv` with its credit and caveats; an unknown name is an `InputError`."""
    sources = tomllib.loads((COUNTS / "sources.toml").read_text(encoding="utf-8"))
    if name not in sources:
        raise unknown(_("dataset"), name, sources)
    with (COUNTS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = {dt.date.fromisoformat(row.pop("date")): row for row in csv.DictReader(file)}
    start = min(rows)
    days = [rows.get(start + dt.timedelta(day), {}) for day in range((max(rows) - start).days + 1)]
    series = {
        column: [float(day[column]) if day.get(column) else None for day in days]
        for column in rows[start]
    }
    return Dataset.parse({**sources[name], "start": start, "series": series})
