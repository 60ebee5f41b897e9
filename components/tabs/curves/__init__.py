"""The Curves tab: the run against the data."""

from typing import Any

from seirlab.components.figures import curves
from seirlab.components.tabs.curves import by_group, outbreak, stochastic
from seirlab.components.tabs.curves.errors import error_table, score_notes
from seirlab.components.tabs.curves.state import CurvesState
from seirlab.components.tabs.tab import Pane, Tab, of_plain_model
from seirlab.components.widgets.controls import log_switch, segments, switch
from seirlab.components.widgets.elements import Node, action, button
from seirlab.models.analysis.agreement import observed
from seirlab.models.fitting.rate_lines import line_parameters
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _
from seirlab.workflows.curves import backlog_sentence, outputs_of
from seirlab.workflows.options import pick
from seirlab.workflows.workspace import Workspace

_HAS_LOG_AXIS = (*by_group.CHARTS, "reproduction")


def _charts(work: Workspace, wanted: str | None = None) -> dict[str, str]:
    """Those on offer. It stops early if it has the one that is `wanted`."""
    scenario = work.scenario
    charts = {
        "cumulative": _("Cumulative"),
        "new": _("New"),
        "active": _("Active"),
        "compartments": _("Compartments"),
        "reproduction": "R",
        "chance": _("Stochastic"),
    }
    if start_rule(scenario.definition).beds:
        charts = {"occupancy": _("Beds"), **charts}
    if scenario.definition.declaration.outbreak:
        charts = {"outbreak": _("Outbreak"), **charts}
    charted = [term for term in scenario.definition.declaration.terms.values() if term.chart]
    scheduled = any(not isinstance(value, float) for value in scenario.parameters.values())
    if scheduled or scenario.changes:
        charts["inputs"] = _("Schedules")
    elif charted:
        charts["inputs"] = _(charted[0].label)
    if wanted in charts:
        return charts
    if curves.observed_rates(scenario):
        charts["rates"] = _("Daily rates")
    if curves.compared_outputs(scenario):
        charts |= {"error": _("Error"), "table": _("Table")}
    return charts


def controls(work: Workspace, state: CurvesState) -> list[Node]:
    """The switch between the charts that this scenario has, then the chosen one's controls."""
    charts = _charts(work)
    chart = pick(state.chart, charts)
    log = [log_switch(state.log)] if chart in _HAS_LOG_AXIS else []
    if work.scenario.groups and chart in by_group.CHARTS:
        log.append(switch("per_group", _("By group"), state.per_group))
    if chart == "chance":
        log = stochastic.controls(work, state)
    if chart == "outbreak":
        log = outbreak.controls(state)
    if chart == "rates" and line_parameters(work.scenario) and work.day is None:
        log.append(button(_("Fit straight lines by stage"), **action("fit_lines")))
        log += [button(_("Undo"), **action("undo"))] if work.can_undo else []
    return [segments("chart", _("Chart"), charts, chart), *log]


def draw(work: Workspace, state: CurvesState) -> Pane:
    """The chosen chart, with the original run dashed once a value has changed."""
    scenario, chart = work.scenario, pick(state.chart, _charts(work, state.chart))
    if chart == "chance":
        return stochastic.draw(work, state)
    if chart == "outbreak":
        return outbreak.draw(work, state)
    run = solve_quickly(scenario)
    if chart == "table":
        return error_table(run, work.day)
    ghost = solve_quickly(work.original.replace(days=scenario.days)) if work.is_changed else None
    drawing = curves.Drawing(run, ghost, work.day, state.log, f"{work.preset} {chart} {state.log}")
    if scenario.groups and state.per_group and chart in by_group.CHARTS:
        return by_group.draw(drawing, chart, _notes(drawing, _drawn_outputs(scenario, chart)))
    if chart in ("occupancy", "cumulative", "new", "active"):
        outputs = _drawn_outputs(scenario, chart)
        return Pane(chart, curves.counts_figure(drawing, chart), _notes(drawing, outputs))
    if chart == "compartments":
        notes = _notes(drawing, _drawn_outputs(scenario, chart))
        return Pane(chart, curves.compartments_figure(drawing), notes)
    if chart == "reproduction":
        note = _(
            "This is how many people one case infects, given each day's rates and the people still "
            "susceptible."
        )
        return Pane(chart, curves.reproduction_figure(drawing), [note])
    if chart == "inputs":
        size: Any = "tall" if len(curves.changing_inputs(run)) > 3 else "full"
        return of_plain_model(work, Pane("schedules", curves.inputs_figure(drawing), size=size))
    if chart == "rates":
        note = _("Each point is a day's recoveries or deaths, divided by that day's active cases.")
        notes = [note, *_caveats(scenario, {"active", "recovered", "deaths"})]
        return Pane(chart, curves.rates_figure(drawing), notes)
    return Pane(chart, curves.error_figure(drawing), score_notes(run))


def _drawn_outputs(scenario: Scenario, chart: str) -> list[str]:
    model = scenario.definition
    if chart == "compartments":
        return [*filter(None, map(model.output_for, model.compartments))]
    return outputs_of(scenario, chart)


def _caveats(scenario: Scenario, series: set[Any]) -> list[str]:
    data = scenario.data
    if data is None:
        return []
    notes = data.caveats_on(*series)
    notes += [backlog_sentence(b) for b in scenario.backlogs if series & {b.series, "active"}]
    return [*notes, _("Counts: {credit}.").format(credit=_(data.credit))] if data.credit else notes


def _notes(drawing: curves.Drawing, outputs: list[str]) -> list[str]:
    scenario, declared = drawing.scenario, drawing.run.plan.model.outputs
    counted = [name for name in outputs if observed(scenario, name) is not None]
    notes = [
        _("{series} is taken as {share} of the count.").format(
            series=_(declared[name].label), share=fmt.percent(declared[name].share)
        )
        for name in counted
        if declared[name].share != 1
    ]
    return notes + (_caveats(scenario, {declared[n].series for n in counted}) if counted else [])


TAB = Tab(N_("Curves"), CurvesState, controls, draw)
