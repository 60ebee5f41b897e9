"""The server's start, and a first visit up to the painted chart, against a minimal Dash page.

python -m benchmarks.startup [profile | server]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from plotly.io.json import to_json_plotly

from benchmarks.serving import chromium, gunicorn
from benchmarks.visitor import CASES, Visitor
from seirlab.components.figures.base import CONFIG
from seirlab.components.pages.screen import screen
from seirlab.workflows.opening import open_link

ROUNDS, STARTS = 11, 7
# A thing is painted at the end of the first frame that holds it.
WATCH = """
const painted = (selector) => new Promise((resolve) => {
  const look = () => document.querySelector(selector)
    ? setTimeout(() => resolve(performance.now())) : requestAnimationFrame(look);
  requestAnimationFrame(look);
});
window.chart = painted('#chart .scatterlayer .trace');
window.sliders = painted('.knob-slider');
"""
REQUESTS = """
return performance.getEntriesByType('resource').map(
  (entry) => [entry.startTime, entry.responseEnd, entry.decodedBodySize, entry.name]);
"""


def first_visit(url: str, has_sliders: bool) -> dict[str, Any]:
    """In a new browser, which has neither files nor compiled scripts in its caches."""
    with chromium() as driver:
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WATCH})
        time.sleep(1)  # the browser's own start is not the page's
        driver.get(url)
        chart = driver.execute_script("return window.chart")
        sliders = driver.execute_script("return window.sliders") if has_sliders else 0
        return {"chart": chart, "sliders": sliders, "requests": driver.execute_script(REQUESTS)}


def print_requests(visit: dict[str, Any]) -> None:
    for start, end, size, name in visit["requests"]:
        print(
            f"{start:6.0f} to {end:5.0f} ms {size / 1000:6.0f} kB  {name.rpartition('/')[2][:50]}"
        )
    print(f"{visit['chart']:15.0f} ms  the chart is painted\n")


def server_start() -> None:
    """From the command to the first chart's answer, with all that a first start keeps on disk."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    imports, healthy, charts, later = [], [], [], []
    for _ in range(1 + STARTS):
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", "import dash, pandas, scipy.integrate"], check=True)
        imports.append(time.perf_counter() - began)
        began = time.perf_counter()
        with gunicorn("app:server") as url:
            healthy.append(time.perf_counter() - began)
            for times in (charts, later):
                began = time.perf_counter()
                Visitor(url, CASES[0][0]).move(CASES[0][1], 0.5)
                times.append(time.perf_counter() - began)
    bare, ours, first, second = (
        statistics.median(x[1:]) for x in (imports, healthy, charts, later)
    )
    print(f"imports {bare:.2f} s, /health after {ours:.2f} s, ratio (≤ 2.5) {ours / bare:.2f}")
    print(f"then the page and a chart take {first:.2f} s, and {second:.2f} s for the next visitor")


def main() -> None:
    server_start()
    if sys.argv[1:] == ["server"]:
        return
    figure = screen(*open_link(""))["figure"]
    chart = {"figure": figure, "config": CONFIG, "style": {"width": 986, "height": 448}}
    profiling = sys.argv[1:] == ["profile"]
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "chart.json").write_text(to_json_plotly(chart), encoding="utf-8")
        minimal_app = f"benchmarks.minimal_app:server({json.dumps(str(file))})"
        with gunicorn("app:server") as product, gunicorn(minimal_app) as baseline:
            rounds = [
                (first_visit(baseline, False), first_visit(product, True))
                for _ in range(3 if profiling else ROUNDS)
            ]
    if profiling:
        for visit in rounds[-1]:
            print_requests(visit)
    minimal, ours = ([visit["chart"] for visit in side] for side in zip(*rounds, strict=True))
    sliders = [visit["sliders"] for _, visit in rounds]
    for name, times in (("minimal page", minimal), ("our chart", ours), ("our sliders", sliders)):
        print(f"{name:13}{statistics.median(times):6.0f} ms ({min(times):.0f}–{max(times):.0f})")
    print(f"ratio (≤ 1.25) {statistics.median(ours) / statistics.median(minimal):5.2f}")


if __name__ == "__main__":
    main()
