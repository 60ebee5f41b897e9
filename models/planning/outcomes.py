"""The figures that a decision turns on, for one run or for each of many."""

from collections.abc import Callable

import numpy as np

from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.analysis.summary import present_day
from seirlab.models.scenario.plan import Plan
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import THREADS, batches, solve_ensemble
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.starting.rules import start_rule
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

NEW_CASES, NUMBER = "new_cases", "number"
_TOLERANCE = 1e-6


def counted(scenario: Scenario) -> str:
    """The output that gives the outbreak's size: cases, unless only admissions have a basis."""
    idle = start_rule(scenario.definition).idle(scenario)
    return "admissions" if "cases" in idle and "admissions" not in idle else "cases"


def new_counts_label(scenario: Scenario) -> str:
    """The name of the curve `NEW_CASES`."""
    return _("New cases a day") if counted(scenario) == "cases" else _("Admissions a day")


def peaking(scenario: Scenario) -> dict[str, str]:
    """The curves that have a peak, with their labels. Those that fill beds come first."""
    model = scenario.definition
    levels = [name for name, output in model.outputs.items() if output.kind == "level"]
    levels.sort(key=lambda name: model.outputs[name].series not in ("hospitalized", "icu"))
    labels = {name: model.output_label(name) for name in levels}
    return labels | {NEW_CASES: new_counts_label(scenario)}


def curve_of(runs: Trajectory, name: str) -> Array:
    """One of the curves that `peaking` names, in people."""
    return runs.new(counted(runs.plan.scenario)) if name == NEW_CASES else runs.output(name)


def outcome_labels(scenario: Scenario) -> dict[str, str]:
    """The label of each outcome, by name.

    The names are `peak.OUTPUT`, `day.OUTPUT` for the day of that peak, a cumulative output, and
    `NUMBER` for R.
    """
    curves, model = peaking(scenario), scenario.definition
    shown = model.outputs.keys() - start_rule(model).idle(scenario)
    labels = {
        f"peak.{name}": _("Peak: {curve}").format(curve=text) for name, text in curves.items()
    }
    totals = (name for name in ("cases", "admissions", "deaths") if name in shown)
    labels |= {n: _("Total: {curve}").format(curve=model.output_label(n)) for n in totals}
    first = next(iter(curves))
    labels[f"day.{first}"] = _("Day of the peak: {curve}").format(curve=curves[first])
    return labels | {NUMBER: _("R on a date")}


def outcome(runs: Trajectory, name: str, since: int = 0) -> Array:
    """An outcome of each run. Peaks are looked for from day `since` on; R is that day's."""
    model = runs.plan.model
    kind, _dot, curve = name.partition(".")
    if name == NUMBER:
        found = reproduction_on(runs, since)
    elif kind in ("peak", "day") and curve in peaking(runs.plan.scenario):
        values = np.nan_to_num(curve_of(runs, curve)[..., since:])
        found = values.max(axis=-1) if kind == "peak" else values.argmax(axis=-1) + since
    elif name in model.outputs:
        found = runs.output(name)[..., -1]
    else:
        raise unknown(_("outcome"), name, outcome_labels(runs.plan.scenario))
    return np.where(np.isfinite(runs.states[..., -1, 0]), found, np.nan)


def for_each(plan: Plan, values: Array, days: int, read: Callable[[Trajectory], Array]) -> Array:
    """What `read` takes from the run of each row of values, with few runs in memory at a time."""
    parts = batches(plan, values, days)
    return np.concatenate(
        [read(solve_ensemble(plan, rows, days, _TOLERANCE, False, THREADS)) for rows in parts]
    )


def open_from(scenario: Scenario) -> int:
    """The first day that is open to decision: today, or the first measure's if that is earlier.

    A run that ends today is about the past, and all of it counts.
    """
    today, starts = present_day(scenario), (scenario.day(m.start) for m in scenario.measures)
    return max(min([today, *starts]), 0) if today < scenario.days else 0
