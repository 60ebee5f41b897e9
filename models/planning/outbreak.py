"""The risk of an outbreak after an introduction, and what each response to it changes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seirlab.models.analysis.extinction import infected_at_start, wilson_interval
from seirlab.models.scenario.plan import Plan, plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.stochastic.final_states import (
    FEWEST_OUTBREAKS,
    final_states,
    output_weights,
    with_knobs,
)
from seirlab.models.solvers.stochastic.starts import rows_of, starting_people
from seirlab.models.spec.declaration import Outbreak
from seirlab.models.spec.model import spreaders
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

COVERAGES = (0, 30, 50, 60, 70, 80, 85, 90, 92.5, 95, 97.5, 100)
CURVE_RUNS = 1000  # at each of those
_EVENTS_A_RUN = 20  # on average; beyond that, runs are followed only until they are outbreaks


class Spread(NamedTuple):
    """A figure's median in the runs that became outbreaks, and the middle 95% of them."""

    median: float
    lower: float
    upper: float


class Mean(NamedTuple):
    """A figure's mean over all runs, and its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Risk:
    """How a scenario's runs end. The chance is from all of them, and the rest from whole runs.

    Cases leave out those at the start.
    """

    threshold: int  # the fewest cases that make an outbreak
    runs: int
    outbreaks: int
    cases: Array
    groups: Mapping[str, Array]  # the cases of each group, by output
    missed: Array  # school days
    unfinished: float  # the share that are still going on the last day

    @property
    def chance(self) -> float:
        return self.outbreaks / self.runs

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the chance, for the limited number of runs alone."""
        return wilson_interval(self.outbreaks, self.runs)

    @property
    def sized(self) -> int:
        """How many outbreaks were followed to their end."""
        return int(np.count_nonzero(self.cases >= self.threshold))

    def in_outbreaks(self, figure: Array) -> Spread | None:
        """Nothing if there were too few outbreaks to tell."""
        if self.sized < FEWEST_OUTBREAKS:
            return None
        chosen = figure[self.cases >= self.threshold]
        return Spread(*np.quantile(chosen, [0.5, 0.025, 0.975], method="inverted_cdf").tolist())

    def mean(self, figure: Array) -> Mean:
        """Outbreaks are weighted by their chance, which is known from more runs than their size."""
        large = self.cases >= self.threshold
        if min(self.sized, len(large) - self.sized) < 2:
            return Mean(float(figure.mean()), float(figure.std() / math.sqrt(len(figure))))
        chance, high, low = self.chance, figure[large], figure[~large]
        variance = chance * (1 - chance) * (high.mean() - low.mean()) ** 2 / self.runs
        variance += chance**2 * high.var() / len(high) + (1 - chance) ** 2 * low.var() / len(low)
        return Mean(float(chance * high.mean() + (1 - chance) * low.mean()), math.sqrt(variance))


def outbreak_of(scenario: Scenario) -> Outbreak:
    """What the scenario's model declares about outbreaks."""
    if (declared := scenario.definition.declaration.outbreak) is None:
        text = _(
            "The model {name} does not describe an outbreak after a first case. Start from the "
            "study school-outbreak."
        )
        raise InputError(text.format(name=scenario.model))
    return declared


def with_constants(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with these parameters fixed for the whole run."""
    changes = tuple(c for c in scenario.changes if scenario.knob(c.knob).owner not in values)
    return scenario.replace(parameters={**scenario.parameters, **values}, changes=changes)


def _missed_per_case(plan: Plan, term: str) -> float:
    return float(plan.model.values(0.0, starting_people(plan), plan.parameters_on(0))[term])


@lru_cache(maxsize=16)
def outbreak_risk(scenario: Scenario, threshold: int, runs: int) -> Risk:
    """The risk from exact stochastic runs. The same scenario always gives the same runs."""
    declared, plan, model = outbreak_of(scenario), plan_for(scenario), scenario.definition
    if starting_people(plan).min() < 0:
        raise InputError(_("More people are infected at the start than the whole population."))
    asked = (runs, threshold, runs * _EVENTS_A_RUN, declared.missed_daily, declared.timers)
    ended = final_states(plan, *asked)
    cases = ended.states @ output_weights(model, "cases")
    groups = {name: ended.states @ output_weights(model, name) for name in declared.groups}
    ill = cases + infected_at_start(plan)
    missed = ended.integrals + ill * _missed_per_case(plan, declared.missed_per_case)
    going = ended.states[:, rows_of(model, (*spreaders(model), *declared.timers))].any(axis=1)
    outbreaks = int(ended.reached.sum())
    return Risk(threshold, runs, outbreaks, cases, groups, missed, float(going.mean()))


def chance_by_coverage(scenario: Scenario, threshold: int) -> tuple[float, ...]:
    """The chance of an outbreak at each of `COVERAGES`."""
    # Without its own coverage, so that the curve is kept while that slider moves.
    return _by_coverage(with_constants(scenario, {outbreak_of(scenario).coverage: 0.0}), threshold)


@lru_cache(maxsize=32)
def _by_coverage(scenario: Scenario, threshold: int) -> tuple[float, ...]:
    declared, plan = outbreak_of(scenario), plan_for(scenario)
    asked = (CURVE_RUNS, threshold, 0, declared.missed_daily, declared.timers)
    plans = (with_knobs(plan, {declared.coverage: coverage}) for coverage in COVERAGES)
    return tuple(float(final_states(each, *asked).reached.mean()) for each in plans)
