"""Reading a table and selecting from it, as every command does."""

from dataclasses import replace

from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.reader import read
from seirlab.models.observations.selection import select


def selected(content, options=None, name=""):
    options = options or ReadOptions()
    found = read(content, options, name)
    counts = select(found.observations, options)
    return replace(counts, notes=[*found.notes, *counts.notes])


def reading(table, name="", **options):
    """`table` is bytes, or text whose lines are parted by a bar."""
    content = table if isinstance(table, bytes) else table.replace(" | ", "\n").encode()
    return selected(content, ReadOptions(**options), name)


def values(table, name="", **options):
    """Each count as region, first letter of the series, month and day, and value: Ac0301=5."""
    found = reading(table, name, **options)
    counts = found.counts[~(found.counts["implied"] & bool(found.about.listed))]
    counts = counts.sort_values(["series", "region", "date"])
    return " ".join(
        f"{r.region}{r.series[0]}{r.date:%m%d}={r.value:g}" for r in counts.itertuples()
    )
