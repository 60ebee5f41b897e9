"""The start rule of the hospital model and its copies, which start from occupied beds."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np

from seirlab.models.analysis.agreement import observed
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset
from seirlab.models.scenario.edits import with_schedule
from seirlab.models.scenario.fit_settings import FitOptions, Target
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import MAX_HORIZON, Scenario
from seirlab.models.scenario.schedules import Period, Periods
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.starting.counts import (
    HOSPITAL_SERIES,
    first_case,
    first_patient,
    hospital_series,
)
from seirlab.models.starting.from_cases import DAYS_PAST_THE_DATA, Basis, StartRule, StartWarning
from seirlab.models.starting.patients import (
    icu_share_at_odds,
    runs_out_of_people,
    with_counted_start,
)
from seirlab.models.starting.restart import NEGLIGIBLE, Restart
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, semicolons, with_reason
from seirlab.models.support.value import Array

_STEP_DAYS = {100: 14, 10: 28}  # by the mean patients in intensive care; fewer show no drift
_MOST_STEPS = 12
_NOTABLE_DEPLETION = 0.2  # of those susceptible at the start


class OccupancyRestart(Restart):
    """A restart from the patients counted on the last day with a report."""

    preferred_series = HOSPITAL_SERIES

    def state(self, rates: Mapping[str, float]) -> Array:
        """The beds take their counts, and the other infected are scaled as the hospital is."""
        model, before = self.scenario.definition, self.run.states[self.day]
        state, infected = before.copy(), [model.index(name) for name in model.infected]
        for name in HOSPITAL_SERIES:
            curve = self.run.output(name)[max(self.day - WEEK, 0) : self.day + 1]
            count, in_run = self.count(name), curve[-1]
            if name == "admissions":
                count, in_run = self.pace(name), (curve[-1] - curve[0]) / max(len(curve) - 1, 1)
            if count is not None and in_run > NEGLIGIBLE:
                state[infected] *= max(count, 0) / in_run
                break
        else:
            if self.count("confirmed") is not None:
                state[infected] = self._from_new_cases(state, infected, rates, 1.0)
        ward, icu, susceptible = (model.index(name) for name in ("W", "C", model.susceptible))
        if (critical := self.count("icu")) is not None:
            state[icu] = critical
        if (total := self.count("hospitalized")) is not None:
            state[ward] = max(total - state[icu], 0)
        state[susceptible] = max(state[susceptible] - (state - before).sum(), 0)
        return np.asarray(state)


class OccupancyStart(StartRule):
    """The patients are given, and the model derives the other infected from them."""

    beds = ("hospitalized", "icu")
    counts_a_share = True
    needs_population = True
    joins_by_date = False
    restart = OccupancyRestart

    @property
    def entered_first(self) -> tuple[str, ...]:
        return tuple(name for name in self.model.infected if name in self.model.given_states)

    def incidence(self, scenario: Scenario) -> str:
        return "admissions"

    @property
    def assumptions(self) -> str:
        return _(
            "The run starts on {date}, in a population of {population}. Set your own lengths of "
            "stay, shares and immunity, and fit again: any series that was not fitted rests on "
            "them alone. After the last count, the curve holds only if the rates stay the same."
        )

    def cautions(self, scenario: Scenario) -> list[str]:
        return [*self._at_odds(scenario), *_borrowed(scenario)]

    def _at_odds(self, scenario: Scenario) -> list[str]:
        if runs_out_of_people(scenario):
            text = with_reason(
                _(
                    "These inputs contradict each other. Check the population, the share immune "
                    "and the share admitted."
                ),
                _(
                    "So many patients would mean more infected people than there are people "
                    "without immunity."
                ),
            )
            return [text]
        if scenario.data is None and (share := icu_share_at_odds(scenario)) is not None:
            text = _(
                "Check the share admitted to intensive care. Today's patients suggest about "
                "{share:.0f}%."
            )
            return [text.format(share=share)]
        return []

    def population(self, scenario: Scenario) -> float:
        return scenario.knob("population").value

    def first_day(self, data: Dataset, since: dt.date | None = None) -> dt.date:
        return first_patient(data, since) or first_case(data)

    def starting_scenario(self, data: Dataset, population: float, start: dt.date) -> Scenario:
        return with_counted_start(
            self._scenario(data, start, parameters={"population": population})
        )

    def in_step(self, scenario: Scenario, basis: Basis) -> Scenario:
        return with_counted_start(scenario)

    def balancing_states(
        self, scenario: Scenario, infected: Mapping[str, float]
    ) -> dict[str, float]:
        """Patients are not taken from the recovered, even in a copy that gives their number."""
        return {}

    def followed_series(self, data: Dataset) -> tuple[str, ...]:
        return hospital_series(data)

    def no_series_message(self, data: Dataset) -> str:
        return _(
            "This model needs admissions, occupancy or confirmed cases, and these counts have none "
            "of them."
        )

    def usual_outputs(self, data: Dataset, main: str) -> list[str]:
        return list(hospital_series(data)) or [main]

    def earliest_window(self, scenario: Scenario) -> dt.date:
        """The model can start anew on any earlier day that has a patient."""
        data = scenario.data
        return min(scenario.start, (data and first_patient(data)) or scenario.start)

    def laid_out(
        self, scenario: Scenario, options: FitOptions, keep_settings: bool = False
    ) -> Scenario:
        """Moves the start back if the window needs it, and gives the ICU share steps."""
        if (data := scenario.data) is None:
            return scenario
        if (
            options.first
            and (start := first_patient(data, options.first))
            and start < scenario.start
        ):
            scenario = _started_on(scenario, start, min(options.last or data.end, data.end))
        series = set(hospital_series(data) if options.series is None else options.series)
        if not scenario.scored:  # else the fit error is that of cases, which may not be fitted
            names = (name for name in hospital_series(data) if name in series)
            scored = (Target(output=name, start=options.first, end=options.last) for name in names)
            scenario = scenario.replace(scored=tuple(scored))
        usual = options.free is None and not (keep_settings and scenario.fit)
        if usual and "icu" in series and series & {"hospitalized", "admissions"}:
            ends = (target.end for target in scenario.scored if target.end)
            last = min(options.last or max(ends, default=scenario.end), data.end)
            first = max(options.first or scenario.start, scenario.start)
            return _with_icu_steps(scenario, first, (last - first).days - (options.held_out or 0))
        return scenario

    def fit_warnings(self, scenario: Scenario) -> Iterator[StartWarning]:
        """Patients do not show how many were infected, so a turn by immunity is an assumption."""
        assert scenario.fit is not None and scenario.data is not None
        last = max(target.end or scenario.data.end for target in scenario.fit.targets)
        left = solve_quickly(scenario).state("S")[: max(scenario.day(last), 0) + 1]
        if left[-1] < (1 - _NOTABLE_DEPLETION) * left[0]:
            text = with_reason(
                _(
                    "R₀ and any peak rest on the share of infections admitted and on the lengths "
                    "of stay. Check those before you rely on either."
                ),
                _(
                    "In this fit {share} of the population become immune within the window, which "
                    "slows the outbreak. The counts do not show that. It follows from those "
                    "inputs."
                ),
            )
            share = fmt.percent((left[0] - left[-1]) / self.population(scenario))
            yield "undetermined", text.format(share=share)


def _borrowed(scenario: Scenario) -> list[str]:
    """Names the figures that the disease lacks, while they still have the model's own values."""
    if (disease := scenario.disease) is None:
        return []
    model = scenario.plain_model
    known = model.values_for(disease)
    lacking = [
        _(declared.label)
        for name, declared in model.parameters.items()
        if name in model.from_disease
        and name not in known
        and scenario.parameters[name] == declared.value
    ]
    text = _("These values are those of COVID-19 in 2020, as {disease} has none: {names}.")
    return [text.format(disease=disease.label, names=semicolons(lacking))] if lacking else []


def _started_on(scenario: Scenario, start: dt.date, last: dt.date) -> Scenario:
    """Periods that belong to the later start give way to the values of its first day."""
    rates, last = plan_for(scenario).parameters_on(0), max(last, start)
    stepped = (n for n, schedule in scenario.parameters.items() if isinstance(schedule, Periods))
    moved = scenario.replace(
        start=start,
        days=min((last - start).days + DAYS_PAST_THE_DATA, MAX_HORIZON),
        parameters={**scenario.parameters, **{name: float(rates[name]) for name in stepped}},
        scored=tuple(target.replace(start=start, end=last) for target in scenario.scored),
        changes=(),
        fit=None,
    )
    return with_counted_start(moved)


def _with_icu_steps(scenario: Scenario, first: dt.date, days: int) -> Scenario:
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
