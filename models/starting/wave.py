"""The start rule of the model with reporting and its copies, which follow one wave of counts."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np

from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset, per_day
from seirlab.models.scenario.plan import plan_for
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.starting.counts import check_population, count_on, stated_immunity, trend
from seirlab.models.starting.from_cases import Basis, StartRule, StartWarning
from seirlab.models.starting.restart import NEGLIGIBLE, Restart
from seirlab.models.support.text import _
from seirlab.models.support.value import Array

# For each series that it follows: its output, its counter and its share of infections.
_FOLLOWED = {
    "confirmed": ("cases", "K", "reported_percent"),
    "admissions": ("admissions", "A", "hospital_percent"),
}
_MOST_INFECTIOUS = 0.05  # of those who are not immune, in a first guess


def _followed(scenario: Scenario) -> str:
    """The series that is fitted, or else the first that the counts have."""
    targets = scenario.fit.targets if scenario.fit else scenario.scored
    names = [scenario.definition.outputs[target.output].series or "" for target in targets]
    names += scenario.data.series if scenario.data else ()
    return next((name for name in _FOLLOWED if name in names[: len(targets) or None]), "confirmed")


class WaveRestart(Restart):
    """A restart with as many infected as give the last week's counts."""

    def state(self, rates: Mapping[str, float]) -> Array:
        model, series = self.scenario.definition, _followed(self.scenario)
        state, infected = self.run.states[self.day].copy(), list(map(model.index, model.infected))
        output, count = _FOLLOWED[series][0], self.pace(series)
        curve = self.run.output(output)[max(self.day - WEEK, 0) : self.day + 1]
        background = rates[name] / WEEK if (name := model.background_of(output)) else 0
        in_wave = (curve[-1] - curve[0]) / max(len(curve) - 1, 1) - background
        if count is not None and in_wave > max(background, NEGLIGIBLE):
            more = state[infected] * (max(count - background, 0) / in_wave - 1)
            state[infected] += more
            state[model.index(model.susceptible)] -= more.sum()
        return np.asarray(state)


class WaveStart(StartRule):
    """The infectious are given, and the model derives the exposed from them."""

    needs_population = True
    joins_by_date = False
    counts_a_share = True
    restart = WaveRestart

    def incidence(self, scenario: Scenario) -> str:
        return _FOLLOWED[_followed(scenario)][0]

    def knows_r0(self, scenario: Scenario) -> bool:
        return stated_immunity(scenario) > 0

    def idle(self, scenario: Scenario) -> set[str]:
        """The shares, backgrounds and totals of series that the counts lack."""
        if (data := scenario.data) is None:
            return set()
        lacking = (parts for series, parts in _FOLLOWED.items() if series not in data.series)
        return {
            name
            for output, counter, share in lacking
            for name in (output, counter, share, self.model.background_of(output) or share)
        }

    @property
    def assumptions(self) -> str:
        return _(
            "The run starts on {date}, in a population of {population} in which everyone mixes "
            "alike. After the last count, the curve holds only if the rates stay the same."
        )

    def cautions(self, scenario: Scenario) -> list[str]:
        plan = plan_for(scenario)
        if plan.starting_states(plan.values[None])[0, plan.model.index(plan.model.susceptible)] > 0:
            return []
        return [
            _(
                "At the start there are more infected people than people without immunity. Lower "
                "the number infected."
            )
        ]

    def population(self, scenario: Scenario) -> float:
        return scenario.knob("population").value

    def first_day(self, data: Dataset, since: dt.date | None = None) -> dt.date:
        return max(super().first_day(data), since or data.start)

    def starting_scenario(self, data: Dataset, population: float, start: dt.date) -> Scenario:
        check_population(population, {})
        bare = self._scenario(data, start, parameters={"population": population})
        return self.in_step(bare, "new")

    def in_step(self, scenario: Scenario, basis: Basis) -> Scenario:
        data, series = scenario.data, _followed(scenario)
        assert data is not None
        counts, day = data.counts(scenario.backlogs), (scenario.start - data.start).days
        rates = {name: float(value) for name, value in plan_for(scenario).parameters_on(0).items()}
        level, _growth = trend(per_day(counts.get(series, np.empty(0))), day)
        infectious = level * rates["infectious_days"] * 100 / max(rates[_FOLLOWED[series][2]], 1e-3)
        most = _MOST_INFECTIOUS * rates["population"] * (1 - rates["immune_percent"] / 100)
        totals = {parts[1]: count_on(counts.get(name), day) for name, parts in _FOLLOWED.items()}
        return scenario.replace(initial={**totals, "I": min(max(infectious, 1), most)})

    def balancing_states(
        self, scenario: Scenario, infected: Mapping[str, float]
    ) -> dict[str, float]:
        return {}

    def followed_series(self, data: Dataset) -> tuple[str, ...]:
        return tuple(name for name in _FOLLOWED if name in data.series)[:1]

    def no_series_message(self, data: Dataset) -> str:
        return _("This model needs confirmed cases or admissions, and these counts have neither.")

    def usual_outputs(self, data: Dataset, main: str) -> list[str]:
        return [main]

    def fit_warnings(self, scenario: Scenario) -> Iterator[StartWarning]:
        yield from ()
