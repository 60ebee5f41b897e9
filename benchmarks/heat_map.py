"""A 50 × 50 heat map, drawn as the server draws it, against as many single runs."""

import time

from plotly.io.json import to_json_plotly

from seirlab.components.pages.screen import screen
from seirlab.models.scenario.edits import with_values
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset

PRESETS = ("hospital-planning/covid-19", "wuhan-masks/refit", "new-york-contacts/refit")
_SINGLES = 50


def main() -> None:
    for preset in PRESETS:
        work, view = open_preset(preset, {"tab": "compare", "question": "map"})
        work = edited(work, {"action": "add_measure", "kind": "lockdown"})
        times = []
        for _ in range(4):  # the first compiles the model
            started = time.perf_counter()
            drawn = screen(work, view)
            to_json_plotly(drawn)
            times.append(time.perf_counter() - started)
        started = time.perf_counter()
        for step in range(_SINGLES):
            solve_quickly(
                with_values(work.scenario, {"measures.lockdown.strength": step / _SINGLES})
            )
        cells = sum(map(len, drawn["figure"]["data"][0]["z"]))
        singly, seconds = (time.perf_counter() - started) * cells / _SINGLES, sorted(times[1:])[1]
        quicker = f"{singly / seconds:.0f} times quicker than singly"
        print(f"{preset:30}{cells} cells in {seconds:.2f} s, {quicker}")


if __name__ == "__main__":
    main()
