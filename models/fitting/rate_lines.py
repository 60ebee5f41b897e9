"""Straight lines through the observed daily recovery and death rates, stage by stage."""

import datetime as dt

import numpy as np

from seirlab.models.analysis.agreement import observed_rate
from seirlab.models.scenario.edits import with_schedule
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.scenario.schedules import Period, Periods
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _


def _stages(scenario: Scenario, parameter: str) -> list[dt.date]:
    """The parameter's own periods, or else the marked stages, or else any other periods."""
    own = scenario.parameters[parameter]
    marked = sorted({mark.date for mark in scenario.marks if mark.kind == "stage"})
    schedules = [s for s in (own, *scenario.parameters.values()) if isinstance(s, Periods)]
    if isinstance(own, Periods) or (schedules and not marked):
        return [period.start for period in schedules[0].periods]
    return marked or [scenario.start]


def line_parameters(scenario: Scenario) -> list[str]:
    """The parameters whose daily rate can be read from the scenario's counts."""
    parameters = scenario.definition.parameters.items()
    return [
        n
        for n, p in parameters
        if p.observed_as and observed_rate(scenario, p.observed_as) is not None
    ]


def with_rate_lines(scenario: Scenario, last: dt.date | None = None) -> Scenario:
    """Give each observed rate a least-squares line in each stage, from the days up to `last`.

    A stage with fewer than three observed rates joins its neighbour.
    """
    if not (names := line_parameters(scenario)):
        raise InputError(_("This model has no rate that the data shows day by day."))
    for name in names:
        declared = scenario.definition.parameters[name]
        rates = observed_rate(scenario, str(declared.observed_as))
        assert rates is not None
        days = np.flatnonzero(np.isfinite(rates))
        days = days[days <= scenario.day(last)] if last else days
        if len(days) < 3:
            text = _("{name}: too few days with an observed rate to fit a line.")
            raise InputError(text.format(name=_(declared.label)))
        starts = [scenario.day(date) for date in _stages(scenario, name)]
        kept = starts[:1]
        for start in starts[1:]:
            if ((days >= kept[-1]) & (days < start)).sum() >= 3 and (days >= start).sum() >= 3:
                kept.append(start)
        stage = np.maximum(np.searchsorted(kept, days, side="right") - 1, 0)
        periods = []
        for index, start in enumerate(kept):
            own = days[stage == index]
            slope, value = np.polyfit(own - start, rates[own], 1)
            if not declared.limits[0] <= value <= declared.limits[1]:
                value = float(np.clip(value, *declared.limits))  # the best line that starts there
                slope = (own - start) @ (rates[own] - value) / ((own - start) @ (own - start))
            periods.append(Period(start=scenario.date(start), value=value, slope=slope))
        scenario = with_schedule(scenario, name, Periods(kind="lines", periods=tuple(periods)))
    return scenario
