"""Keeping the population, counters and outputs in step with compartments and flows.

Each has its usual members, which follow from the roles. An edit adds those that it makes usual and
takes out those that cease to be, so that a model's own choices stay.
"""

import re

from seirlab.models.spec.declaration import INFECTED_ROLES
from seirlab.models.support.text import N_
from seirlab.workflows.editor.draft import ModelDraft, Row, listed

Usual = dict[str, set[str]]
_CASES = INFECTED_ROLES - {"exposed", "traced"}
_SUM = re.compile(r"[\w\s+]*")


def usual_members(draft: ModelDraft) -> Usual:
    """The compartments or flows that, by their roles, belong in each sum and counter."""
    roles = {row.name: row["role"] for row in draft.rows["compartments"]}
    flows = [(r.name, roles.get(r["from"]), roles.get(r["to"])) for r in draft.used("flows")]

    def having(*wanted: str) -> set[str]:
        return {name for name, role in roles.items() if role in wanted}

    return {
        "compartments": set(roles),
        "flows": {name for name, _source, _target in flows},
        "population": set(roles) - having("dead"),
        "active": having(*_CASES),
        "deaths": having("dead"),
        "cases at the start": having(*_CASES, "recovered", "dead"),
        "counts cases": {n for n, was, to in flows if to in _CASES and was not in _CASES},
        "counts recovered": {n for n, was, to in flows if to == "recovered" and was in _CASES},
        "counts dead": {n for n, was, to in flows if to == "dead" and was in _CASES},
        "left": {row["from"] for row in draft.used("flows")},
    }


def keep_up(draft: ModelDraft, before: Usual) -> None:
    """Updates the draft in place. `before` is its `usual_members` before the edit."""
    after = usual_members(draft)

    def members(names: list[str], kind: str, among: str) -> list[str]:
        old, new = before.get(kind, set()), after.get(kind, set())
        gone = (old - new) | (before[among] - after[among])
        return list(dict.fromkeys([*(n for n in names if n not in gone), *sorted(new - old)]))

    def summed(text: str, kind: str, empty: str = "") -> str:
        names = [name for name in text.replace("+", " ").split() if name != "0"]
        now = members(names, kind, "compartments")
        return (" + ".join(now) or empty) if now != names and _SUM.fullmatch(text) else text

    draft.about["population"] = summed(draft.about.get("population", ""), "population")
    for row in draft.rows["counters"]:
        flows = listed(row["flows"])
        if flows != (now := members(flows, f"counts {row['role']}", "flows")):
            row.cells["flows"] = ", ".join(now)
        if row["start"]:
            kind = "cases at the start" if row["role"] == "cases" else ""
            row.cells["start"] = summed(row["start"], kind, "0")
    if after["deaths"] - before["deaths"] and not draft.named("outputs", "deaths"):
        cells = {"label": N_("Deaths"), "kind": "cumulative", "role": "dead", "series": "deaths"}
        draft.add("outputs", "deaths", cells)
    for row in list(draft.rows["outputs"]):
        was, row.cells["expression"] = row["expression"], summed(row["expression"], row.name)
        if was and not row["expression"] and row.name not in ("active", "cases"):
            drop_output(draft, row)
        elif row["kind"] == "cumulative" and row["expression"] in after["left"] - before["left"]:
            _count_arrivals(draft, row)


def drop_output(draft: ModelDraft, output: Row) -> None:
    """Removes an output, and the links of parameters that were fitted to it."""
    draft.rows["outputs"].remove(output)
    for row in draft.rows["parameters"]:
        if row["fit_with"] == output.name:
            row.cells["fit_with"] = ""


def _count_arrivals(draft: ModelDraft, output: Row) -> None:
    """A compartment that people can now leave is no longer the total of all who reached it."""
    state = output["expression"]
    if not draft.named("compartments", state):
        return
    flows = ", ".join(row.name for row in draft.used("flows") if row["to"] == state)
    name = free_name(draft, f"total_{output.name}"[:36], numbered=False)
    cells = {"label": output["label"], "role": output["role"], "flows": flows, "start": state}
    output.cells["expression"] = draft.add("counters", name, cells).name


def free_name(draft: ModelDraft, stem: str, numbered: bool = True) -> str:
    """A name that no row has: `stem` and a number, or unless `numbered` perhaps `stem` alone."""
    taken = {row.name for rows in draft.rows.values() for row in rows}
    names = (f"{stem}{n or ''}" for n in range(numbered, len(taken) + 2))
    return next(name for name in names if name not in taken)
