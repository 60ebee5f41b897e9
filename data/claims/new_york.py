"""Zhang, Yu and Zhao, 2021."""

from collections.abc import Iterator

from seirlab.data.claims.claim import Claim, judged, link, matches, near, run_of
from seirlab.models.analysis.agreement import scores
from seirlab.models.analysis.reproduction import basic_reproduction_number
from seirlab.models.analysis.stability import analyse_stability, criterion_at
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

_PRESET = "new-york-contacts/published"
_LAST_PERIOD, _LAST_PERIOD_DAY = "2020-06-17", 108


def claims() -> Iterator[Claim]:
    run = run_of(_PRESET)
    yield matches(
        _("The curve matches confirmed cases, 1 April to 5 October"),
        scores(run)[0].mean_error,
        link(_PRESET, chart="error"),
        note=_("The paper gives no N, A or starting state; we assume them, and fit E(0)."),
    )
    p = run.plan.parameters_on(_LAST_PERIOD_DAY)
    exits = p["onset_rate"] + p["natural_death_rate"]
    printed = (
        p["inflow"] * p["contacts"] * p["infection_probability"] / (p["natural_death_rate"] * exits)
    )
    number = basic_reproduction_number(run.plan, _LAST_PERIOD_DAY)
    stability = link(_PRESET, tab="model", aspect="stability", on=_LAST_PERIOD)
    yield near(
        _("R₀ = Arβ/(ε(α + ε)), here for the last period"),
        float(printed),
        number,
        stability,
        within=0.01,
        why=_(
            "The printed formula lacks a division by N. With it, R₀ = rβ/(α + ε), which is 1 at r "
            "= {r}."
        ).format(r=fmt.number(p["contacts"] / number, 5)),
    )
    yield near(
        _("The A–r criterion marks R₀ = 1: A·r over its limit, beside R₀, for the last period"),
        float(criterion_at(run, _LAST_PERIOD_DAY, p["inflow"], p["contacts"])),
        number,
        link(_PRESET, tab="phase", plane="criterion", on=_LAST_PERIOD),
        within=0.01,
        note=_(
            "The criterion holds N fixed. If N follows A, the inflow drops out and only r matters."
        ),
    )
    free = analyse_stability(run, _LAST_PERIOD_DAY).disease_free
    stable = free is not None and free.verdict == "stable"
    yield judged(
        _("Every path ends at the disease-free point, above the threshold too"),
        _("stable"),
        _("stable") if stable else _("unstable"),
        stable,
        _("the sign of the eigenvalues"),
        stability,
        why=_(
            "It holds only if R₀ < 1. Above 1 that point is unstable and an endemic equilibrium "
            "exists."
        ),
    )
