"""SEIR Lab: fit, forecast and compare epidemic models.

    import seirlab as sl

    counts = sl.read("cases.xlsx")
    sl.fit(counts, population=250_000).plot()

Each function is the command of the same name, with the command's options as keywords. Results have
`to_frame()` and `plot()`. Warnings go through `warnings`, and bad input raises `InputError`.
"""

from __future__ import annotations

from functools import partial
from pathlib import Path

# In a clone this file stands for the folder that it is in. The wheel has it as `__init__.py`.
__path__ = [str(Path(__file__).parent)]

from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, cast

from seirlab.models.support.arguments import checked
from seirlab.models.support.errors import InputError

# Every import of the package runs this file, so each function imports what it needs when called.
if TYPE_CHECKING:
    import datetime as dt
    from collections.abc import Mapping, Sequence

    from seirlab.components import results
    from seirlab.components.results import BandsLike, CountsLike, GroupsLike, ScenarioLike
    from seirlab.data.reading.options import ReadOptions
    from seirlab.workflows.read import Source

__all__ = [
    "InputError",
    "chances",
    "compare",
    "diseases",
    "fit",
    "forecast",
    "load",
    "monitor",
    "nowcast",
    "outbreak",
    "peak",
    "preset",
    "read",
    "report",
    "rt",
    "signals",
    "simulate",
]


class _Reading(TypedDict, total=False):
    """The options of every function that takes counts."""

    region: str
    map: Mapping[str, str | int]
    where: Mapping[str, str | int | Sequence[str | int]]
    as_of: str | dt.date
    revisions: Literal["replace", "add"]
    incomplete: int
    date_order: Literal["dmy", "mdy", "ymd"]
    year: int
    week_system: Literal["iso", "mmwr"]
    date_column: str
    region_column: str
    sheet: str
    decimal: Literal["point", "comma"]
    duplicates: Literal["sum", "first", "last"]
    encoding: str


def _annotations() -> dict[str, Any]:
    import datetime as dt
    from collections.abc import Mapping, Sequence

    from seirlab.components import results

    return vars(results) | {"results": results, "dt": dt, "Mapping": Mapping, "Sequence": Sequence}


_checked = partial(checked, names=_annotations)


def _are_counts(given: object) -> bool:
    from seirlab.components.results import CountsLike
    from seirlab.workflows.opening import TABLE_ENDINGS

    if isinstance(given, str | Path):
        return str(given).lower().endswith(TABLE_ENDINGS)
    return isinstance(given, CountsLike)


def _source(counts: CountsLike, reading: Mapping[str, Any]) -> tuple[Source, ReadOptions]:
    """Counts that were read before are read again, with their options under the new ones."""
    from seirlab.components.results import CountsRead
    from seirlab.workflows.read import Content, read_options

    if isinstance(counts, CountsRead):
        reading = {**counts._options, **reading}
    source = counts._source if isinstance(counts, CountsRead) else counts
    given = {"columns" if name == "map" else name: value for name, value in reading.items()}
    source = Path(source) if isinstance(source, str) else source
    if not (isinstance(source, Path | Content) and source.name):  # a frame is text already
        given.pop("encoding", None)
    return source, read_options(**given)


def _scenario(scenario: ScenarioLike) -> results.Scenario:
    from seirlab.components.results import Fit, Scenario
    from seirlab.workflows.opening import open_named

    if isinstance(scenario, str | Path):
        return Scenario(*open_named(str(scenario)))
    return scenario.scenario if isinstance(scenario, Fit) else scenario


def _text(name: str | Path | None) -> str | None:
    return None if name is None else str(name)


def _listed(names: str | Sequence[str] | None) -> Sequence[str] | None:
    return [names] if isinstance(names, str) else names


@_checked
def preset(name: str) -> results.Scenario:
    """A bundled scenario. `seirlab presets` lists them.

    >>> sl.preset("wuhan-masks/refit").replace(set={"contacts": 8})
    """
    from seirlab.components.results import Scenario
    from seirlab.workflows.opening import open_preset

    return Scenario(*open_preset(name))


@_checked
def diseases(name: str | Path | None = None) -> results.Diseases:
    """The disease library, or the figures and sources of one disease or disease file.

    >>> sl.diseases("measles").to_frame()
    """
    from seirlab.components.results import Diseases, reporting
    from seirlab.workflows.diseases import disease_rows

    with reporting() as listener:
        return Diseases(disease_rows(_text(name), listener))


@_checked
def load(path: str | Path) -> results.Scenario:
    """A scenario file, with its counts and its fit.

    >>> sl.load("fitted.json")
    """
    from seirlab.components.results import Scenario
    from seirlab.data.scenario_files import read_scenario_file
    from seirlab.workflows.opening import open_scenario_file

    return Scenario(*open_scenario_file(read_scenario_file(Path(path))))


@_checked
def read(counts: CountsLike, **reading: Unpack[_Reading]) -> results.CountsRead:
    """Counts from a CSV, TSV, xlsx, xls or ods file, or from a DataFrame or Series.

    >>> sl.read("cases.csv", region="North", map={"confirmed": "notified:new"})
    """
    from seirlab.components.results import CountsRead, reporting
    from seirlab.workflows.read import Counts, loaded

    with reporting() as listener:
        source, options = _source(counts, reading)
        found = Counts.read(source := loaded(source), options, listener)
        found.check(listener)
    earlier = counts._options if isinstance(counts, CountsRead) else {}
    return CountsRead(found, source, {**earlier, **reading})


@_checked
def simulate(
    scenario: ScenarioLike,
    *,
    set: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
    days: int | None = None,
    method: Literal["ode", "daily"] | None = None,
    stochastic: bool = False,
    runs: int | None = None,
    seed: int | None = None,
    groups: GroupsLike | None = None,
    country: str | None = None,
    bands: BandsLike | None = None,
) -> results.Run:
    """Runs a scenario. `set` changes parameters, and `initial` starting values.

    >>> sl.simulate(sl.preset("wuhan-masks/refit"), days=90).to_frame()
    >>> sl.simulate("hospital-planning/covid-19", bands="0,18,65").group_totals()
    """
    from seirlab.components.results import Run, group_options, reporting
    from seirlab.workflows.group_options import prepared
    from seirlab.workflows.simulate.running import run_scenario

    with reporting() as listener:
        given = _scenario(scenario)._work.scenario
        grouping = group_options(groups, country, bands)
        chosen = prepared(given, listener, grouping, set, initial, days=days, method=method)
        return Run(run_scenario(chosen, listener, stochastic, runs, seed))


@_checked
def fit(
    scenario: ScenarioLike | CountsLike | None = None,
    data: CountsLike | None = None,
    *,
    disease: str | None = None,
    model: str | None = None,
    population: float | None = None,
    method: Literal["least-squares", "random-search", "mcmc", "metropolis"] | None = None,
    series: str | Sequence[str] | None = None,
    from_: dt.date | str | None = None,
    to: dt.date | str | None = None,
    held_out: int | None = None,
    free: str | Mapping[str, tuple[float, float] | None] | Sequence[str] | None = None,
    counts: Literal["new", "cumulative"] | CountsLike | None = None,
    error_model: str | None = None,
    draws: int | None = None,
    find_periods: str | None = None,
    most_periods: int | None = None,
    seed: int | None = None,
    set: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
    groups: GroupsLike | None = None,
    country: str | None = None,
    bands: BandsLike | None = None,
    by_group: bool = False,
    **reading: Unpack[_Reading],
) -> results.Fit:
    """Fits a scenario to its own counts or to `data`. Counts alone get the dashboard's first fit.

    >>> sl.fit(sl.read("cases.csv"), disease="influenza", population=250_000).to_frame()
    >>> sl.fit(sl.preset("hubei-stages"), counts="new", held_out=5)
    """
    from collections.abc import Mapping

    from seirlab.components.results import Fit, group_options, reporting
    from seirlab.workflows.disease_choice import chosen_disease
    from seirlab.workflows.fit.fitting import fit_as_asked, fit_options
    from seirlab.workflows.read import Counts

    if _are_counts(scenario) + _are_counts(counts) + (data is not None) > 1:
        raise InputError("Counts were given twice. Put a scenario first, and the counts second.")
    if _are_counts(scenario):
        scenario, data = None, cast("CountsLike", scenario)
    elif _are_counts(counts):  # as the other functions name them
        counts, data = None, counts
    if isinstance(free, Mapping):
        free = [f"{name}={pair[0]}:{pair[1]}" if pair else name for name, pair in free.items()]
    given: dict[str, Any] = {
        "series": _listed(series),
        "first": from_,
        "last": to,
        "held_out": held_out,
    }
    given |= {"counts": counts, "error_model": error_model, "method": method, "draws": draws}
    given |= {"find_periods": find_periods, "most_periods": most_periods, "seed": seed}
    with reporting() as listener:
        options = fit_options(_listed(free), **given, by_group=by_group)
        work = None if scenario is None else _scenario(cast("ScenarioLike", scenario))._work
        found = dataset = None
        if data is not None:
            found = Counts.read(*_source(data, reading), listener)
            dataset = found.dataset(listener)
        elif reading or (work and population is not None):
            option = next(iter(reading), "population")
            raise InputError(f"`{option}` describes `data`, and this fit was given none.")
        changes: dict[str, Any] = {"model": model, "population": population, "values": set}
        changes["disease"] = chosen_disease(disease, found, listener, propose=work is None)
        grouping = group_options(groups, country, bands)
        changes["grouped"] = partial(grouping.with_counts, found, listener)
        return Fit(fit_as_asked(work, dataset, options, listener, initial=initial, **changes))


@_checked
def rt(
    counts: CountsLike,
    *,
    disease: str | Path | None = None,
    si_mean: float | None = None,
    si_sd: float | None = None,
    window: int | None = None,
    series: Literal["confirmed", "admissions", "deaths", "level"] | None = None,
    **reading: Unpack[_Reading],
) -> results.RtEstimate:
    """The reproduction number that the counts show. The serial interval and window are in days.

    A level, such as a rate, needs no serial interval, and gives its growth a week instead.

    >>> sl.rt(counts, disease="influenza").to_frame()
    >>> sl.rt(counts, si_mean=5, si_sd=3).to_frame()
    """
    from seirlab.components.results import RtEstimate, reporting
    from seirlab.workflows.rt import RtOptions, rt_of_source

    method = {"series": series, "si_mean": si_mean, "si_sd": si_sd, "window": window}
    with reporting() as listener:
        return RtEstimate(
            rt_of_source(
                *_source(counts, reading), RtOptions.parse(method), listener, _text(disease)
            )
        )


@_checked
def signals(
    counts: CountsLike,
    *,
    from_: dt.date | str | None = None,
    years: int = 4,
    alpha: float = 0.05,
    min_cases: int = 5,
    method: Literal["auto", "farrington", "ears"] = "auto",
    exclude: str | Sequence[dt.date | str] | None = None,
    series: str | None = None,
    intensity: bool = False,
    disease: str | Path | None = None,
    **reading: Unpack[_Reading],
) -> results.SignalsFound:
    """Which weeks of every region are unusually high, against past years or the last weeks.

    >>> sl.signals(counts, exclude=("2020-03-01", "2021-08-31")).to_frame().query("alarm")
    """
    from seirlab.components.results import SignalsFound, reporting
    from seirlab.workflows.signals import SignalRequest, signals_of_source

    how = {"method": method, "years": years, "alpha": alpha, "min_cases": min_cases}
    what = {"first": from_, "exclude": exclude, "series": series, "intensity": intensity}
    with reporting() as listener:
        request = SignalRequest.parse(how | what)
        found = signals_of_source(*_source(counts, reading), request, listener, _text(disease))
        return SignalsFound(found, intensity)


@_checked
def nowcast(
    counts: CountsLike,
    *,
    max_delay: int | None = None,
    window: int | None = None,
    **reading: Unpack[_Reading],
) -> results.Nowcasts:
    """What the latest counts of every region will be once late reports are in.

    The counts need report dates. Only reports within `max_delay` days of a period's end count, and
    the table's values are added up over `window` days.

    >>> sl.nowcast("reports.csv", max_delay=28, window=7).to_frame()
    """
    from seirlab.components.results import Nowcasts, reporting
    from seirlab.workflows.nowcast_table import NowcastOptions, nowcast_regions
    from seirlab.workflows.read import Counts

    with reporting() as listener:
        asked = NowcastOptions.parse({"max_delay": max_delay, "window": window})
        found = Counts.read(*_source(counts, reading), listener)
        return Nowcasts(nowcast_regions(found, asked, listener))


@_checked
def forecast(
    counts: CountsLike,
    *,
    disease: str | Path | None = None,
    weeks: int = 4,
    population: float | None = None,
    cutoff: dt.date | str | None = None,
    hub: str | Path | None = None,
    team: str | None = None,
    model: str | None = None,
    target: str | None = None,
    reference_date: dt.date | str | None = None,
    **reading: Unpack[_Reading],
) -> results.Forecasts:
    """Weekly counts, patients and levels of every region, one to four weeks ahead.

    >>> sl.forecast(counts, weeks=2).to_frame()
    >>> sl.forecast("states.csv", hub="flusight", team="MyTeam", model="seirlab").save("out")
    """
    from seirlab.components.results import Forecasts, reporting
    from seirlab.workflows.forecast.hub import HubRequest, submission_of
    from seirlab.workflows.forecast.regions import RegionOptions, forecast_regions, region_pools
    from seirlab.workflows.read import Counts

    with reporting() as listener:
        asked = RegionOptions.parse({"weeks": weeks, "population": population, "cutoff": cutoff})
        choices = {"team": team, "model": model, "target": target, "reference_date": reference_date}
        for_hub = HubRequest.of(_text(hub), listener, **choices)
        found = Counts.read(*_source(counts, reading), listener)
        if for_hub:
            made = submission_of(for_hub, found, asked, _text(disease), listener)
            return Forecasts(made.forecasts, asked.weeks, made)
        pooled = region_pools(found, listener, asked.population, asked.cutoff, _text(disease))
        return Forecasts(forecast_regions(pooled, listener), asked.weeks)


@_checked
def chances(
    counts: CountsLike,
    *,
    threshold: float | None = None,
    series: str | None = None,
    disease: str | Path | None = None,
    population: float | None = None,
    cutoff: dt.date | str | None = None,
    **reading: Unpack[_Reading],
) -> results.ChancesAhead:
    """Every region's chance of a rise, and of passing a threshold, in the next four weeks.

    >>> sl.chances(counts, threshold=500).to_frame()
    """
    from seirlab.components.results import ChancesAhead, reporting
    from seirlab.workflows.forecast.chances import chances_of_regions
    from seirlab.workflows.forecast.regions import RegionOptions, region_pools
    from seirlab.workflows.read import Counts

    with reporting() as listener:
        given = {"threshold": threshold, "population": population, "cutoff": cutoff}
        asked, found = RegionOptions.parse(given), Counts.read(*_source(counts, reading), listener)
        pooled = region_pools(found, listener, asked.population, asked.cutoff, _text(disease))
        return ChancesAhead(chances_of_regions(pooled, series, asked.threshold, listener))


@_checked
def peak(
    counts: CountsLike,
    *,
    series: str | None = None,
    disease: str | Path | None = None,
    population: float | None = None,
    cutoff: dt.date | str | None = None,
    **reading: Unpack[_Reading],
) -> results.SeasonPeaks:
    """The likely week and height of every region's peak in this season, from earlier seasons.

    >>> sl.peak("weekly.csv", disease="influenza").to_frame()
    """
    from seirlab.components.results import SeasonPeaks, reporting
    from seirlab.workflows.forecast.peak import peaks_of_regions
    from seirlab.workflows.forecast.regions import RegionOptions, region_pools
    from seirlab.workflows.read import Counts

    with reporting() as listener:
        asked = RegionOptions.parse({"population": population, "cutoff": cutoff})
        found = Counts.read(*_source(counts, reading), listener)
        pooled = region_pools(found, listener, asked.population, asked.cutoff, _text(disease))
        return SeasonPeaks(peaks_of_regions(pooled, series, listener))


@_checked
def monitor(
    counts: CountsLike,
    *,
    cutoff: dt.date | str | None = None,
    disease: str | Path | None = None,
    series: str | None = None,
    population: float | None = None,
    **reading: Unpack[_Reading],
) -> results.Monitoring:
    """What every region and disease is doing: its latest count, trend, Rt, signal and forecast.

    >>> sl.monitor("weekly.csv").to_frame()
    >>> sl.monitor("weekly.csv").save("bulletin.docx")
    """
    from functools import partial

    from seirlab.components.results import Monitoring, reporting
    from seirlab.workflows.monitor.monitoring import MonitorOptions, monitor_source
    from seirlab.workflows.read import loaded

    with reporting() as listener:
        asked = MonitorOptions.parse({"cutoff": cutoff, "series": series, "population": population})
        source, options = _source(counts, reading)
        make = partial(monitor_source, loaded(source), options, asked, disease=_text(disease))
        return Monitoring(make(listener), make, source if isinstance(source, Path) else None)


@_checked
def compare(
    *scenarios: ScenarioLike | Sequence[ScenarioLike] | Mapping[Any, ScenarioLike],
    variation: str | Sequence[str] = (),
    reference: str | None = None,
    output: str | None = None,
    groups: GroupsLike | None = None,
    country: str | None = None,
    bands: BandsLike | None = None,
) -> results.Comparison:
    """Scenarios side by side, up to the first one's last day. A mapping gives them names.

    >>> sl.compare({"Nothing": plain, "Masks": plain.with_measure("masks", "2020-02-01")})
    >>> sl.compare(sl.preset("turning-points/measures"), variation=["without:all", "later:masks"])
    """
    from collections.abc import Mapping, Sequence

    from seirlab.components.results import Comparison, group_options, reporting
    from seirlab.workflows.compare.comparing import compare_as_asked

    named: list[tuple[str | None, results.Scenario]] = []
    with reporting() as listener:
        for given in scenarios:
            if isinstance(given, Mapping):
                named += [(str(name), _scenario(each)) for name, each in given.items()]
            else:
                several = (
                    given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
                )
                named += [(None, _scenario(each)) for each in several]
        if not named:
            raise InputError("Name the scenarios to compare.")
        (name, first), *rest = named
        others = [
            (n or s._work.title or f"Scenario {at}", s._work.scenario)
            for at, (n, s) in enumerate(rest, 2)
        ]
        asked = (others, _listed(variation) or (), reference, output)
        grouping = group_options(groups, country, bands)
        opened = grouping.opened((first._work, first._view), listener)
        return Comparison(compare_as_asked(opened, *asked, listener, name, grouping.quietly))


@_checked
def outbreak(
    scenario: ScenarioLike,
    *,
    set: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
    threshold: int | None = None,
    runs: int | None = None,
    days: int | None = None,
    seed: int | None = None,
) -> results.OutbreakRisk:
    """The chance of `threshold` (10) or more further cases in a school, under each response.

    >>> sl.outbreak("school-outbreak", set={"pupils": 300, "coverage_percent": 90}).to_frame()
    """
    from seirlab.components.results import OutbreakRisk, reporting
    from seirlab.workflows.outbreak.request import outbreak_as_asked
    from seirlab.workflows.outbreak.summary import outbreak_cautions

    with reporting() as listener:
        chosen, asked = _scenario(scenario), (set, initial, threshold, runs)
        opened = (chosen._work, chosen._view)
        request = outbreak_as_asked(opened, listener, *asked, days=days, seed=seed)
        listener.warn(*outbreak_cautions(request))
        return OutbreakRisk(request)


@_checked
def report(
    scenario: ScenarioLike,
    out: str | Path,
    *,
    language: Literal["en", "zh"] = "en",
    interactive: bool = False,
    groups: GroupsLike | None = None,
    country: str | None = None,
    bands: BandsLike | None = None,
) -> Path:
    """Writes the briefing as .html or .docx, or the workbook if `out` ends in .xlsx.

    With `interactive`, the HTML's charts zoom and show their values, and need JavaScript.

    >>> sl.report(fitted, "briefing.html")
    """
    from functools import partial

    from seirlab.components.reports.briefing import briefing_file
    from seirlab.components.results import group_options, reporting
    from seirlab.workflows.report.writing import misnamed, write_report

    if fault := misnamed(Path(out)):
        raise InputError(fault)
    with reporting() as listener:
        chosen = _scenario(scenario)
        source = Path(scenario) if isinstance(scenario, str | Path) else None
        draw = partial(briefing_file, interactive=interactive)
        grouping = group_options(groups, country, bands)
        grouping.protect(Path(out))
        opened = grouping.opened((chosen._work, chosen._view), listener)
        write_report(opened, Path(out), language, draw, listener, source)
    return Path(out)
