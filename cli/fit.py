"""`seirlab fit`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seirlab.cli.console import (
    BandsOption,
    Console,
    CountryOption,
    DiseaseOption,
    GroupsOption,
    Initial,
    Values,
    numbers,
    option,
)
from seirlab.cli.reading_options import takes_counts

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def fit(
    reading: "ReadOptions",
    scenario: Annotated[
        str | None, typer.Argument(help="A preset or a scenario file. Without one, give --data.")
    ] = None,
    data: Annotated[
        Path | None, option("FILE", "Counts to fit, in place of the scenario's.")
    ] = None,
    disease: DiseaseOption = None,
    method: Annotated[
        str | None, option("NAME", "least-squares, random-search, mcmc or metropolis.")
    ] = None,
    seed: Annotated[int | None, option("N", "The same seed gives the same result.")] = None,
    series: Annotated[
        list[str] | None,
        option("OUTPUT", "A series to fit, such as cases, deaths or active. Repeatable."),
    ] = None,
    first: Annotated[
        str | None, option("DATE", "The first day of the counts to fit.", "--from")
    ] = None,
    last: Annotated[
        str | None, option("DATE", "The last day of the counts to fit.", "--to")
    ] = None,
    held_out: Annotated[
        int | None, option("DAYS", "Leave this many last days out of the fit, to test it on.")
    ] = None,
    free: Annotated[
        list[str] | None, option("NAME[=LOW:HIGH]", "A value to fit. Repeatable.")
    ] = None,
    counts: Annotated[
        str | None,
        option("new|cumulative", "Fit new or cumulative counts. Only new counts give intervals."),
    ] = None,
    error_model: Annotated[
        str | None,
        option("NAME", "linear, sqrt, log, poisson, negative-binomial[-linear] or automatic."),
    ] = None,
    draws: Annotated[int | None, option("N", "How many draws the random search makes.")] = None,
    find_periods: Annotated[
        str | None,
        option(
            "PARAMETER",
            ("Find the dates on which this parameter changes. if-needed tries one rate first."),
        ),
    ] = None,
    most_periods: Annotated[
        int | None, option("N", "The most periods that --find-periods may use.")
    ] = None,
    values: Values = None,
    initial: Initial = None,
    model: Annotated[
        str | None, option("NAME", "The model to fit, if no scenario is given.")
    ] = None,
    population: Annotated[
        float | None, option("N", "The population of the place that --data describes.")
    ] = None,
    groups: GroupsOption = None,
    country: CountryOption = None,
    bands: BandsOption = None,
    by_group: Annotated[
        bool, typer.Option("--by-group", help="Also fit each group's share of the counts.")
    ] = False,
) -> None:
    """Fit a scenario, and print it as JSON with its "summary" and the estimates under "result"."""
    from seirlab.data.scenario_files import SavedScenario, to_json
    from seirlab.workflows.disease_choice import chosen_disease
    from seirlab.workflows.fit.fitting import fit_as_asked, fit_options
    from seirlab.workflows.fit.summary import summary_figures
    from seirlab.workflows.group_options import GroupOptions
    from seirlab.workflows.opening import open_named
    from seirlab.workflows.read import Counts

    given = {"series": series, "first": first, "last": last, "held_out": held_out, "seed": seed}
    given |= {"counts": counts, "error_model": error_model, "method": method, "draws": draws}
    given |= {"by_group": by_group}
    options = fit_options(free, **given, find_periods=find_periods, most_periods=most_periods)
    console, work = Console(), None if scenario is None else open_named(scenario)[0]
    if not data and (population is not None or reading != type(reading)()):
        console.warn("--population and the reading options are ignored without --data.")
    found = Counts.read(data, reading, console) if data else None
    read = found.dataset(console) if found else None
    changes: dict[str, Any] = {"values": numbers(values), "initial": numbers(initial)}
    changes["disease"] = chosen_disease(disease, found, console, propose=work is None)
    changes["grouped"] = partial(GroupOptions(groups, country, bands).with_counts, found, console)
    fitted = fit_as_asked(
        work, read, options, console, model=model, population=population, **changes
    )
    for each in fitted.every_estimate:
        interval = "" if each.lower is None else f"  (95%: {each.lower:.4g} to {each.upper:.4g})"
        typer.echo(f"{each.knob:34}{each.value:.5g}{interval}", err=True)
    typer.echo(
        to_json(
            SavedScenario(scenario=fitted.scenario, result=fitted.result), summary_figures(fitted)
        )
    )
