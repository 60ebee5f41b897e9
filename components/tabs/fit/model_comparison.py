"""The Fit tab's comparison of several models on the same counts."""

from dash import html

from seirlab.components.figures.fit import model_comparison_figure
from seirlab.components.tabs.fit.settings import window_controls
from seirlab.components.tabs.fit.state import FitState
from seirlab.components.tabs.tab import Pane, job_outcome
from seirlab.components.widgets.controls import log_switch, multi_select, number_field
from seirlab.components.widgets.elements import Node, job_button, lead, table
from seirlab.components.widgets.terms import linked
from seirlab.models.fitting.model_comparison import (
    CURRENT,
    LOGISTIC,
    YEARS_AHEAD,
    ModelComparison,
    ModelScore,
)
from seirlab.models.spec.model import fittable_model_names, load_model
from seirlab.models.starting.counts import counted_before
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.workflows.workspace import Workspace


def _model_labels() -> dict[str, str]:
    own = {CURRENT: _("This scenario"), LOGISTIC: _("Logistic")}
    return own | {name: _(load_model(name).declaration.title) for name in fittable_model_names()}


def controls(work: Workspace, state: FitState) -> list[Node]:
    """The models, the window and the button that starts the job."""
    return [
        multi_select("models", _("Models"), _model_labels(), state.models, 8),
        job_button(_("Fit all"), "models"),
        html.Div(className="row-break"),
        *window_controls(work.scenario, state),
        number_field("held_out", _("Days held out (0: up to 14)"), state.held_out, 3650),
        log_switch(state.log),
    ]


def _row(label: str, each: ModelScore) -> list[Node]:
    if each.failure:
        return [[label, html.Small(f" {each.failure}")], *[fmt.NO_VALUE] * 5]
    errors = map(fmt.percent, (each.error, each.held_out_error))
    none = _("none in {years} years").format(years=YEARS_AHEAD)
    turning = fmt.date(each.turning_day) if each.turning_day else _("no peak")
    return [
        label,
        str(each.free_values),
        *errors,
        turning,
        none if each.final_size is None else fmt.people(each.final_size),
    ]


def draw(work: Workspace, state: FitState) -> Pane:
    """Each model's curve and scores, once the job has found them."""
    comparison, status = job_outcome(work, ModelComparison)
    if comparison is None:
        intro = _(
            "Press Fit all to fit each model to the same counts, and to test it on the last days."
        )
        return Pane.saying("models", intro, " ", *status)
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
        _(
            "The errors are measured on new counts. The last {days} days were held out to test "
            "each model."
        ).format(days=comparison.held_out),
        _(
            "If models fit equally well but end far apart, the counts cannot tell how the outbreak "
            "will end."
        ),
    ]
    scenario = work.scenario
    if counted_before(scenario, comparison.output):
        notes.append(_("Final sizes count from {date}.").format(date=fmt.date(comparison.start)))
    if scenario.data:
        notes += scenario.data.caveats_on(scenario.definition.outputs[comparison.output].series)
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
            work.scenario, comparison, labels, state.log, f"{work.result.get('serial')} {state.log}"
        ),
        notes,
        table([*map(linked, head)], (_row(labels[each.name], each) for each in comparison.scores)),
        numbers=[
            list(fields),
            *([getattr(each, f) for f in fields] for each in comparison.scores),
        ],
        lead=lead(status) if status else None,
    )
