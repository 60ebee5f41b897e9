"""One outcome over a grid of two settings."""

from dataclasses import dataclass

import numpy as np

from seirlab.models.analysis.sensitivity import levers
from seirlab.models.planning.comparison import left_out
from seirlab.models.planning.outcomes import NUMBER, for_each, open_from, outcome
from seirlab.models.scenario.knobs import Knob
from seirlab.models.scenario.measure_edits import without_measures
from seirlab.models.scenario.measures import FOREVER
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

SIDE = 50


@dataclass(frozen=True, eq=False)
class OutcomeMap:
    """An outcome for each pair of values of two knobs."""

    x: Array
    y: Array
    values: Array  # [y, x]; NaN where a run failed


def mappable(scenario: Scenario) -> dict[str, Knob]:
    """The knobs that can be an axis of a map, with the measures' settings first."""
    knobs, free = scenario.knobs(), levers(plan_for(scenario))
    names = sorted(knobs, key=lambda name: knobs[name].measure is None)
    return {name: knobs[name] for name in names if name in free or knobs[name].measure}


def _side(scenario: Scenario) -> int:
    """Values along an axis. A run's work grows a little faster than its number of groups."""
    count = len(scenario.groups.names) if scenario.groups else 1
    return min(round(SIDE * (2 / count) ** 0.6), SIDE)


def axis_values(scenario: Scenario, name: str, centre: float, span: float) -> Array:
    """A measure's whole range, or `centre` ± `span`; stretched to hold the present value."""
    knob = scenario.knob(name)
    (low, high), side = knob.range, _side(scenario)
    if knob.measure and knob.part == "start":
        low = open_from(scenario.replace(measures=()))
        low = 0 if min(knob.value, scenario.days - SIDE) < low else low
        bare = solve_quickly(without_measures(scenario, [knob.measure.key]))
        peak = int(bare.output("active").argmax())  # a later start changes little
        high = min(max(low + SIDE - 1, peak), max(scenario.days, low + 1))
    elif not knob.measure and centre:
        low, high = np.clip(sorted([centre * (1 - span), centre * (1 + span)]), *knob.limits)
    if knob.value < FOREVER or not knob.measure:
        low, high = min(low, knob.value), max(high, knob.value)
    values = np.linspace(low, high, side)
    if knob.measure and not knob.sets_size:  # whole days, evenly spaced
        return np.arange(low, high + (step := np.ceil((high - low) / (side - 1))), step)
    return np.array([float(f"{value:.6g}") for value in values])


def outcome_map(
    scenario: Scenario, axes: dict[str, Array], name: str, since: int = 0
) -> OutcomeMap:
    """Compute outcome `name` on a grid. `axes` has the x knob's values, then the y knob's."""
    if len(axes) != 2:
        raise InputError(_("Choose two different settings."))
    plan, (x, y) = plan_for(scenario), axes.values()
    values = np.tile(plan.values, (len(x) * len(y), 1))
    for knob, grid in zip(axes, np.meshgrid(x, y), strict=True):
        values[:, plan.slot[knob]] = grid.ravel()
    days = since if name == NUMBER else scenario.days
    found = for_each(plan, values, days, lambda runs: outcome(runs, name, since))
    earlier = left_out([scenario], name) if name in scenario.definition.outputs else 0
    return OutcomeMap(x, y, found.reshape(len(y), len(x)) - earlier)
