"""The one recipe for a fit."""

from collections.abc import Mapping, Sequence
from typing import Any

from seirlab.models.fitting.first_fit import check_not_level, first_scenario, fit_with_options
from seirlab.models.fitting.options import contact_parameter, parse_bounds
from seirlab.models.fitting.result import Fitted
from seirlab.models.observations.dataset import Dataset
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import Model, load_model
from seirlab.models.starting.rules import population_of, start_rule, with_data
from seirlab.models.support.errors import InputError
from seirlab.models.support.progress import Progress, silent
from seirlab.models.support.text import _
from seirlab.workflows.fit.form import FitForm
from seirlab.workflows.fit.summary import count_notes
from seirlab.workflows.listener import Listener
from seirlab.workflows.simulate.running import adjusted
from seirlab.workflows.workspace import Opened, Workspace


def fit_workspace(
    work: Workspace,
    options: FitOptions,
    keep_settings: bool,
    progress: Progress = silent,
    *,
    keep_start: bool = False,
) -> Fitted:
    """`keep_settings` lays the options over the scenario's own fit settings, if it has any.

    The start follows the rates and series chosen, unless `keep_start` is set or a study gave it.
    """
    start_from = None if keep_start or work.source_preset else work.original
    return fit_with_options(
        work.scenario, options, progress, keep_settings=keep_settings, start_from=start_from
    )


def fit_options(free: Sequence[str] | None, **given: Any) -> FitOptions:
    """Each of `free` is a knob's name, or NAME=LOW:HIGH."""
    bounds = dict(map(parse_bounds, free or ()))
    limited = {name: pair for name, pair in bounds.items() if pair}
    return FitOptions.parse(given | {"free": list(bounds) or None, "bounds": limited})


def _on_other_counts(
    scenario: Scenario,
    data: Dataset,
    population: float | None,
    options: FitOptions,
    listener: Listener,
) -> Workspace:
    check_not_level(data)
    scenario = with_data(scenario, data, population, options.first)
    if start_rule(scenario.definition).needs_population and not (population or data.population):
        listener.note(f"No population was given, so it is taken as {population_of(scenario):,.0f}.")
    return Workspace.from_scenario(scenario)


def fit_as_asked(
    work: Workspace | None,
    data: Dataset | None,
    options: FitOptions,
    listener: Listener,
    *,
    model: str | None = None,
    population: float | None = None,
    values: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
) -> Fitted:
    """A fit for the command line and Python. Counts alone get the dashboard's first fit.

    A scenario without new counts is fitted from the start that it states.
    """
    if work is None:
        if data is None:
            raise InputError("A fit needs a scenario, counts, or both.")
        counts = data.replace(population=data.population if population is None else population)
        work, view = start_on(counts, load_model(model) if model else None)
        options = FitForm.parse(view).options().replace(**options.model_dump(exclude_none=True))
        scenario = work.scenario
        earliest = start_rule(scenario.definition).earliest_window(scenario)
        if options.first and options.first < earliest:
            listener.warn(f"The run starts on {scenario.start}; earlier counts are not fitted.")
    elif model:
        raise InputError("A scenario has its own model, so name a scenario or a model, not both.")
    elif data:
        scenario, values = adjusted(work.scenario, listener, values), None
        work = _on_other_counts(scenario, data, population, options, listener)
    work = work.replace(
        scenario=adjusted(adjusted(work.scenario, listener, values), listener, initial=initial)
    )
    fitted = fit_workspace(work, options, True, listener.progress, keep_start=data is None)
    listener.warn(*(each.text for each in fitted.result.warnings), *count_notes(fitted))
    return fitted


def start_on(data: Dataset, model: Model | None = None) -> Opened:
    """A first scenario for a user's counts, in the view of a fit that finds periods of contact."""
    scenario = first_scenario(data, model)
    name = f"{data.name}, {_(scenario.definition.declaration.title)}"[:200]
    series = tuple(target.output for target in scenario.scored)
    chart = {"cases": "new", "active": "active"}.get(series[0], "occupancy")
    view = {"tab": "fit", "chart": chart, "series": series, "periods": contact_parameter(scenario)}
    return Workspace.from_scenario(scenario, name=name, autofit=True), view
