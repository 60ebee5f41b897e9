"""Adding, changing and removing a scenario's measures."""

import datetime as dt
from collections.abc import Collection
from typing import Any

from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.knobs import initial_knob
from seirlab.models.scenario.measures import KINDS, MAX_MEASURES, Measure, measure_knob
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _


def find_measure(scenario: Scenario, key: str) -> Measure:
    """The measure with this key. Raises `InputError` if there is none."""
    for measure in scenario.measures:
        if measure.key == key:
            return measure
    raise unknown(_("measure"), key, [measure.key for measure in scenario.measures])


def with_measure(scenario: Scenario, kind: str, start: dt.date, **fields: Any) -> Scenario:
    """One more measure, with its kind's usual numbers unless `fields` has others."""
    if kind not in KINDS:
        raise unknown(_("measure"), kind, KINDS)
    if len(scenario.measures) >= MAX_MEASURES:
        raise InputError(_("A scenario has {n} measures at most.").format(n=MAX_MEASURES))
    stem, taken = kind.replace("-", "_"), {measure.key for measure in scenario.measures}
    number = next(
        n for n in range(1, MAX_MEASURES + 1) if f"{stem}{n if n > 1 else ''}" not in taken
    )
    usual = KINDS[kind]._asdict()
    label = _(usual.pop("label"))
    usual |= (
        {"key": stem} if number == 1 else {"key": f"{stem}{number}", "name": f"{label} {number}"}
    )
    added = Measure.parse({**usual, "kind": kind, "start": start, **fields})
    return scenario.replace(measures=(*scenario.measures, added))


def with_measure_changed(scenario: Scenario, key: str, **fields: Any) -> Scenario:
    """Replace fields of the measure with this key."""
    changed = find_measure(scenario, key).replace(**fields)
    return scenario.replace(
        measures=tuple(changed if m.key == key else m for m in scenario.measures)
    )


def with_measure_shifted(scenario: Scenario, key: str, days: int) -> Scenario:
    """Move a measure later by `days`, or earlier if negative, keeping its length."""
    start = scenario.day(find_measure(scenario, key).start)
    return with_values(scenario, {measure_knob(key, "start"): start + days})


def without_measures(scenario: Scenario, keys: Collection[str]) -> Scenario:
    """Remove these measures, with any compartment and free values that only they needed."""
    kept = tuple(measure for measure in scenario.measures if measure.key not in keys)
    added = set(scenario.initial) - set(scenario.plain_model.states)
    gone = set() if any(measure.kind == "vaccination" for measure in kept) else added
    for state in gone:  # whoever was vaccinated from the start is susceptible again
        own, susceptible = scenario.initial[state], scenario.plain_model.susceptible
        total = scenario.initial.get(susceptible, 0) + own
        back = {initial_knob(susceptible): total} if susceptible in scenario.initial else {}
        scenario = with_values(scenario, {initial_knob(state): 0, **back}) if own else scenario
    fit, knobs = scenario.fit, scenario.knobs()
    if fit:
        lost = {
            n for n, k in knobs.items() if k.owner in gone or (k.measure and k.measure.key in keys)
        }
        free = tuple(each for each in fit.free if each.knob not in lost)
        fit = fit.replace(free=free) if free else None
    return scenario.replace(measures=kept, fit=fit)
