"""A claim, and the rules that give it a verdict."""

from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlencode

from seirlab.data.presets import preset_scenario
from seirlab.models.scenario.edits import with_values
from seirlab.models.solvers.solve import solve
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

Verdict = Literal["agrees", "differs", "undefined"]
Unit = Literal["", "%", "people"]
MATCH = 5.0  # a curve "matches" if its mean error is within this many percent


@dataclass(frozen=True)
class Claim:
    """A published statement, the value computed here, and whether the two agree."""

    claim: str
    published: float | str
    computed: float | str
    verdict: Verdict
    tolerance: str
    reason: str
    link: str  # the query of an Explore URL
    unit: Unit = ""


def link(preset: str, **view: str) -> str:
    """The URL query that opens a preset in Explore with this view."""
    return "?" + urlencode({"preset": preset, **view}, safe="/")


def run_of(preset: str, days: int | None = None, **values: float) -> Trajectory:
    """Solve a preset with some values changed, over `days` days or its own length."""
    scenario = with_values(preset_scenario(preset), values)
    return solve(scenario.replace(days=days or scenario.days))


def judged(
    claim: str,
    published: float | str,
    computed: float | str,
    holds: bool,
    tolerance: str,
    where: str,
    why: str = "",
    note: str = "",
    unit: Unit = "",
) -> Claim:
    """Build a claim with its verdict. `where` is its link; `why` is shown only if it fails."""
    reason = (
        note if holds else f"{why or _('We know of no reason for the difference.')} {note}".strip()
    )
    verdict: Verdict = "agrees" if holds else "differs"
    return Claim(
        claim,
        published,
        computed,
        verdict,
        tolerance,
        reason or _("Within the tolerance."),
        where,
        unit,
    )


def near(
    claim: str,
    published: float,
    computed: float,
    where: str,
    within: float,
    why: str = "",
    note: str = "",
    unit: Unit = "",
) -> Claim:
    """Judge a number, which agrees if it is within the share `within` of the published one."""
    holds = abs(computed - published) <= within * abs(published)
    tolerance = _("within {share}% of it").format(share=fmt.number(100 * within))
    return judged(claim, published, float(computed), holds, tolerance, where, why, note, unit)


def matches(claim: str, mean_error: float, where: str, why: str = "", note: str = "") -> Claim:
    """Judge a claim that a curve matches the counts. `mean_error` is a share of 1."""
    tolerance = _("mean error of {limit:g}% or less").format(limit=MATCH)
    computed = 100 * mean_error
    return judged(
        claim, _("they match"), computed, computed <= MATCH, tolerance, where, why, note, "%"
    )


def claim_value(value: float | str, unit: str) -> str:
    if isinstance(value, str):
        return value
    if unit == "%":
        return f"{fmt.number(value, 4 if 10 <= value < 100 else 3)}%"
    return fmt.whole(value) if unit == "people" else fmt.number(value, 5 if value > 0.01 else 3)
