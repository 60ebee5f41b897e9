"""Measures that are aimed at groups or a setting, and what becomes of them as the groups change."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

from seirlab.models.analysis.attack_rates import group_sizes
from seirlab.models.scenario.age_bands import bands_named
from seirlab.models.scenario.groups import Groups
from seirlab.models.scenario.measure_edits import (
    find_measure,
    with_measure,
    with_measure_changed,
    without_measures,
)
from seirlab.models.scenario.measures import KINDS, Measure
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import N_, _, commas
from seirlab.workflows.listener import Listener

_TARGETED = {
    "school": N_("Closing schools"),
    "work": N_("Working from home"),
    "shielding": N_("Shielding a group"),
    "priority": N_("Vaccination by priority"),
}
_DOSED_A_DAY = 0.005  # of the population, to begin with


def measure_choices(scenario: Scenario) -> dict[str, str]:
    """The label of each measure that can be added. Those that need groups come first."""
    offered = (*scenario.groups.contacts, "shielding", "priority") if scenario.groups else ()
    targeted = {name: _(label) for name, label in _TARGETED.items() if name in offered}
    return targeted | {kind: _(usual.label) for kind, usual in KINDS.items()}


def _by_priority(scenario: Scenario, order: Sequence[str] = ()) -> dict[str, Any]:
    """Without an order, the last group comes first: of age bands, that is the oldest."""
    if scenario.groups is None:
        raise InputError(_("Doses a day need a vaccination with an order of groups."))
    doses = float(f"{_DOSED_A_DAY * group_sizes(plan_for(scenario)).sum():.2g}")
    return {"groups": order or scenario.groups.names[::-1], "doses": max(round(doses), 1)}


def with_chosen_measure(scenario: Scenario, choice: str, start: dt.date) -> Scenario:
    """One more measure, from `measure_choices`."""
    if choice not in _TARGETED or scenario.groups is None:
        return with_measure(scenario, choice, start)
    name, taken = _(_TARGETED[choice]), {measure.label for measure in scenario.measures}
    names = (name, *(f"{name} {number}" for number in range(2, len(taken) + 2)))
    name = next(each for each in names if each not in taken)
    if choice == "priority":
        return with_measure(scenario, "vaccination", start, name=name, **_by_priority(scenario))
    aim: dict[str, Any] = {"setting": choice, "effect": 1.0 if choice == "school" else 0.5}
    if choice == "shielding":
        aim = {"groups": scenario.groups.names[-1:], "effect": 0.5}
    return with_measure(scenario, "own", start, name=name, **aim)


def with_doses(scenario: Scenario, key: str, by_doses: bool) -> Scenario:
    """A vaccination with so many doses a day, or else one that takes so many days."""
    measure = find_measure(scenario, key)
    if by_doses == bool(measure.doses):
        return scenario
    fields = _by_priority(scenario, measure.groups) if by_doses else {"doses": None}
    return with_measure_changed(scenario, key, **fields)


def _successors(names: Sequence[str], old: Groups, new: Groups) -> tuple[str, ...]:
    """The same groups, or else the age bands that have at least half of their years in these."""
    if set(names) <= set(new.names):
        return tuple(names)
    before, after = bands_named(old.names), bands_named(new.names)
    if before is None or after is None:
        return tuple(name for name in names if name in new.names)
    # The last band has no end, and few of its people are over 85.
    shared = after[:, :85] @ before[[old.names.index(name) for name in names], :85].T
    years = after[:, :85].sum(axis=1)
    kept = [i for i, row in enumerate(shared) if row.sum() >= years[i] / 2 > 0]
    way = -1 if old.names.index(names[0]) >= old.names.index(names[-1]) else 1
    return tuple(new.names[i] for i in sorted(kept, key=lambda i: (shared[i].argmax(), way * i)))


def _carried(measure: Measure, old: Groups | None, new: Groups | None) -> Measure | None:
    if not measure.is_targeted:
        return measure
    if not (old and new) or (measure.setting and measure.setting not in new.contacts):
        return None
    if not measure.groups:
        return measure
    names = _successors(measure.groups, old, new)
    names = names if measure.doses else tuple(name for name in new.names if name in names)
    return measure.replace(groups=names) if names else None


def regrouped(
    scenario: Scenario, change: Callable[[Scenario], Scenario], listener: Listener
) -> Scenario:
    """The scenario after a `change` of its groups, with the measures that still have a meaning."""
    untargeted = (each.replace(groups=(), setting=None, doses=None) for each in scenario.measures)
    changed = change(scenario.replace(measures=tuple(untargeted), fit=None))
    carried = [(m, _carried(m, scenario.groups, changed.groups)) for m in scenario.measures]
    gone = [measure for measure, kept in carried if kept is None]
    if gone:
        text = _(
            "These measures were removed, because the groups or the setting that they were for no "
            "longer exist: {names}."
        )
        listener.note(text.format(names=commas(measure.label for measure in gone)))
    if moved := [measure.label for measure, kept in carried if kept and kept != measure]:
        text = _("These measures now apply to other groups, so check them in the panel: {names}.")
        listener.note(text.format(names=commas(moved)))
    keys = [measure.key for measure in gone]
    fit = without_measures(scenario, keys).fit
    measures = tuple(kept for _measure, kept in carried if kept)
    changed = without_measures(changed, keys).replace(measures=measures)
    if fit and (free := tuple(each for each in fit.free if each.knob in changed.knobs())):
        changed = changed.replace(fit=fit.replace(free=free))
    return changed
