"""Scenarios compared with a reference. With a fit's draws, runs are paired draw by draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from seirlab.models.fitting.result import Fitted
from seirlab.models.planning.differences import differences
from seirlab.models.planning.draws import posterior_values
from seirlab.models.planning.outcomes import counted, curve_of, for_each, outcome, peaking
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.starting.counts import counted_before
from seirlab.models.starting.rules import start_rule
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

MAX_COMPARED = 6
FIGURES = ("peak", "day", "cases", "deaths")  # "cases" is the first scenario's `counted` output
_MOST_DRAWS = 200
_UNFINISHED = 0.1  # of the peak, still active on the last day


@dataclass(frozen=True)
class Outcome:
    """One figure of a comparison, with an interval if a fit's draws give one."""

    value: float  # NaN if the model lacks it
    interval: tuple[float, float] | None = None  # 95%


@dataclass(frozen=True, eq=False)
class Compared:
    """One scenario's outcomes, and how it differs from the reference."""

    name: str
    scenario: Scenario
    curve: Array
    figures: Mapping[str, Outcome]  # by `FIGURES`; `day` counts from the first scenario's start
    averted: Mapping[str, Outcome]  # the reference's less this one's
    differences: tuple[str, ...]  # from the reference
    unfinished: bool  # at the end of the run, so that its totals will still grow
    since: int  # the day from which the peak is taken


def _figure(value: float, draws: Array | None) -> Outcome:
    if draws is None or not np.isfinite(draws).any():
        return Outcome(value)
    low, high = np.nanquantile(draws, (0.025, 0.975)).tolist()
    return Outcome(value, (low, high))


def _figures(runs: Trajectory, output: str, total: str, offsets: Array, since: int) -> Array:
    model, missing = runs.plan.model, np.full(runs.states.shape[:-2], np.nan)
    names = (f"peak.{output}", f"day.{output}", total, "deaths")
    has = {*model.outputs, *peaking(runs.plan.scenario)}
    found = [outcome(runs, n, since) if n.split(".")[-1] in has else missing for n in names]
    return np.asarray(np.stack(found, axis=-1) + offsets)


def _gap(reference: Array, own: Array) -> Array:
    """The reference minus the other, with differences within the solver's error set to 0."""
    return np.where(np.abs(reference - own) < 1e-5 * np.abs(reference), 0, reference - own)


def _divergence_day(runs: Sequence[Trajectory], output: str) -> int:
    """The last day before the runs diverge, if every run's peak comes before it; else 0."""
    if len({len(run.states) for run in runs}) > 1 or any(
        output not in peaking(run.plan.scenario) for run in runs
    ):
        return 0
    curves = np.nan_to_num([curve_of(run, output) for run in runs])
    apart = np.flatnonzero(np.ptp(curves, axis=0) > 1e-4 * curves.max(axis=0) + 1e-6)
    return int(apart[0]) - 1 if len(apart) and curves.argmax(axis=1).max() < apart[0] - 1 else 0


def left_out(scenarios: Sequence[Scenario], output: str = "") -> float:
    """What a total leaves out: where one wave of the same counts is compared, all before it."""
    first, rule = scenarios[0], start_rule(scenarios[0].definition)
    one_wave = rule.counts_a_share and not rule.beds
    alike = all((each.data, each.start) == (first.data, first.start) for each in scenarios)
    return counted_before(first, output or counted(first)) if one_wave and alike else 0


def compare(
    named: Sequence[tuple[str, Scenario]], reference: int, output: str, fitted: Fitted | None = None
) -> list[Compared]:
    """Compare named scenarios with the one at index `reference`, up to the first one's end.

    `output` is the curve whose peak is compared.
    """
    first, runs, best, drawn = named[0][1], [], [], []
    for name, scenario in named:
        if scenario.start > first.end:
            raise InputError(_("“{name}” starts after this run ends.").format(name=name))
        runs.append(solve_quickly(scenario.replace(days=scenario.day(first.end))))
    since = _divergence_day(runs, output)
    earlier = left_out([scenario for _name, scenario in named])
    for run in runs:
        offsets = np.array([0, first.day(run.plan.scenario.start), -earlier, 0])
        read = partial(_figures, output=output, total=counted(first), offsets=offsets, since=since)
        values, days = posterior_values(run.plan, fitted), run.plan.scenario.days
        best.append(read(run))
        drawn.append(
            None if values is None else for_each(run.plan, values[:_MOST_DRAWS], days, read)
        )
    found = []
    for (name, _scenario), run, own, draws in zip(named, runs, best, drawn, strict=True):
        theirs = drawn[reference]
        gaps = None if draws is None or theirs is None else _gap(theirs, draws)
        active, scenario = run.output("active"), run.plan.scenario
        has_curve = output in peaking(scenario)
        found.append(
            Compared(
                name,
                scenario,
                curve_of(run, output) if has_curve else np.full(len(active), np.nan),
                _by_name(own, draws),
                _by_name(_gap(best[reference], own), gaps),
                differences(runs[reference].plan.scenario, scenario),
                bool(active[-1] > _UNFINISHED * active.max()),
                since,
            )
        )
    return found


def _by_name(values: Array, draws: Array | None) -> dict[str, Outcome]:
    return {
        name: _figure(float(values[index]), None if draws is None else draws[:, index])
        for index, name in enumerate(FIGURES)
    }
