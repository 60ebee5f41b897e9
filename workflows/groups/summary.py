"""A scenario's groups in words and tables, for the dashboard and the briefing."""

from seirlab.data.reading.group_tables import POPULATION, SUSCEPTIBILITY
from seirlab.models.scenario.age_bands import ILLUSTRATIVE
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, sentences
from seirlab.workflows.content import Table
from seirlab.workflows.groups.checks import group_warnings
from seirlab.workflows.groups.edits import EDITED, groups_of
from seirlab.workflows.groups.sources import severity_warning, values_by_group

TARGETED = N_(
    "A measure for some groups or one setting cuts only their contacts, so it lowers R less than a "
    "measure for everyone. A contact is cut if either person is in a chosen group."
)


def _origin(scenario: Scenario) -> str:
    return groups_of(scenario).source.removesuffix(EDITED).strip()


def is_illustrative(scenario: Scenario) -> bool:
    """Whether its groups began as the made-up ones."""
    return _origin(scenario) == ILLUSTRATIVE


def source_sentence(scenario: Scenario) -> str:
    """Where the numbers come from. That they are illustrative is one of `group_cautions`."""
    origin = "" if is_illustrative(scenario) else _origin(scenario).removesuffix(".")
    source = _("Source: {source}.").format(source=origin.removesuffix("。")) if origin else ""
    return sentences([source, _(EDITED) if groups_of(scenario).source.endswith(EDITED) else ""])


def group_cautions(scenario: Scenario) -> list[str]:
    """Why results by group may mislead; nothing if there are no groups."""
    if scenario.groups is None:
        return []
    made_up = _(ILLUSTRATIVE) if is_illustrative(scenario) else ""
    return [*filter(None, [made_up, *group_warnings(scenario.groups), severity_warning(scenario)])]


def results_note(scenario: Scenario) -> str:
    """What the table of results by group counts."""
    return _(
        "Totals are those of {date}, from one run. The starting values are shared among the groups "
        "by population. The attack rate counts the infected at the start and each infection since."
    ).format(date=fmt.date(scenario.end))


def group_columns(scenario: Scenario) -> dict[str, tuple[str, tuple[float, ...]]]:
    """The title and the groups' values, by the name that `with_group_value` takes."""
    groups, declared = groups_of(scenario), scenario.plain_model.parameters
    alike = (1.0,) * len(groups.names)
    columns = {
        POPULATION: (_("Population"), groups.populations),
        SUSCEPTIBILITY: (_("Relative susceptibility"), groups.susceptibility or alike),
    }
    for name, values in values_by_group(scenario).items():
        label, unit = _(declared[name].label), _(declared[name].unit)
        columns[name] = (f"{label} ({unit})" if unit else label, values)
    return columns


def groups_table(scenario: Scenario) -> Table:
    """Each group's share, contacts and own values."""
    groups = groups_of(scenario)
    titles, values = zip(*list(group_columns(scenario).values())[1:], strict=True)
    columns = zip(groups.names, groups.shares, groups.matrix.sum(axis=1), *values, strict=True)
    rows = [[name, fmt.percent(share), *map(fmt.number, own)] for name, share, *own in columns]
    return Table([_("Group"), _("Share of the population"), _("Contacts a day"), *titles], rows)
