"""What the view asks to be weighed: the scenarios, the dates, and the fit behind them."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from seirlab.components.jobs import fit_in_use
from seirlab.components.view import View, pick
from seirlab.components.work import Workspace
from seirlab.data.presets import find_preset, preset_scenario
from seirlab.data.storage.store import default_store
from seirlab.models.analysis.measures import fully_in_force
from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.capacity import CapacityUse, capacity_uses
from seirlab.models.planning.comparison import MAX_COMPARED, Compared, compare
from seirlab.models.planning.outcomes import open_from, peaking
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.measure_edits import (
    find_measure,
    with_measure_shifted,
    without_measures,
)
from seirlab.models.scenario.measures import Measure
from seirlab.models.scenario.naming import knob_label
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError, SeirError, unknown
from seirlab.models.support.text import _

OWN, NO_MEASURES, PINNED = "own", "without:all", "pinned:"
_WEEK = 7


class Alternative(NamedTuple):
    token: str
    name: str
    scenario: Scenario


def _with_value(scenario: Scenario, text: str) -> tuple[str, Scenario]:
    setting, _colon, name = text.partition(":")
    knob, _equals, number = setting.partition("=")
    try:
        value = float(number)
    except ValueError:
        raise InputError(_("'{text}' needs the form KNOB=VALUE.").format(text=setting)) from None
    label = f"{knob_label(scenario.definition, scenario.knob(knob))} = {fmt.number(value)}"
    return _(name) or label, with_values(scenario, {knob: value})


def alternative(scenario: Scenario, token: str) -> tuple[str, Scenario]:
    """The name and scenario that a token of `View.compare` stands for."""
    kind, _colon, rest = token.partition(":")
    if token == NO_MEASURES:
        if not scenario.measures:
            raise InputError(_("This scenario has no measures."))
        return _("No measures"), without_measures(scenario, [m.key for m in scenario.measures])
    if kind == "without":
        name = _("Without {name}").format(name=find_measure(scenario, rest).label)
        return name, without_measures(scenario, [rest])
    if kind in ("earlier", "later"):
        name = _("{name} a week earlier") if kind == "earlier" else _("{name} a week later")
        shifted = with_measure_shifted(scenario, rest, -_WEEK if kind == "earlier" else _WEEK)
        return name.format(name=find_measure(scenario, rest).label), shifted
    if kind == "set":
        return _with_value(scenario, rest)
    if kind == "preset":
        return _(find_preset(rest)[1].title), preset_scenario(rest)
    if kind == "saved":
        saved, kept = default_store().scenario(rest)
        return saved.name, kept.scenario
    raise unknown(_("comparison"), kind, ("without", "earlier", "later", "set", "preset", "saved"))


@dataclass(frozen=True)
class ComparisonRequest:
    work: Workspace
    view: View

    @property
    def scenario(self) -> Scenario:
        return self.work.scenario

    @cached_property
    def fitted(self) -> Fitted | None:
        return fit_in_use(self.work)

    @property
    def output(self) -> str:
        return pick(self.view.output, peaking(self.scenario.definition))

    @property
    def measure(self) -> Measure | None:
        measures = {measure.key: measure for measure in self.scenario.measures}
        return measures[pick(self.view.measure, measures)] if measures else None

    def _day(self, chosen: dt.date | None, usual: int) -> int:
        day = usual if chosen is None else self.scenario.day(chosen)
        return min(max(day, 0), self.scenario.days)

    @property
    def since(self) -> int:
        """From when capacity counts."""
        return self._day(self.view.since, open_from(self.scenario))

    @property
    def number_day(self) -> int:
        """The day on which R is asked about."""
        return self._day(self.view.on, max(fully_in_force(self.scenario), open_from(self.scenario)))

    @property
    def spread(self) -> float:
        return self.view.leeway / 100

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """The scenario itself is first. A token whose measure or item has gone is passed over."""
        found = [Alternative(OWN, _("This scenario"), self.scenario)]
        for index, pin in enumerate(self.work.pinned):
            found.append(Alternative(f"{PINNED}{index}", pin.name, pin.on(self.scenario.data)))
        for token in dict.fromkeys(
            (NO_MEASURES,) if self.view.compare is None else self.view.compare
        ):
            with suppress(SeirError):
                found.append(Alternative(token, *alternative(self.scenario, token)))
        return found[:MAX_COMPARED]

    @property
    def tokens(self) -> list[str]:
        return [each.token for each in self.alternatives[1:] if not each.token.startswith(PINNED)]

    @property
    def reference(self) -> int:
        """By default what does without something, or else the first that was kept."""
        tokens = [each.token for each in self.alternatives]
        usual = (
            t
            for kind in (NO_MEASURES, "without", "set", PINNED)
            for t in tokens
            if t.startswith(kind)
        )
        return tokens.index(pick(self.view.reference, tokens, next(usual, OWN)))

    @cached_property
    def compared(self) -> list[Compared]:
        named = [(each.name, each.scenario) for each in self.alternatives]
        return compare(named, self.reference, self.output, self.fitted)

    @cached_property
    def capacity_uses(self) -> list[CapacityUse]:
        return capacity_uses(self.scenario, self.fitted, self.spread, self.since)
