"""The Fit tab."""

from dash import html

from seirlab.components.figures.draws import MOST_TRACED, pairs_figure, traces_figure
from seirlab.components.figures.fit import fit_figure
from seirlab.components.fit_report import METHODS, report, verdict
from seirlab.components.fit_settings import free_values, settings_controls, wanted_settings
from seirlab.components.jobs import job_outcome
from seirlab.components.tabs import rivals
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import MAX_PAIRED, View, pick
from seirlab.components.widgets import (
    Node,
    action,
    button,
    job_button,
    lead,
    multi_select,
    segments,
    select,
    switch,
)
from seirlab.components.work import Workspace, fingerprint
from seirlab.models.fitting.options import fittable_outputs
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.naming import knob_label, knob_symbol
from seirlab.models.support.text import N_, _, commas

_PARTS = {
    "fit": N_("Curve"),
    "traces": N_("Traces"),
    "pairs": N_("Pairs"),
    "logistic": N_("Logistic"),
    "models": N_("Models"),
}


def _paired(fitted: Fitted, view: View) -> list[str]:
    names = [estimate.knob for estimate in fitted.result.estimates]
    return [name for name in view.pair if name in names] or names[:4]


def controls(work: Workspace, view: View) -> list[Node]:
    scenario, part = work.scenario, pick(view.part, _PARTS)
    items = [segments("part", _("Part"), {name: _(label) for name, label in _PARTS.items()}, part)]
    if not fittable_outputs(scenario):
        return items
    if part in ("logistic", "models"):
        return items + rivals.controls(work, view)
    methods = {name: _(label) for name, label in METHODS.items()}
    items += [select("method", _("Method"), methods, view.method, 165), job_button(_("Fit"), "fit")]
    fitted, _status = job_outcome(work, Fitted)
    if part == "pairs" and fitted:
        knobs = (fitted.scenario.knob(estimate.knob) for estimate in fitted.result.estimates)
        names = {knob.name: knob_symbol(scenario.definition, knob) for knob in knobs}
        items.append(multi_select("pair", _("Show"), names, _paired(fitted, view), MAX_PAIRED))
    if part != "fit":
        return items
    items += [
        switch("settings", _("Settings"), view.settings),
        switch("log", _("Log scale"), view.log),
    ]
    return items + (settings_controls(scenario, view) if view.settings else [])


def draw(work: Workspace, view: View) -> Pane:
    part = pick(view.part, _PARTS)
    if not fittable_outputs(work.scenario):
        return Pane(
            "fit", lead=lead([_("This scenario has no counts to fit. Choose a preset with data.")])
        )
    if part in ("logistic", "models"):
        return rivals.draw(work, view)
    fitted, status = job_outcome(work, Fitted)
    if part == "fit":
        return _curve(work, view, fitted, status)
    return (_traces if part == "traces" else _pairs)(work, view, fitted, status)


def _lead(work: Workspace, view: View, fitted: Fitted, status: list[Node]) -> Node:
    if work.result.get("choices") != view.choices().model_dump(mode="json"):
        status = [html.Strong(_("The settings have changed since; press Fit."))]
    in_use = fingerprint(work.scenario) == fingerprint(fitted.scenario)
    buttons = [] if in_use else [button(_("Use these values"), primary=True, **action("use_fit"))]
    buttons += [button(_("Undo"), **action("undo"))] if work.can_undo else []
    return lead([*verdict(fitted), " ", *status], *buttons)


def _curve(work: Workspace, view: View, fitted: Fitted | None, status: list[Node]) -> Pane:
    scenario = work.scenario
    settings, problem = wanted_settings(scenario, view)
    status = [html.Span(problem, className="alert", role="alert")] if problem else status
    details = report(fitted) if fitted else []
    if view.settings:
        details.insert(0, html.Div(free_values(scenario, view, settings), className="cards"))
    if fitted and not problem:
        words = _lead(work, view, fitted, status)
    else:
        names = dict.fromkeys(
            knob_symbol(scenario.definition, scenario.knob(free.knob)).split()[0]
            for free in settings.free
        )
        intro = _("Press Fit to estimate {names} from the counts in the shaded window.")
        words = lead([intro.format(names=commas(names)), " ", *status])
    notes = [_("Drag across the chart to choose the window.")]
    if fitted and fitted.result.draws:
        notes.append(
            _("Past the window, the bands hold only if the rates do; they are no forecast.")
        )
    serial = work.result and work.result.get("serial")
    key = f"{work.preset} fit {view.log} {settings.targets} {serial}"
    figure = fit_figure(scenario, settings, fitted, view.log, key)
    crowded = len(settings.targets) > 2
    return Pane("fit", figure, notes, details, "tall" if crowded else "full", lead=words)


def _traces(work: Workspace, view: View, fitted: Fitted | None, status: list[Node]) -> Pane:
    if not (fitted and fitted.result.traces):
        return Pane(
            "traces", lead=lead([_("Traces come from MCMC: choose it and press Fit."), *status])
        )
    scenario, result = fitted.scenario, fitted.result
    labels = [knob_label(scenario.definition, scenario.knob(e.knob)) for e in result.estimates]
    note = _(
        "The kept steps of up to four chains, for the {count} values at most that mix worst. "
        "Chains that have converged overlap, and show no trend."
    ).format(count=MOST_TRACED)
    figure = traces_figure(result, labels, str(work.result.get("serial")))
    return Pane("traces", figure, [note], report(fitted), lead=_lead(work, view, fitted, status))


def _pairs(work: Workspace, view: View, fitted: Fitted | None, status: list[Node]) -> Pane:
    if not (fitted and fitted.result.draws):
        return Pane("draws", lead=lead([_("The pairs plot needs a fit with intervals."), *status]))
    scenario, result = fitted.scenario, fitted.result
    names = [estimate.knob for estimate in result.estimates]
    symbols = {
        names.index(name): knob_symbol(scenario.definition, scenario.knob(name))
        for name in _paired(fitted, view)
    }
    note = _("Each point is a set of values that fits. A thin streak means that two trade off.")
    return Pane(
        "draws",
        pairs_figure(result, symbols, f"{work.result.get('serial')} {symbols}"),
        [note],
        size="tall",
        numbers=[list(names), *map(list, result.draws)],
        lead=_lead(work, view, fitted, status),
    )
