"""The Sensitivity tab."""

import numpy as np
from pydantic import Field

from seirlab.components.figures import base
from seirlab.components.figures.sensitivity import (
    fan_figure,
    grid_figure,
    outcome_labels,
    ranking_figure,
    sobol_figure,
)
from seirlab.components.tabs.tab import Pane, Tab, job_outcome, part_switch
from seirlab.components.widgets.controls import log_switch, multi_select, select
from seirlab.components.widgets.elements import Node, job_button, lead
from seirlab.models.analysis.sensitivity import Fan, fan, levers, ranking
from seirlab.models.analysis.sobol import SobolIndices
from seirlab.models.planning.comparison import left_out
from seirlab.models.planning.outcomes import counted
from seirlab.models.scenario.naming import parameter_label
from seirlab.models.scenario.plan import Plan, plan_for
from seirlab.models.starting.rules import start_rule
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, semicolons
from seirlab.workflows.curves import curve, curve_labels, lever_label
from seirlab.workflows.options import Names, pick
from seirlab.workflows.sensitivity import SobolOptions
from seirlab.workflows.workspace import Workspace

_ANALYSES = {
    "fan": N_("Fan"),
    "grid": N_("Grid of fans"),
    "ranking": N_("Ranking"),
    "sobol": N_("Sobol' indices"),
}
_SPREADS = (5, 10, 20, 50, 100)
MAX_GRID_PARAMETERS, MAX_GRID_OUTPUTS = 8, 2


class SensitivityState(SobolOptions):
    """The Sensitivity tab's fields of the view."""

    analysis: str = "fan"
    log: bool = False
    vary: str = ""
    output: str = ""
    grid: Names = Field(default=(), max_length=MAX_GRID_PARAMETERS)
    grid_outputs: Names = Field(default=(), max_length=MAX_GRID_OUTPUTS)


def _idle(plan: Plan) -> set[str]:
    return start_rule(plan.model).idle(plan.scenario)


def _grid(plan: Plan, state: SensitivityState) -> tuple[list[str], list[str]]:
    model = plan.scenario.plain_model
    left_out = {model.declaration.shares_of, *_idle(plan)}
    usual = [name for name in model.parameters if name not in left_out][:6]
    names = [name for name in state.grid if name in model.parameters]
    outputs = [name for name in state.grid_outputs if name in curve_labels(plan.scenario)]
    return names or usual, outputs or ["active"]


def controls(work: Workspace, state: SensitivityState) -> list[Node]:
    """The switch between the analyses, then what to vary and by how much."""
    plan, analysis = plan_for(work.scenario), pick(state.analysis, _ANALYSES)
    model, curves = plan.model, curve_labels(plan.scenario)
    spreads = {str(spread): f"±{spread}%" for spread in sorted({*_SPREADS, state.spread})}
    items: list[Node] = [part_switch("analysis", _("Analysis"), _ANALYSES, analysis)]
    by = select("spread", _("By"), spreads, str(state.spread), 82)
    if analysis == "ranking":
        return [*items, by]
    if analysis == "sobol":
        return [*items, by, job_button(_("Compute"), "sobol")]
    if analysis == "fan":
        names = {lever: lever_label(plan, lever) for lever in levers(plan)}
        items.append(select("vary", _("Vary"), names, pick(state.vary, names), 210))
        shown = select("output", _("Show"), curves, pick(state.output, curves), 140)
    else:
        chosen, outputs = _grid(plan, state)
        symbols = {name: declared.symbol for name, declared in model.parameters.items()}
        items.append(multi_select("grid", _("Vary"), symbols, chosen, MAX_GRID_PARAMETERS))
        shown = multi_select("grid_outputs", _("Show"), curves, outputs, MAX_GRID_OUTPUTS)
    return [*items, by, shown, log_switch(state.log)]


def draw(work: Workspace, state: SensitivityState) -> Pane:
    """The chosen analysis. Sobol' indices come from a job, and the others are worked out here."""
    plan, analysis, spread = plan_for(work.scenario), pick(state.analysis, _ANALYSES), state.spread
    key = f"{work.preset} {analysis} {state.log}"
    if analysis == "ranking":
        return _ranking(plan, spread / 100, key)
    if analysis == "sobol":
        return _sobol(work, key)
    if analysis == "grid":
        names, outputs = _grid(plan, state)
        fans = [fan(plan, name, spread / 100) for name in names]
        figure = grid_figure(fans, outputs, state.log, f"{key} {names} {outputs}")
        legend = semicolons(parameter_label(plan.model, name) for name in names)
        return Pane("fans", figure, [_("In people."), f"{legend}.", *_fan_notes(fans)], size="tall")
    output = pick(state.output, curve_labels(plan.scenario))
    runs = fan(plan, pick(state.vary, levers(plan)), spread / 100)
    highest = np.fmax.reduce(curve(runs.runs, output), axis=1)
    note = _("The highest value runs from {low} to {high} across the fan.").format(
        low=fmt.people(np.fmin.reduce(highest)), high=fmt.people(np.fmax.reduce(highest))
    )
    figure = fan_figure(runs, output, state.log, f"{key} {output}")
    return Pane(f"fan-{output}", figure, [note, *_fan_notes([runs])])


def _fan_notes(fans: list[Fan]) -> list[str]:
    notes = [_("A fan shows what a change would do. It is not a range of uncertainty.")]
    for one in fans:
        name = lever_label(one.runs.plan, one.lever)
        if one.factors is None:
            notes.append(_("{name} is 0, so its fan shows only higher values.").format(name=name))
        elif one.at_limit:
            notes.append(_("{name} stops at its limit in some runs.").format(name=name))
        if failed := int(np.isnan(one.runs.states[:, 0, 0]).sum()):
            text = _("{name}: {count} of the runs could not be solved and are left out.")
            notes.append(text.format(name=name, count=failed))
    return notes


def _ranking(plan: Plan, step: float, key: str) -> Pane:
    effects = ranking(plan, step, counted(plan.scenario), _idle(plan), left_out([plan.scenario]))
    outcomes = outcome_labels(plan.scenario)
    head = ["parameter", *(f"{name}_{side}" for name in outcomes for side in ("lower", "higher"))]
    rows = [
        [effect.parameter, *base.values([getattr(effect, name) for name in outcomes])]
        for effect in effects
    ]
    notes = [
        _("Each parameter is changed alone, in all its periods and within its limits."),
        _("The peak is the highest day of this run, and the total is that of its last day."),
        _("A parameter that is set to 0 shows no effect."),
    ]
    figure = ranking_figure(plan.scenario, effects, step, key)
    return Pane("ranking", figure, notes, numbers=[head, *rows])


def _sobol(work: Workspace, key: str) -> Pane:
    found, status = job_outcome(work, SobolIndices)
    what = _(
        "Sobol' indices show how much of the spread in an outcome is due to each parameter, alone "
        "and together with the others. All parameters are varied at once."
    )
    if found is None:
        return Pane.saying("sobol", what, " ", *status)
    how = _(
        "In {runs} runs, each parameter was drawn evenly from within ±{spread} of its value, and "
        "within its limits. Parameters set to 0 are left out. The peak and the total are on a log "
        "scale. Whiskers are 95% margins."
    ).format(runs=fmt.whole(found.runs), spread=fmt.percent(found.spread))
    rows = [
        [outcome, name, index.alone, index.total, index.margin]
        for outcome, indices in found.indices.items()
        for name, index in zip(found.parameters, indices, strict=True)
    ]
    if not rows:
        return Pane.saying("sobol", _("No parameter changes the outcomes of this run."), *status)
    figure = sobol_figure(work.scenario, found, key)
    head = ["outcome", "parameter", "first_order", "total", "total_margin"]
    return Pane(
        "sobol", figure, [what, how], numbers=[head, *rows], lead=lead(status) if status else None
    )


_RESULTS = [("sobol", {"analysis": "sobol"})]
TAB = Tab(N_("Sensitivity"), SensitivityState, controls, draw, _RESULTS)
