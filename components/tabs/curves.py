"""The Curves tab: the run against the data."""

from typing import Any

import numpy as np
from dash import html

from seirlab.components.figures import curves
from seirlab.components.tabs import chance
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import Node, action, button, segments, switch, table
from seirlab.components.work import Workspace
from seirlab.models.analysis.agreement import observed, relative_error, scores
from seirlab.models.fitting.rate_lines import line_parameters
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, pgettext

_HAS_LOG_AXIS = ("occupancy", "cumulative", "new", "active", "compartments", "reproduction")


def _charts(work: Workspace) -> dict[str, str]:
    scenario = work.scenario
    charts = {
        "cumulative": _("Cumulative"),
        "new": _("New"),
        "active": _("Active"),
        "compartments": _("Compartments"),
        "reproduction": "R",
        "chance": pgettext("chart of random runs", "Chance"),
    }
    if scenario.definition.starts_from_occupancy:
        charts = {"occupancy": _("Beds"), **charts}
    charted = [term for term in scenario.definition.declaration.terms.values() if term.chart]
    scheduled = any(not isinstance(value, float) for value in scenario.parameters.values())
    if scheduled or scenario.changes:
        charts["inputs"] = _("Schedules")
    elif charted:
        charts["inputs"] = _(charted[0].label)
    if curves.observed_rates(scenario):
        charts["rates"] = _("Daily rates")
    if curves.compared_outputs(scenario):
        charts |= {"error": _("Error"), "table": _("Table")}
    return charts


def controls(work: Workspace, view: View) -> list[Node]:
    charts = _charts(work)
    chart = pick(view.chart, charts)
    log = [switch("log", _("Log scale"), view.log)] if chart in _HAS_LOG_AXIS else []
    if chart == "chance":
        log = chance.controls(work, view)
    if chart == "rates" and line_parameters(work.scenario) and work.day is None:
        log.append(button(_("Fit straight lines by stage"), **action("fit_lines")))
        log += [button(_("Undo"), **action("undo"))] if work.can_undo else []
    return [segments("chart", _("Chart"), charts, chart), *log]


def draw(work: Workspace, view: View) -> Pane:
    scenario, chart = work.scenario, pick(view.chart, _charts(work))
    if chart == "chance":
        return chance.draw(work, view)
    run = solve_quickly(scenario)
    if chart == "table":
        return _table(run, work.day)
    ghost = solve_quickly(work.original.replace(days=scenario.days)) if work.is_changed else None
    drawing = curves.Drawing(run, ghost, work.day, view.log, f"{work.preset} {chart} {view.log}")
    if chart in ("occupancy", "cumulative", "new", "active"):
        outputs = curves.outputs_of(run.plan.model, chart)
        return Pane(chart, curves.counts_figure(drawing, chart), _notes(drawing, outputs))
    if chart == "compartments":
        shown = (run.plan.model.output_for(name) for name in run.plan.model.compartments)
        notes = _notes(drawing, [name for name in shown if name])
        return Pane(chart, curves.compartments_figure(drawing), notes)
    if chart == "reproduction":
        note = _("How many people one case infects, with each day's rates and susceptible people.")
        return Pane(chart, curves.reproduction_figure(drawing), [note])
    if chart == "inputs":
        size: Any = "tall" if len(curves.changing_inputs(run)) > 3 else "full"
        return Pane("schedules", curves.inputs_figure(drawing), size=size)
    if chart == "rates":
        note = _("Points: the day's recoveries or deaths, divided by that day's active cases.")
        notes = [note, *_caveats(scenario, {"active", "recovered", "deaths"})]
        return Pane(chart, curves.rates_figure(drawing), notes)
    return Pane(chart, curves.error_figure(drawing), _score_notes(run))


def _caveats(scenario: Scenario, series: set[Any]) -> list[str]:
    data = scenario.data
    if data is None:
        return []
    notes = [_(caveat.text) for caveat in data.caveats if series & set(caveat.series)]
    notes += [
        _("The backlog of {size} on {date} is spread over the earlier days.").format(
            size=fmt.whole(backlog.size), date=fmt.date(backlog.date, year=False)
        )
        for backlog in scenario.backlogs
        if series & {backlog.series, "active"}
    ]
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


def _score_notes(run: Trajectory) -> list[str]:
    return [
        _("{series}, {dates}: mean error {error}, bias {bias}, RMSE {rmse}, R² {r2}.").format(
            series=_(run.plan.model.outputs[score.output].label),
            dates=fmt.date_range(score.first, score.last),
            error=fmt.percent(score.mean_error),
            bias=fmt.percent(score.bias, signed=True),
            rmse=fmt.people(score.rmse),
            r2=fmt.NO_VALUE if score.r_squared is None else fmt.number(score.r_squared, 4),
        )
        for score in scores(run)
    ]


def _table(run: Trajectory, until: int | None) -> Pane:
    scenario = run.plan.scenario
    names = [target.output for target in scenario.scored]
    names = [n for n in curves.compared_outputs(scenario) if n in (*names, "cases", "deaths")]
    names = names or curves.compared_outputs(scenario)
    head: list[Node] = [_("Date")]
    columns, numbers_head = [], ["date"]
    for name in names:
        actual, model = observed(scenario, name), run.output(name)
        assert actual is not None
        columns += [actual, model, model - actual, relative_error(model, actual)]
        label = html.Span(_(run.plan.model.outputs[name].label), className="over")
        head += [[label, _("Actual")], _("Model"), _("Difference"), _("Error")]
        numbers_head += [f"{name}_{part}" for part in ("actual", "model", "difference", "error")]
    matrix = np.array(columns).T[: None if until is None else until + 1]
    styles = [(fmt.whole, False), (fmt.whole, False), (fmt.whole, True), (fmt.percent, True)]
    rows, numbers = [], []
    for day in np.flatnonzero(np.isfinite(matrix[:, ::4]).any(axis=1)):
        cells = matrix[day].tolist()
        written = (styles[i % 4][0](cell, styles[i % 4][1]) for i, cell in enumerate(cells))
        rows.append([fmt.date(scenario.date(day)), *written])
        numbers.append([scenario.date(day), *(c if np.isfinite(c) else None for c in cells)])
    details = table(head, rows, "long in-fours")
    return Pane("errors", None, _score_notes(run), details, numbers=[numbers_head, *numbers])
