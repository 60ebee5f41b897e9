"""The scenario's charts and tables: its course, capacity, the comparison and what it takes."""

from dash import html

from seirlab.components import verdicts
from seirlab.components.briefing.blocks import chart, note, section
from seirlab.components.briefing.markup import to_text
from seirlab.components.briefing.subject import ReportContent
from seirlab.components.figures.compare import capacity_figure, comparison_figure
from seirlab.components.figures.curves import Drawing, counts_figure, outputs_of
from seirlab.components.tabs.limits import PARTS
from seirlab.components.view import pick
from seirlab.components.widgets import Node
from seirlab.models.planning.outcomes import peaking
from seirlab.models.support.text import N_, _

_KIND = N_("scenario: if these rates hold")
_CHARTS = {
    "new": N_("New counts a day."),
    "cumulative": N_("Running totals."),
    "active": N_("Active cases."),
    "occupancy": N_("Patients in beds."),
}


def course_section(content: ReportContent) -> Node:
    """Beds if the model has them, or else the chart that the Curves tab is set to."""
    model = content.scenario.definition
    kind = pick(content.view.chart, ("new", "cumulative", "active"))
    kind = "occupancy" if model.starts_from_occupancy else kind
    if set(outputs_of(model, kind)) <= set(content.scenario.capacity):  # that chart follows
        kind = "new"
    figure = counts_figure(Drawing(content.run, log=content.view.log), kind)
    caption = f"{_(_CHARTS[kind])} {_('Lines are one run of the model, without uncertainty.')}"
    return section(_("Course of the outbreak"), _(_KIND), chart(figure, caption))


def capacity_section(content: ReportContent) -> Node:
    if not (capacity_uses := content.capacity_uses):
        return None
    return section(
        _("Capacity"),
        _(_KIND),
        chart(
            capacity_figure(content.run, capacity_uses, ""),
            verdicts.chance_note(content, capacity_uses[0].from_fit),
        ),
        verdicts.capacity_table(content.scenario, capacity_uses),
    )


def comparison_section(content: ReportContent) -> Node:
    if len(content.alternatives) < 2:
        return None
    rows, output = content.compared, content.output
    label = peaking(content.scenario.definition)[output]
    figure = comparison_figure(rows, content.reference, output, label, content.view.log, "")
    caption = _("These are single runs, with no intervals.")
    if any(row.figures["cases"].interval for row in rows):
        caption = verdicts.interval_note(content)
    return section(
        _("Scenarios compared"),
        _(_KIND),
        chart(figure, caption),
        verdicts.comparison_table(content),
    )


def answer_section(content: ReportContent) -> Node:
    """The backward question, if the Compare tab is set to it."""
    if content.view.question != "backwards" or content.measure is None:
        return None
    pane = PARTS["backwards"](content)
    return section(_("What it takes"), _(_KIND), html.P(to_text(pane.lead)), note(*pane.notes))
