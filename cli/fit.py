"""`seirlab fit`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seirlab.cli.read import DateOrder, Map, Region, Year, read_dataset, read_options
from seirlab.cli.simulate import ScenarioArgument, adjusted, pairs
from seirlab.models.starting.rules import start_rule

if TYPE_CHECKING:
    from seirlab.models.fitting.result import Fitted


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def fit(
    scenario: ScenarioArgument,
    data: Annotated[
        Path | None, _option("FILE", "Counts to fit, in place of the scenario's.")
    ] = None,
    method: Annotated[
        str | None, _option("NAME", "least-squares, random-search, mcmc or metropolis.")
    ] = None,
    seed: Annotated[int | None, _option("N", "The same seed gives the same result.")] = None,
    series: Annotated[
        list[str] | None, _option("OUTPUT", "cases, deaths, active… Repeatable.")
    ] = None,
    first: Annotated[str | None, _option("DATE", "The window's first day.", "--from")] = None,
    last: Annotated[str | None, _option("DATE", "The window's last day.", "--to")] = None,
    held_out: Annotated[
        int | None, _option("DAYS", "Keep the window's last days for a test.")
    ] = None,
    free: Annotated[
        list[str] | None, _option("NAME[=LOW:HIGH]", "A value to fit. Repeatable.")
    ] = None,
    counts: Annotated[
        str | None, _option("new|cumulative", "Only new counts give intervals.")
    ] = None,
    error_model: Annotated[
        str | None,
        _option("NAME", "linear, sqrt, log, poisson, negative-binomial[-linear] or automatic."),
    ] = None,
    draws: Annotated[int | None, _option("N", "Of the random search.")] = None,
    find_periods: Annotated[str | None, _option("PARAMETER", "Find when it changes.")] = None,
    most_periods: Annotated[int | None, _option("N", "A limit for --find-periods.")] = None,
    values: Annotated[
        list[str] | None, _option("NAME=VALUE", "Set before fitting.", "--set")
    ] = None,
    initial: Annotated[list[str] | None, _option("STATE=VALUE", "A starting value.")] = None,
    population: Annotated[float | None, _option("N", "Of the place that --data counts.")] = None,
    region: Region = None,
    columns: Map = None,
    date_order: DateOrder = None,
    year: Year = None,
) -> None:
    """Fit a scenario, and print it as JSON with the estimates under "result"."""
    from seirlab.data.scenario_files import SavedScenario, open_scenario, to_json
    from seirlab.models.fitting.first_fit import fit_with_options
    from seirlab.models.fitting.options import parse_bounds
    from seirlab.models.scenario.fit_settings import FitOptions
    from seirlab.models.starting.rules import population_of, with_data

    chosen = adjusted(open_scenario(scenario), pairs(values), {})
    if data:
        read = read_dataset(data, read_options(region, columns, date_order, year))
        chosen = with_data(chosen, read, population, FitOptions.parse({"first": first}).first)
        if start_rule(chosen.definition).needs_population and not (population or read.population):
            size = f"{population_of(chosen):,.0f}"
            typer.echo(f"Note: the population is taken as {size}; see --population.", err=True)
    before, chosen = chosen, adjusted(chosen, {}, pairs(initial))
    bounds = dict(map(parse_bounds, free or ()))
    choices = {"series": series, "first": first, "last": last, "held_out": held_out, "seed": seed}
    choices |= {"counts": counts, "error_model": error_model, "method": method, "draws": draws}
    choices |= {"find_periods": find_periods, "most_periods": most_periods}
    given = {
        "free": list(bounds) or None,
        "bounds": {k: pair for k, pair in bounds.items() if pair},
    }
    wanted = FitOptions.parse(choices | given)
    fitted = fit_with_options(
        chosen, wanted, _progress, keep_settings=True, start_from=before if data else None
    )
    _summarise(fitted)
    typer.echo(to_json(SavedScenario(scenario=fitted.scenario, result=fitted.result)))


def _progress(share: float, doing: str) -> None:
    if sys.stderr.isatty():
        typer.echo(f"\r\033[K{share:4.0%} {doing}" if share < 1 else "\r\033[K", nl=False, err=True)


def _summarise(fitted: "Fitted") -> None:
    result = fitted.result
    for each in (*result.estimates, *filter(None, [result.basic_number])):
        interval = "" if each.lower is None else f"  (95%: {each.lower:.4g} to {each.upper:.4g})"
        typer.echo(f"{each.knob:34}{each.value:.5g}{interval}", err=True)
    for finding in result.warnings:
        typer.echo(f"Warning: {finding.text}", err=True)
