"""The headline tiles of a run that follows one wave of reported counts."""

from seirlab.models.analysis.agreement import first_fitted_day
from seirlab.models.analysis.reproduction import reproduction_on
from seirlab.models.analysis.summary import Summary, find_peak
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.spec.measured import VACCINATION_RATE
from seirlab.models.starting.counts import stated_immunity
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.workflows.content import Tile
from seirlab.workflows.per_period import PerPeriod


def start_tile(summary: Summary, run: Trajectory) -> Tile:
    """The effective R at the start, with R₀ only for a stated immunity."""
    scenario, detail = run.plan.scenario, _("R₀ is higher if anyone was already immune")
    if immune := stated_immunity(scenario):
        detail = _("R₀ is {basic} if {immune} were already immune").format(
            basic=fmt.reproduction(summary.basic_number), immune=fmt.percent(immune)
        )
    number = float(reproduction_on(run, first_fitted_day(scenario)))
    return Tile("r0", _("R at the start"), fmt.reproduction(number), detail)


def peak_tile(run: Trajectory, output: str) -> Tile:
    """The highest count in one of the periods that the counts are reported for."""
    scenario = run.plan.scenario
    unit = PerPeriod.of(scenario, [output])
    peak = find_peak(unit.curve(run.new(output)))
    detail = {
        "inside": _("at the peak, on {date}"),
        "start": _("highest at the start"),
        "end": _("still rising on {date}"),
        "flat": _("flat throughout"),
    }[peak.position].format(date=fmt.date(scenario.date(peak.day)))
    title = _(unit.cadence.per).format(series=run.plan.model.output_label(output))
    return Tile("peak", title, fmt.people(peak.size), detail, caution=peak.position == "end")


def total_tile(run: Trajectory, output: str) -> Tile:
    """What is counted within the run, and the share of the population that it takes."""
    scenario, model = run.plan.scenario, run.plan.model
    counted, left = run.output(output), run.state(model.susceptible)
    infected = (left[0] - left[-1]) / run.states[0, : len(model.compartments)].sum()
    detail = _("by {date}, with {share} infected in the model")
    if scenario.definition.parameters.keys() & {VACCINATION_RATE}:
        detail = _("by {date}")  # the susceptible also leave by vaccination
    return Tile(
        "total",
        _("{series} in this run").format(series=model.output_label(output)),
        fmt.people(counted[-1] - counted[0]),
        detail.format(date=fmt.date(scenario.end), share=fmt.percent(infected)),
    )
