"""What a fit of the hospital model needs beyond the others."""

from collections.abc import Iterator

import numpy as np

from seirlab.models.analysis.agreement import observed
from seirlab.models.fitting.options import FitOptions
from seirlab.models.fitting.result import Diagnostic, translated
from seirlab.models.observations.dataset import Date
from seirlab.models.scenario.edits import with_schedule
from seirlab.models.scenario.fit_settings import Target
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.scenario.schedules import Period, Periods
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.starting.from_cases import population_of
from seirlab.models.starting.occupancy import first_patient, hospital_series, with_counted_start
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

_DAYS_PAST_THE_WINDOW = 28
_STEP_DAYS = {100: 14, 10: 28}  # by the mean patients in intensive care; fewer show no drift
_MOST_STEPS = 12
_NOTABLE_DEPLETION = 0.2  # of those susceptible at the start


def earliest_window(scenario: Scenario) -> Date:
    """The hospital model can start anew on any earlier day that has a patient."""
    data = scenario.data if scenario.definition.starts_from_occupancy else None
    return min(scenario.start, (data and first_patient(data)) or scenario.start)


def laid_out(scenario: Scenario, options: FitOptions, keep_own: bool = False) -> Scenario:
    """The scenario with the start and the schedules that these choices call for."""
    data = scenario.data
    if data is None or not scenario.definition.starts_from_occupancy:
        return scenario
    if options.first and (start := first_patient(data, options.first)) and start < scenario.start:
        scenario = _started_on(scenario, start, min(options.last or data.end, data.end))
    series = set(hospital_series(data) if options.series is None else options.series)
    if not scenario.scored:  # else the fit error would be that of cases, which may not be fitted
        names = (name for name in hospital_series(data) if name in series)
        scored = (Target(output=name, start=options.first, end=options.last) for name in names)
        scenario = scenario.replace(scored=tuple(scored))
    usual = options.free is None and not (keep_own and scenario.fit)
    if usual and "icu" in series and series & {"hospitalized", "admissions"}:
        ends = (target.end for target in scenario.scored if target.end)
        last = min(options.last or max(ends, default=scenario.end), data.end)
        first = max(options.first or scenario.start, scenario.start)
        return _with_icu_steps(scenario, first, (last - first).days - (options.held_out or 0))
    return scenario


def _started_on(scenario: Scenario, start: Date, last: Date) -> Scenario:
    """Periods that belong to the later start give way to the values of its first day."""
    rates, last = plan_for(scenario).parameters_on(0), max(last, start)
    stepped = (n for n, schedule in scenario.parameters.items() if isinstance(schedule, Periods))
    moved = scenario.replace(
        start=start,
        days=min((last - start).days + _DAYS_PAST_THE_WINDOW, MAX_HORIZON),
        parameters={**scenario.parameters, **{name: float(rates[name]) for name in stepped}},
        scored=tuple(target.replace(start=start, end=last) for target in scenario.scored),
        changes=(),
        fit=None,
    )
    return with_counted_start(moved)


def _with_icu_steps(scenario: Scenario, first: Date, days: int) -> Scenario:
    """The share that goes to intensive care drifts within a wave. Held constant, it would push
    that drift into transmission, so it gets a value every few weeks."""
    counts = observed(scenario, "icu", max(days, 0) + 1, first=scenario.day(first))
    known = np.empty(0) if counts is None else counts[~np.isnan(counts)]
    step = next((n for least, n in _STEP_DAYS.items() if len(known) and known.mean() >= least), 0)
    count = min(round(days / step), len(known) // 4, _MOST_STEPS) if step else 0
    share = scenario.parameters["icu_percent"]
    if count < 2 or not isinstance(share, float):
        return scenario
    later = (scenario.day(first) + index * days // count for index in range(1, count))
    periods = tuple(Period(start=scenario.date(day), value=share) for day in (0, *later))
    return with_schedule(scenario, "icu_percent", Periods(kind="steps", periods=periods))


@translated
def about_depletion(scenario: Scenario) -> Iterator[Diagnostic]:
    """Patients do not show how many were infected, so a turn by immunity is an assumption."""
    assert scenario.fit is not None and scenario.data is not None
    last = max(target.end or scenario.data.end for target in scenario.fit.targets)
    left = solve_quickly(scenario).state("S")[: max(scenario.day(last), 0) + 1]
    if left[-1] < (1 - _NOTABLE_DEPLETION) * left[0]:
        text = _(
            "In this fit {share} of the population become immune within the window, which slows "
            "the outbreak. The counts do not show that: it follows from the share of infections "
            "admitted and the stays. Check those before relying on R₀ or on a peak."
        )
        share = fmt.percent((left[0] - left[-1]) / population_of(scenario))
        yield Diagnostic(kind="undetermined", text=text.format(share=share))
