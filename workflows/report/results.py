"""The scenario's charts and tables: its course, capacity, the comparison and goal seek."""

from seirlab.models.support.text import N_, _, sentences
from seirlab.workflows.compare.capacity import assumption_note, capacity_table
from seirlab.workflows.compare.goal_seek import seek_goal
from seirlab.workflows.compare.summary import comparison_table, interval_note
from seirlab.workflows.content import Chart, Section, Text, note
from seirlab.workflows.groups.results import results_by_group
from seirlab.workflows.groups.summary import results_note
from seirlab.workflows.report.content import ReportContent

_KIND = N_("scenario: if these rates hold")
_CHARTS = {
    "new": N_("New counts."),
    "cumulative": N_("Running totals."),
    "active": N_("Active cases."),
    "occupancy": N_("Patients in beds."),
}


def course_section(content: ReportContent) -> Section | None:
    """The chart of the scenario's run."""
    single = _("Lines are one run of the model, without uncertainty.")
    caption = f"{_(_CHARTS[content.course_chart])} {single}"
    return Section(_("Course of the outbreak"), [Chart("course", caption)], _(_KIND))


def groups_section(content: ReportContent) -> Section | None:
    """What the run comes to in each group; nothing if there are none."""
    if content.scenario.groups is None:
        return None
    blocks = [results_by_group(content.run), note(results_note(content.scenario))]
    return Section(_("By group"), blocks, _(_KIND))


def capacity_section(content: ReportContent) -> Section | None:
    """Whether each capacity lasts; nothing if none is set."""
    if not (uses := content.capacity_uses):
        return None
    chart = Chart("capacity", assumption_note(content, uses[0].from_fit))
    return Section(_("Capacity"), [chart, capacity_table(content.scenario, uses)], _(_KIND))


def comparison_section(content: ReportContent) -> Section | None:
    """The compared scenarios; nothing if there is only one."""
    if len(content.alternatives) < 2:
        return None
    caption = _("These are single runs, with no intervals.")
    if any(row.figures["cases"].interval for row in content.compared):
        caption = interval_note(content)
    return Section(
        _("Scenarios compared"), [Chart("comparison", caption), comparison_table(content)], _(_KIND)
    )


def goal_section(content: ReportContent) -> Section | None:
    """Goal seek, if the Compare tab is set to it."""
    if content.options.question != "backwards" or content.measure is None:
        return None
    found = seek_goal(content, content.measure)
    words = " ".join(filter(None, [found.answer, found.risk, sentences(found.cautions)]))
    return Section(_("Goal seek"), [Text(words), note(sentences(found.notes))], _(_KIND))
