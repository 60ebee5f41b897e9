"""Views to sweep, and ways to read what a view shows."""

import csv
import io
import json
import re

from plotly.io.json import to_json_plotly

from seirlab.components.tabs import tab_pane
from seirlab.data.spreadsheets import to_csv
from seirlab.workflows.actions import edited
from seirlab.workflows.opening import open_preset

CHARTS = [
    "cumulative",
    "new",
    "active",
    "compartments",
    "reproduction",
    "inputs",
    "rates",
    "error",
    "table",
]
VIEWS = [
    *({"chart": chart} for chart in CHARTS),
    {"chart": "new", "log": True},
    *({"tab": "phase", "plane": plane} for plane in ("portrait", "criterion")),
    *({"tab": "sensitivity", "analysis": name} for name in ("fan", "grid", "ranking", "sobol")),
    *(
        {"tab": "fit", "part": part, "settings": True}
        for part in ("fit", "pairs", "logistic", "models")
    ),
    *({"tab": "forecast", "kind": kind} for kind in ("forecast", "record", "projection", "trend")),
    {"tab": "forecast", "by": "day", "target": "active", "ahead": 1, "log": True},
    {"tab": "forecast", "kind": "projection", "others": True},
    *({"tab": "model", "aspect": name} for name in ("structure", "stability", "lyapunov")),
]
NONSENSE = re.compile(r"\b(nan|inf)\b|ing in [-−]", re.IGNORECASE)


def words(node):
    if isinstance(node, dict):
        return words(node["props"].get("children"))
    return " ".join(map(words, node)) if isinstance(node, list) else str(node or "")


def text_of(drawn):
    return words(json.loads(to_json_plotly([drawn["headline"], drawn["problem"], drawn["below"]])))


def csv_of(work, view):
    text = to_csv(tab_pane(work, view).rows())
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))


def planned(preset, **fields):
    work, view = open_preset(preset, fields)
    for step in (
        {"action": "add_measure", "kind": "lockdown"},
        {"action": "add_measure", "kind": "vaccination"},
        {"action": "set_capacity", "output": "active", "size": 5000},
    ):
        work = edited(work, (step))
    return work, view
