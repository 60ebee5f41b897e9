"""The risk of an outbreak in words, tiles and tables."""

from seirlab.data.spreadsheets import Rows
from seirlab.models.analysis.reproduction import reproduction_number
from seirlab.models.planning.outbreak import CURVE_RUNS, Mean, Risk, Spread
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.stochastic.starts import starting_people
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, commas, sentences, with_reason
from seirlab.workflows.content import Cell, Group, Table, Tile
from seirlab.workflows.headline import Headline
from seirlab.workflows.outbreak.request import OutbreakRequest

_MOST_UNFINISHED = 0.01
_ENOUGH_OUTBREAKS = 50  # with fewer, a 95% range is just the smallest and the largest


def _chance(share: float) -> str:
    """Runs cannot show that something is certain or impossible."""
    if share < 0.001:
        return "<0.1%"
    return ">99%" if share > 0.99 else fmt.percent(share)


def _interval(risk: Risk) -> str:
    margin = max(abs(end - risk.chance) for end in risk.interval)
    return f"± {fmt.number(100 * margin, 1)}%"


def _spread(spread: Spread | None, rough: bool = False) -> Cell:
    if spread is None:
        return Cell(fmt.NO_VALUE, _("too rare to tell"))
    write = fmt.roughly if rough else fmt.people
    return Cell(write(spread.median), fmt.between((spread.lower, spread.upper), write))


def _spread_tile(name: str, title: str, spread: Spread | None, rough: bool = False) -> Tile:
    cell = _spread(spread, rough)
    detail = _("median, with {range} in 95% of outbreaks").format(range=cell.detail)
    return Tile(name, title, cell.text, detail if spread else cell.detail)


def _tiles(request: OutbreakRequest) -> Group:
    risk, model = request.risk(), request.scenario.definition
    detail = _("{count} or more further cases (simulation error {range})").format(
        count=fmt.whole(risk.threshold), range=_interval(risk)
    )
    tiles = [
        Tile("chance", _("Chance of an outbreak"), _chance(risk.chance), detail),
        _spread_tile("size", _("Cases in an outbreak"), risk.in_outbreaks(risk.cases)),
        *(
            _spread_tile("group", model.output_label(name), risk.in_outbreaks(cases))
            for name, cases in risk.groups.items()
        ),
        _spread_tile("missed", _("School days missed"), risk.in_outbreaks(risk.missed), True),
    ]
    return Group(tiles, "tiles")


def outbreak_sentence(request: OutbreakRequest) -> str:
    """The chance and the size as the scenario is set."""
    risk = request.risk()
    chance = _("The chance of {count} or more further cases is {chance}.").format(
        count=fmt.whole(risk.threshold), chance=_chance(risk.chance)
    )
    if (cases := risk.in_outbreaks(risk.cases)) is None:
        return chance
    size = _spread(cases)
    text = _(
        "Such an outbreak has a median of {cases} cases ({range} in 95% of them) and {days} school "
        "days missed."
    )
    days = _spread(risk.in_outbreaks(risk.missed), rough=True).text
    return sentences([chance, text.format(cases=size.text, range=size.detail, days=days)])


def _meaning(request: OutbreakRequest) -> str:
    plan, risk = plan_for(request.scenario), request.risk()
    number = reproduction_number(plan.model, starting_people(plan), plan.parameters_on(0))
    first = _("At this coverage a first case infects {number} others on average.").format(
        number=fmt.number(float(number), 2)
    )
    nothing, *others = request.strategies
    is_set = nothing.scenario != request.scenario
    if not others:
        return first
    before, after = request.risk(nothing.scenario), risk
    text = _(
        "The measures as set take the chance of an outbreak from {before} to {after}, and the "
        "average number of cases from {many} to {few}."
    )
    if not is_set:
        after = request.risk(others[-1].scenario)
        text = _(
            "The figures above are without a response. All measures together would take the chance "
            "from {before} to {after}, and the average number of cases from {many} to {few}."
        )
    many, few = (fmt.number(each.mean(each.cases).value, 2) for each in (before, after))
    chances = {"before": _chance(before.chance), "after": _chance(after.chance)}
    return sentences([first, text.format(many=many, few=few, **chances)])


def outbreak_cautions(request: OutbreakRequest, as_set: bool = False) -> list[str]:
    """What makes the figures less sure than they look: all of them, or only those `as_set`."""
    own, found = request.risk(), []
    risks = [own] if as_set else [request.risk(each.scenario) for each in request.strategies]
    if (share := max(risk.unfinished for risk in risks)) > _MOST_UNFINISHED:
        text = _(
            "These figures are too low. Lengthen the run: up to {share} of the simulations are not "
            "over after {days} days."
        )
        found.append(text.format(share=fmt.percent(share), days=request.scenario.days))
    if own.in_outbreaks(own.cases) and own.sized < _ENOUGH_OUTBREAKS:
        text = _(
            "The sizes rest on only {count} simulated outbreaks. Choose more runs to steady them."
        )
        found.append(text.format(count=own.sized))
    return found


def outbreak_headline(request: OutbreakRequest, doubt: str = "", smooth: bool = False) -> Headline:
    """In place of the deterministic run's, which says little about so few people.

    `smooth` says that it stands above a chart of that run.
    """
    cautions = outbreak_cautions(request, as_set=smooth)
    if smooth:
        warning = with_reason(
            _(
                "This chart leaves out chance, so it is misleading for so few people. See "
                "Curves → Outbreak instead."
            ),
            _(
                "The figures above come from stochastic runs, which allow for chance. The chart is "
                "one run without it."
            ),
        )
        return Headline(_tiles(request), "", [*filter(None, [doubt, warning, *cautions])])
    return Headline(_tiles(request), _meaning(request), [*filter(None, [doubt, *cautions])])


def _bracketed(cell: Cell) -> Cell:
    return cell._replace(detail=f"({cell.detail})")


def _mean(mean: Mean) -> Cell:
    margin = fmt.number(1.96 * mean.error, 1)
    return Cell(fmt.number(mean.value, 2), f"± {margin}")


def outbreak_table(request: OutbreakRequest) -> Table:
    """The strategies side by side."""
    rows = []
    for index, each in enumerate(request.strategies):
        risk = request.risk(each.scenario)
        about = [each.detail, _("as set") if each.scenario == request.scenario else ""]
        rows.append(
            [
                Cell(each.label, commas(filter(None, about)), index),
                Cell(_chance(risk.chance), _interval(risk)),
                _bracketed(_spread(risk.in_outbreaks(risk.cases))),
                _bracketed(_spread(risk.in_outbreaks(risk.missed), rough=True)),
                _mean(risk.mean(risk.cases)),
                _mean(risk.mean(risk.missed)),
            ]
        )
    head = [_("Response"), _("Chance of an outbreak"), _("Cases in an outbreak")]
    head += [
        _("School days missed in an outbreak"),
        _("Average cases"),
        _("Average days missed"),
    ]
    return Table(head, rows, "compared responses")


def outbreak_notes(request: OutbreakRequest) -> list[str]:
    """How to read the table, and what the model leaves out."""
    scenario, runs = request.scenario, request.options.outbreak_runs
    followed = min(len(request.risk(each.scenario).cases) for each in request.strategies)
    method = _(
        "Each chance comes from {runs} exact stochastic runs with seed {seed}, and each size from "
        "at least {followed}. Each point of the curves by coverage uses {curve} runs, so it is "
        "accurate to about 3 percentage points."
    )
    counts = {"runs": runs, "followed": followed, "curve": CURVE_RUNS}
    return [
        _(
            "The first case is not counted. Figures “in an outbreak” give the median and the "
            "middle 95% of outbreaks. Averages also include the runs with no outbreak, so they are "
            "the fairer comparison. Each ± is the 95% simulation error."
        ),
        _(
            "The ranges do not allow for uncertain inputs, and the measures' effects are "
            "assumptions."
        ),
        _(request.declared.note) if request.declared.note else "",
        method.format(seed=scenario.seed, **{key: fmt.whole(n) for key, n in counts.items()}),
    ]


def outbreak_rows(request: OutbreakRequest) -> Rows:
    """A header, then a row for each strategy. Programs read it, so it is in English."""
    parameters = [each.parameter for each in request.declared.responses]
    figures = ["cases", *request.declared.groups, "days_missed"]
    head = ["response", "is_scenario", *parameters, "chance", "chance_lower", "chance_upper"]
    head += [f"{name}_{part}" for name in figures for part in Spread._fields]
    head += [f"{name}_{part}" for name in ("cases", "days_missed") for part in ("mean", "mean_se")]
    rows: Rows = [[*head, "threshold", "runs", "outbreaks_sized"]]
    for each in request.strategies:
        risk, set_at = request.risk(each.scenario), each.scenario.parameters
        spreads = map(risk.in_outbreaks, (risk.cases, *risk.groups.values(), risk.missed))
        rows.append(
            [
                *(each.key, int(each.scenario == request.scenario)),
                *(set_at[name] if isinstance(set_at[name], float) else None for name in parameters),
                *(risk.chance, *risk.interval),
                *(value for spread in spreads for value in spread or (None, None, None)),
                *(*risk.mean(risk.cases), *risk.mean(risk.missed)),
                *(risk.threshold, risk.runs, risk.sized),
            ]
        )
    return rows
