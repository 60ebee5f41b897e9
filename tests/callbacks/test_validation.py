"""Whatever a browser sends, a callback answers or refuses; it never fails."""

import copy
import json
import random

import pytest

from seirlab.components.tabs import whole_view
from seirlab.workflows.opening import open_preset

ODD = [None, True, -1, 1e308, "", "x" * 300, "2020-13-45", [], [[]], {}, {"a": None}, ["a", 1]]


def damaged(value, draw):
    """The value with one part of it, at any depth, replaced."""
    if not isinstance(value, dict | list) or not value or draw.random() < 0.2:
        return draw.choice(ODD)
    value = copy.copy(value)
    key = draw.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = damaged(value[key], draw)
    return value


def usual_values():
    work, view = open_preset("turning-points/measures", {})
    base, moves = work.to_browser("")
    view = whole_view(view)
    return {
        "base": base,
        "gate": moves | {"edits": [["contact_rate", 0.9, 0]]},
        "view": view,
        "link": {"query": "", "kept": {"base": base, "moves": moves, "view": view}},
        "action": {"action": "undo"},
        "undo": [base, moves],
        "result": {"kind": "fit", "preset": base["preset"], "found": {}},
        "results": {"fit": {"kind": "fit", "preset": base["preset"], "error": "x"}},
        "display": {"dark": True, "scale": 1},
        "wanted-file": {"kind": "scenario"},
        "route": {"page": "saved"},
        "saved-step": {"action": "rename", "version": "x", "name": "y"},
        "data-step": {"action": "add_row"},
        "draft": {"dataset": {"name": "a", "start": "2030-01-01", "series": {"confirmed": [1, 2]}}},
        "grid": [{"colId": "confirmed", "data": {"date": "2030-01-01"}, "value": 3}],
    }


@pytest.mark.parametrize("seed", range(2))
def test_damaged_input_to_any_callback_is_never_a_server_error(site, seed, caplog, capsys):
    client, draw, usual = site(), random.Random(seed), usual_values()
    callbacks = [c for c in client.get("/_dash-dependencies").json if not c["clientside_function"]]
    codes = set()
    for callback in callbacks * 40:
        sent = {
            key: [p | {"value": usual.get(p["id"])} for p in callback[key]]
            for key in ("inputs", "state")
        }
        victim = draw.choice(sent["inputs"] + sent["state"])
        victim["value"] = damaged(victim["value"], draw)
        names = [name.rsplit(".", 1) for name in callback["output"].strip(".").split("...")]
        outputs = [{"id": name, "property": prop} for name, prop in names]
        changed = draw.choice(sent["inputs"])
        sent |= {
            "output": callback["output"],
            "changedPropIds": [f"{changed['id']}.{changed['property']}"],
        }
        sent["outputs"] = outputs if callback["output"].startswith("..") else outputs[0]
        answer = client.post("/_dash-update-component", json=sent)
        assert answer.status_code < 500, (
            victim["id"],
            json.dumps(victim["value"])[:200],
            caplog.text[-500:],
        )
        codes.add(answer.status_code)
    assert {200, 400} <= codes and capsys.readouterr().out == ""
