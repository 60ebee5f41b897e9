"""The scenario's charts and tables: its course, capacity, the comparison and what it takes."""

from dash import html

from seirlab.components import verdicts
from seirlab.components.briefing.blocks import chart, note, section
from seirlab.components.briefing.markup import to_text
from seirlab.components.briefing.subject import Subject
from seirlab.components.figures.compare import capacity_figure, comparison_figure
from seirlab.components.figures.curves import Drawing, counts_figure, outputs_of
from seirlab.components.tabs.limits import PARTS
from seirlab.components.view import pick
from seirlab.components.widgets import Node
from seirlab.models.core.text import N_, _
from seirlab.models.planning.outcomes import peaking

_KIND = N_("scenario: if these rates hold")
_CHARTS = {
    "new": N_("New counts a day."),
    "cumulative": N_("Running totals."),
    "active": N_("Active cases."),
    "occupancy": N_("Patients in beds."),
}


def course_section(subject: Subject) -> Node:
    """Beds if the model has them, or else the chart that the Curves tab is set to."""
    model = subject.scenario.definition
    kind = pick(subject.view.chart, ("new", "cumulative", "active"))
    kind = "occupancy" if model.starts_from_occupancy else kind
    if set(outputs_of(model, kind)) <= set(subject.scenario.capacity):  # that chart follows
        kind = "new"
    figure = counts_figure(Drawing(subject.run, log=subject.view.log), kind)
    caption = f"{_(_CHARTS[kind])} {_('Lines are one run of the model, without uncertainty.')}"
    return section(_("Course of the outbreak"), _(_KIND), chart(figure, caption))


def capacity_section(subject: Subject) -> Node:
    if not (strains := subject.strains):
        return None
    return section(
        _("Capacity"),
        _(_KIND),
        chart(
            capacity_figure(subject.run, strains, ""),
            verdicts.chance_note(subject, strains[0].from_fit),
        ),
        verdicts.strain_table(subject.scenario, strains),
    )


def comparison_section(subject: Subject) -> Node:
    if len(subject.alternatives) < 2:
        return None
    rows, output = subject.compared, subject.output
    label = peaking(subject.scenario.definition)[output]
    figure = comparison_figure(rows, subject.reference, output, label, subject.view.log, "")
    caption = _("These are single runs, with no intervals.")
    if any(row.figures["cases"].interval for row in rows):
        caption = verdicts.interval_note(subject)
    return section(
        _("Scenarios compared"),
        _(_KIND),
        chart(figure, caption),
        verdicts.comparison_table(subject),
    )


def answer_section(subject: Subject) -> Node:
    """The backward question, if the Compare tab is set to it."""
    if subject.view.question != "backwards" or subject.measure is None:
        return None
    pane = PARTS["backwards"](subject)
    return section(_("What it takes"), _(_KIND), html.P(to_text(pane.lead)), note(*pane.notes))
