"""Time and memory of `seirlab read` at 100,000 and at 1,000,000 rows, past its start-up.

python -m benchmarks.reading
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

KINDS, SIZES = ("long by region", "line list"), (2000, 100_000, 1_000_000)


def table(kind: str, rows: int) -> pd.DataFrame:
    random, index = np.random.default_rng(0), np.arange(rows)
    dates = (np.datetime64("2020-01-01") + index % min(1000, rows)).astype(str)
    if kind == "line list":
        ages = random.integers(0, 99, rows)
        return pd.DataFrame({"id": index, "date": dates, "age": ages, "sex": index % 2})
    counts = {"cases": random.poisson(900, rows).cumsum(), "new deaths": random.poisson(9, rows)}
    return pd.DataFrame({"date": dates, "region": [f"Area {n}" for n in index // 1000], **counts})


def measure(path: Path) -> np.ndarray:
    """Seconds and megabytes, each the least of two runs."""
    command = [sys.executable, "-c", "from seirlab.cli.main import main; main()", "read", str(path)]
    runs = []
    for _ in range(2):
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"seirlab read {path} failed")
        runs.append((time.perf_counter() - began, usage.ru_maxrss / 1024))
    return np.min(runs, axis=0)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {
            (kind, rows): Path(folder) / f"{kind}-{rows}.csv" for kind in KINDS for rows in SIZES
        }
        if (
            os.fork() == 0
        ):  # a child's peak memory starts at its parent's, so the parent stays small
            for (kind, rows), path in paths.items():
                table(kind, rows).to_csv(path, index=False)
            os._exit(0)
        os.wait()
        for kind in KINDS:
            start, small, large = (measure(paths[kind, rows]) for rows in SIZES)
            for label, unit, column in (("time", "s", 0), ("memory", "MB", 1)):
                a, b = (small - start)[column], (large - start)[column]
                print(f"{kind:15}{label:7}{a:7.1f} → {b:7.1f} {unit:3} ratio {b / a:4.1f}")


if __name__ == "__main__":
    main()
