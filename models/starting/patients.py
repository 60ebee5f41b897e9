"""The patients on wards and in intensive care at the start of the hospital model.

Its other infected follow from its patients, so the patients are all that has to be found.
"""

import math

import numpy as np

from seirlab.models.observations.dataset import per_day, shifted
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.starting.counts import check_population, count_on, trend
from seirlab.models.support.value import Array

_AT_ODDS, _CHANCE_PATIENTS = 1.5, 5  # a smaller factor, or fewer patients, may be chance


def _beds_per_admission(rates: dict[str, float], growth: float) -> tuple[float, float]:
    """The patients on wards and in intensive care for one admission a day, at steady growth."""

    def stay(days: float) -> float:
        return days / max(1 + growth * days, 0.5)  # a fall is not traced back for long

    share = rates["icu_percent"] / 100
    icu = share * stay(rates["icu_days"])
    stepping_down = icu / rates["icu_days"] * (1 - rates["icu_death_percent"] / 100)
    return (1 - share + stepping_down) * stay(rates["ward_days"]), icu


def _patients(counts: dict[str, Array], day: int, rates: dict[str, float]) -> tuple[float, float]:
    """On wards and in intensive care: as counted, and where not, as the nearest series implies."""

    def level(name: str) -> tuple[float, float] | None:
        if name not in counts or np.isnan(counts[name]).all():
            return None
        smooth, growth = trend(counts[name], day)
        counted = float(shifted(counts[name], day, 1)[0])
        return smooth if math.isnan(counted) else max(counted, 0), growth

    total, critical = level("hospitalized"), level("icu")
    if total and critical and (total[0] or not critical[0]):
        return max(total[0] - critical[0], 0), critical[0]
    if total and total[0]:
        ward, icu = _beds_per_admission(rates, total[1])
        return total[0] * ward / (ward + icu), total[0] * icu / (ward + icu)
    if "admissions" in counts:
        admitted, growth = trend(per_day(counts["admissions"]), day)
    elif critical:
        growth = critical[1]
        admitted = critical[0] / max(_beds_per_admission(rates, growth)[1], 0.01)
    else:
        cases, growth = trend(per_day(counts.get("confirmed", np.empty(0))), day)
        wait = rates["incubation_days"] + rates["admission_days"] - rates["latent_days"]
        admitted = cases * rates["hospital_percent"] / max(rates["reported_percent"], 0.1)
        admitted /= max(1 + growth * max(wait, rates["infectious_days"]), 0.5)
    ward, icu = _beds_per_admission(rates, growth)
    return admitted * ward, critical[0] if critical else admitted * icu


def with_counted_start(scenario: Scenario) -> Scenario:
    """The scenario with the patients and the totals that its counts have on its first day."""
    data = scenario.data
    assert data is not None
    counts, day = data.counts(scenario.backlogs), (scenario.start - data.start).days
    rates = {name: float(value) for name, value in plan_for(scenario).parameters_on(0).items()}
    initial = dict(zip("WC", _patients(counts, day, rates), strict=True))
    for state, name in (("D", "deaths"), ("K", "confirmed"), ("A", "admissions")):
        initial[state] = count_on(counts.get(name), day)
    check_population(rates["population"], counts)
    return scenario.replace(initial=initial)


def runs_out_of_people(scenario: Scenario) -> bool:
    """Whether the start was cut short: its patients imply more infected than are not immune."""
    plan = plan_for(scenario)
    start = dict(zip(plan.model.states, plan.starting_states(plan.values[None])[0], strict=True))
    return bool(start["W"] + start["C"] > 0 and start["S"] < 0.5)


def icu_share_at_odds(scenario: Scenario) -> float | None:
    """The percentage of admissions that would keep intensive care in step with the whole hospital,
    if it is so far from the scenario's that the first days would show a jump or a dip."""
    plan = plan_for(scenario)
    model, rates = plan.model, plan.parameters_on(0)
    start = plan.starting_states(plan.values[None])[0]
    change = model.stoichiometry @ model.flows(model.values(0.0, start, rates))
    ward, icu, admissions = (model.index(name) for name in "WCA")
    if not change[admissions] > 0:
        return None
    growth = (change[ward] + change[icu]) / (start[ward] + start[icu])
    implied = 100 * start[icu] * (growth + 1 / rates["icu_days"]) / change[admissions]
    implied = float(np.clip(implied, 0, 100))
    low, high = sorted((implied, float(rates["icu_percent"])))
    patients = (high - low) / 100 * (start[ward] + start[icu])
    return implied if high > _AT_ODDS * low and patients > _CHANCE_PATIENTS else None
