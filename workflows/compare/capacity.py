"""Capacity use in words and a table."""

import math

from seirlab.models.planning.capacity import CapacityUse
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.content import Cell, Table


def rounded_probability(share: float) -> str:
    """To the nearest 5%, and never certain: the runs rest on assumptions."""
    if not 0.05 <= share <= 0.95:
        return _("under 5%") if share < 0.05 else _("over 95%")
    return f"{5 * round(20 * share)}%"


def capacity_sentence(scenario: Scenario, use: CapacityUse) -> str:
    """Whether and when one capacity is exceeded, and how likely that is."""
    text = _("{curve} stays within the capacity of {capacity}, with {peak} at most ({dates}).")
    if use.first_day is not None:
        text = _(
            "{curve} exceeds the capacity of {capacity} from {date}. At the peak of {peak}, on "
            "{peak_date}, the shortfall is {shortfall}."
        )
    text += " " + _("The chance of exceeding it is {chance}.")
    if use.rising:
        text += " " + _("It is still rising when the run ends, so worse may follow.")
    return text.format(
        curve=_("“{label}”").format(label=scenario.definition.output_label(use.output)),
        capacity=fmt.whole(use.capacity),
        dates=fmt.date_range(scenario.date(use.since), scenario.end),
        date=fmt.date(scenario.date(use.first_day or 0)),
        shortfall=fmt.roughly(math.ceil(use.shortfall)),
        peak=fmt.people(use.peak),
        peak_date=fmt.date(scenario.date(use.peak_day), year=False),
        chance=rounded_probability(use.chance),
    )


def capacity_table(scenario: Scenario, uses: list[CapacityUse]) -> Table:
    """A row for each capacity, with 95% ranges as the small print."""

    def day(value: float) -> str:
        return fmt.date(scenario.date(value), year=False)

    rows: list[list[str | Cell]] = [
        [
            scenario.definition.output_label(each.output),
            fmt.whole(each.capacity),
            Cell(fmt.people(each.peak), fmt.between(each.peak_interval)),
            Cell(
                _("never") if each.first_day is None else day(each.first_day),
                fmt.between(each.first_days, day) if each.first_days else "",
            ),
            fmt.roughly(math.ceil(each.shortfall)),
            fmt.whole(each.days_over),
            rounded_probability(each.chance),
        ]
        for each in uses
    ]
    head = [
        "",
        _("Capacity"),
        _("Peak"),
        _("First over"),
        _("Shortfall"),
        _("Days over"),
        _("Chance"),
    ]
    return Table(head, rows, "compared")


def assumption_note(request: ComparisonRequest, from_fit: bool) -> str:
    """What the probabilities and ranges rest on."""
    text = _(
        "The chances and 95% ranges allow three things to be {leeway} higher, or as much lower: "
        "transmission from {date} on, severity, and each measure's effect."
    )
    basis = (
        _("They include the fit's uncertainty.") if from_fit else _("They do not come from a fit.")
    )
    date = fmt.date(request.scenario.date(request.since))
    return f"{text.format(date=date, leeway=fmt.percent(request.spread))} {basis}"
