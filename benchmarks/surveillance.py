"""Reading a weekly table of 5 diseases and 10 years, against `pandas.read_csv` on the same bytes.

python -m benchmarks.surveillance
"""

import io
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.reader import read
from seirlab.models.observations.selection import select

DISEASES = ("Influenza", "RSV", "COVID-19", "Measles", "Pertussis")
OPTIONS = ReadOptions(where={"disease": ("RSV",)})


def table(regions: int) -> bytes:
    weeks = pd.date_range("2015-01-04", periods=520, freq="7D").strftime("%Y-%m-%d")
    labels = [weeks, [f"Area {n}" for n in range(regions)], DISEASES]
    rows = pd.MultiIndex.from_product(labels, names=["week ending", "region", "disease"])
    counts = np.random.default_rng(0).poisson(200, len(rows))
    return pd.DataFrame({"cases": counts}, rows).to_csv().encode()


def seconds(task: Callable[[], object]) -> float:
    """The least of five runs."""
    times = []
    for _ in range(5):
        began = time.process_time()
        task()
        times.append(time.process_time() - began)
    return min(times)


def with_pandas(content: bytes) -> object:
    return pd.read_csv(io.BytesIO(content))


def with_selection(content: bytes) -> object:
    return select(read(content, OPTIONS).observations, OPTIONS)


def main() -> None:
    found = []
    for regions in (50, 500):
        content = table(regions)
        plain, ours, selected = (
            seconds(partial(task, content)) for task in (with_pandas, read, with_selection)
        )
        tracemalloc.start()
        with_selection(content)
        found.append((selected, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
        print(
            f"{regions} regions: read in {ours / plain:.1f} times pandas' {plain:.3f} s; "
            f"with one disease selected for every region, {selected / plain:.1f}"
        )
    slower, larger = np.divide(found[1], found[0])
    print(f"ten times the rows: {slower:.1f} times the time, {larger:.1f} times the memory")


if __name__ == "__main__":
    main()
