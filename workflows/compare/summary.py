"""A comparison of scenarios in sentences and tables."""

import math
from collections.abc import Callable
from typing import Any

from seirlab.data.spreadsheets import Rows
from seirlab.models.analysis.measures import Calculation
from seirlab.models.analysis.summary import present_day
from seirlab.models.planning.comparison import FIGURES, Compared, Outcome, left_out
from seirlab.models.planning.differences import measure_dates, measure_size
from seirlab.models.planning.outcomes import counted, peaking
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, commas, semicolons
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.content import Cell, Table

UNBOUNDED = N_("Cases never stop transmitting with these values, so R has no bound.")
_REBOUND_DAYS = 60  # that a wave may take to return once a measure has ended


def _with_interval(figure: Outcome, sign: float = 1) -> str:
    text = fmt.people(sign * figure.value)
    if figure.interval is None:
        return text
    low, high = sorted(sign * end for end in figure.interval)
    return _("{value} (95%: {interval})").format(value=text, interval=fmt.between((low, high)))


def comparison_sentence(request: ComparisonRequest) -> str:
    """The scenario against the reference or, if it is the reference, the next one against it."""
    rows, reference = request.compared, request.reference
    if len(rows) < 2:
        return ""
    row, parts = rows[0 if reference else 1], []
    words = _("{count} fewer cases"), _("{count} more cases")
    if counted(request.scenario) == "admissions":
        words = _("{count} fewer admissions"), _("{count} more admissions")
    for name, fewer, more in (
        ("cases", *words),
        ("deaths", _("{count} fewer deaths"), _("{count} more deaths")),
    ):
        if math.isfinite(gap := row.averted[name].value):
            count = _with_interval(row.averted[name], -1 if gap < 0 else 1)
            parts.append((more if gap < 0 else fewer).format(count=count))
    if not parts:
        return ""
    return _(
        "If the assumptions hold, by {date} “{name}” has {changes} than “{reference}”."
    ).format(
        date=fmt.date(request.scenario.end),
        name=row.name,
        changes=_(" and ").join(parts),
        reference=rows[reference].name,
    )


def comparison_cautions(request: ComparisonRequest) -> list[str]:
    """Why the differences between the scenarios may mislead."""
    rows, found = request.compared, []
    if len(rows) > 1 and any(row.unfinished for row in rows):
        found.append(_("The outbreak is not over by then, so some cases may only be delayed."))
    return found + measure_cautions(request)


def measure_cautions(request: ComparisonRequest) -> list[str]:
    """A fitted rate already holds the effect of whatever was done while it was being counted."""
    scenario = request.scenario
    known = {m.key for m in request.fitted.scenario.measures} if request.fitted else set()
    today, found = scenario.date(present_day(scenario)), []
    past = [m.label for m in scenario.measures if m.start < today and m.key not in known]
    if past and scenario.data:
        text = _(
            "{names}: this starts on days that were already counted, so its effect comes on top of "
            "whatever was really done then."
        )
        found.append(text.format(names=commas(past)))
    late = (
        m
        for m in scenario.measures
        if m.end and scenario.day(m.end) > scenario.days - _REBOUND_DAYS
    )
    if names := [m.label for m in late if m.kind != "vaccination"]:
        text = _(
            "{names}: the run is too short to show what happens after this ends. Lengthen the run."
        )
        found.append(text.format(names=commas(names)))
    return found


def interval_note(request: ComparisonRequest) -> str:
    """What the comparison's intervals cover, or how to get some."""
    if any(row.figures["cases"].interval for row in request.compared):
        return _(
            "The 95% intervals assume that the measures' effects are exact, and that future rates "
            "stay as fitted. They come from the fit's draws, each of which is run in every "
            "scenario."
        )
    return _("These are single runs. To get intervals, fit the scenario and use the fitted values.")


def calculation_sentence(scenario: Scenario, day: int, found: Calculation) -> str:
    """R on this day of the run, and the further cut that would bring it to 1."""
    text = _("On {date} R is {number}, which is under 1: no further cut is needed.")
    if found.number >= 1:
        text = _(
            "On {date} R is {number}. To reach 1, transmission must be cut by a further {cut}."
        )
    number = f"{found.number:.3f}" if found.number < 10 else fmt.reproduction(found.number)
    return text.format(
        date=fmt.date(scenario.date(day)), number=number, cut=fmt.percent(found.cut_needed)
    )


def comparison_rows(request: ComparisonRequest) -> Rows:
    """The comparison unrounded, under a header that programs can read."""
    names = [*FIGURES, "cases_averted", "deaths_averted"]
    columns = (name.replace("cases", counted(request.scenario)) for name in names)
    head = [f"{name}{part}" for name in columns for part in ("", "_lower", "_upper")]
    rows: Rows = [["scenario", "differences", *head]]
    for row in request.compared:
        cells: list[Any] = []
        for name, figure in zip(
            names, [*row.figures.values(), row.averted["cases"], row.averted["deaths"]], strict=True
        ):
            own = [
                v if v == v else None for v in (figure.value, *(figure.interval or (None, None)))
            ]
            cells += [v if v is None or name != "day" else request.scenario.date(v) for v in own]
        rows.append([row.name, semicolons(row.differences), *cells])
    return rows


def total_labels(request: ComparisonRequest) -> tuple[str, str]:
    """The headings of the outbreak's size, and of how much of it is averted."""
    total, averted = _("Cases"), _("Cases averted")
    if counted(request.scenario) == "admissions":
        total, averted = _("Admissions"), _("Admissions averted")
    if left_out([each.scenario for each in request.alternatives]):
        total = _("{series} in this run").format(series=total)
    return total, averted


def comparison_table(request: ComparisonRequest) -> Table:
    """A row for each scenario, rounded, with 95% intervals as the small print."""
    scenario, reference = request.scenario, request.reference

    def day(value: float) -> str:
        if value >= scenario.days:
            return _("still rising")
        return fmt.date(scenario.date(value), year=False) if math.isfinite(value) else fmt.NO_VALUE

    def cell(figure: Outcome, write: Callable[[float], str] = fmt.people) -> Cell:
        return Cell(
            write(figure.value), fmt.between(figure.interval, write) if figure.interval else ""
        )

    def cells(index: int, row: Compared) -> list[str | Cell]:
        about = _("The reference") if index == reference else semicolons(row.differences)
        name = Cell(row.name, about or _("No difference"), index, index == reference)
        own = [cell(row.figures["peak"]), cell(row.figures["day"], day)]
        own += [cell(row.figures[total]) for total in totals]
        return [name, *own, *("" if index == reference else cell(row.averted[t]) for t in totals)]

    deaths = any(math.isfinite(row.figures["deaths"].value) for row in request.compared)
    totals = ("cases", "deaths")[: 1 + deaths]
    peak = _("Peak: {curve}").format(curve=peaking(scenario)[request.output])
    if since := request.compared[0].since:
        peak = _("{name} from {date}").format(name=peak, date=day(since))
    total, averted = total_labels(request)
    head = [_("Scenario"), peak, _("Peak day"), *[total, _("Deaths")][: len(totals)]]
    head += [averted, _("Deaths averted")][: len(totals)]
    return Table(head, [cells(*pair) for pair in enumerate(request.compared)], "compared")


def measures_table(scenario: Scenario) -> Table:
    """Each measure with its dates and its assumed effect."""
    rows = [[each.label, measure_dates(each), measure_size(each)] for each in scenario.measures]
    return Table([_("Measure"), _("When"), _("Assumed effect")], rows, "prose")
