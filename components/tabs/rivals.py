"""The Fit tab's other curves: the logistic curve, and several models side by side."""

from dash import html

from seirlab.components.figures.fit import logistic_figure, model_comparison_figure
from seirlab.components.fit_settings import wanted_settings, window_controls
from seirlab.components.jobs import job_outcome
from seirlab.components.tabs.pane import Pane
from seirlab.components.view import View, pick
from seirlab.components.widgets import (
    Node,
    job_button,
    lead,
    multi_select,
    number_field,
    select,
    switch,
    table,
)
from seirlab.components.work import Workspace
from seirlab.models.fitting.logistic import fit_logistic
from seirlab.models.fitting.model_comparison import (
    CURRENT,
    LOGISTIC,
    YEARS_AHEAD,
    ModelComparison,
    ModelScore,
)
from seirlab.models.fitting.options import fittable_outputs
from seirlab.models.fitting.points import window_points
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _


def _cumulative(scenario: Scenario) -> dict[str, str]:
    outputs = scenario.definition.outputs
    return {
        n: _(outputs[n].label)
        for n in fittable_outputs(scenario)
        if outputs[n].kind == "cumulative"
    }


def _model_labels() -> dict[str, str]:
    own = {CURRENT: _("This scenario"), LOGISTIC: _("Logistic")}
    return own | {name: _(load_model(name).declaration.title) for name in model_names()}


def controls(work: Workspace, view: View) -> list[Node]:
    scenario = work.scenario
    if not (series := _cumulative(scenario)):
        return []
    window = window_controls(scenario, view, wanted_settings(scenario, view)[0])
    log = switch("log", _("Log scale"), view.log)
    if view.part == "logistic":
        return [
            select("logistic", _("Series"), series, pick(view.logistic, series), 140),
            *window,
            log,
        ]
    return [
        multi_select("models", _("Models"), _model_labels(), view.models, 8),
        job_button(_("Fit all"), "models"),
        html.Div(className="row-break"),
        *window,
        number_field("held_out", _("Days held out (0: up to 14)"), view.held_out, 3650),
        log,
    ]


def draw(work: Workspace, view: View) -> Pane:
    if not _cumulative(work.scenario):
        return Pane(
            view.part, lead=lead([_("This needs a cumulative series, such as confirmed cases.")])
        )
    return _logistic(work, view) if view.part == "logistic" else _contest(work, view)


def _logistic(work: Workspace, view: View) -> Pane:
    scenario = work.scenario
    output = pick(view.logistic, _cumulative(scenario))
    window = wanted_settings(scenario, view)[0].targets[0].replace(output=output)
    points = window_points(scenario, window, new=False)
    try:
        curve = fit_logistic(points.end - points.end[:1] + 1.0, points.counts)
    except InputError as error:
        return Pane("logistic", lead=lead([html.Span(str(error), className="alert", role="alert")]))
    first = scenario.date(points.end[0])
    words: list[Node] = [
        _("The curve turns on {date} (x = {x}) and levels off at {size}.").format(
            date=fmt.date(scenario.date(points.end[0] - 1 + round(curve.turning_point))),
            x=f"{curve.turning_point:.2f}",
            size=fmt.people(curve.final_size),
        )
    ]
    if not curve.has_turned:
        words = [
            html.Strong(
                _(
                    "The counts have not turned yet, so they cannot place a turning point or a "
                    "final size."
                )
            )
        ]
    elif curve.final_size < 0.98 * points.counts[-1]:
        words += [
            " ",
            html.Strong(_("The counts are already above that: the curve does not suit them.")),
        ]
    formula = _(
        "y = a / (1 + exp(b − c·x)), with x = 1 on {date}: a = {a}, b = {b}, c = {c}."
    ).format(
        date=fmt.date(first),
        a=fmt.whole(curve.final_size),
        b=f"{curve.offset:.4f}",
        c=f"{curve.rate:.4f}",
    )
    limits = _(
        "It is least squares on cumulative counts, so it has no interval, and it assumes one "
        "symmetric wave."
    )
    key = f"{work.preset} logistic {window} {view.log}"
    figure = logistic_figure(scenario, points, curve, view.log, key)
    return Pane("logistic", figure, [formula, limits], lead=lead(words))


def _row(label: str, each: ModelScore) -> list[Node]:
    if each.failure:
        return [[label, html.Small(f" {each.failure}")], *[fmt.NO_VALUE] * 5]
    errors = (
        fmt.NO_VALUE if e is None else fmt.percent(e) for e in (each.error, each.held_out_error)
    )
    none = _("none in {years} years").format(years=YEARS_AHEAD)
    turning = fmt.date(each.turning_day) if each.turning_day else _("no peak")
    return [
        label,
        str(each.free_values),
        *errors,
        turning,
        none if each.final_size is None else fmt.people(each.final_size),
    ]


def _contest(work: Workspace, view: View) -> Pane:
    comparison, status = job_outcome(work, ModelComparison)
    if comparison is None:
        intro = _(
            "Press Fit all to fit each model to the same cases, and to test it on the last days."
        )
        return Pane("models", lead=lead([intro, " ", *status]))
    labels = {each.name: _model_labels().get(each.name, each.name) for each in comparison.scores}
    head = [
        _("Model"),
        _("Free values"),
        _("Error"),
        _("Held-out error"),
        _("Turning day"),
        _("Final size"),
    ]
    notes = [
        _("Errors are on new cases; the last {days} days were held out.").format(
            days=comparison.held_out
        ),
        _("Where models fit alike and end far apart, the counts do not settle how it ends."),
    ]
    fields = (
        "name",
        "free_values",
        "error",
        "held_out_error",
        "turning_day",
        "final_size",
        "failure",
    )
    return Pane(
        "models",
        model_comparison_figure(
            work.scenario, comparison, labels, view.log, f"{work.result.get('serial')} {view.log}"
        ),
        notes,
        table(head, (_row(labels[each.name], each) for each in comparison.scores)),
        numbers=[
            list(fields),
            *([getattr(each, f) for f in fields] for each in comparison.scores),
        ],
        lead=lead(status) if status else None,
    )
