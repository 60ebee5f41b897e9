"""The course report of 2020."""

from collections.abc import Iterator

import numpy as np

from seirlab.data.bundled import bundled_dataset
from seirlab.data.claims.claim import Claim, judged, link, near, run_of
from seirlab.data.presets import preset_scenario
from seirlab.models.analysis.agreement import agreement
from seirlab.models.analysis.measures import calculation
from seirlab.models.fitting.logistic import fit_logistic
from seirlab.models.solvers.solve import solve
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _

# The claimed RMSE as a share of N, turning day and final percentage.
_US = {
    "sir": ("SIR", 0.00034, 276, 7.23),
    "seir": ("SEIR", 0.00032, 271, 7.06),
    "seirs": ("SEIRS", 0.00042, 236, 5.87),
    "quarantine": ("SEIR + Q", 0.0017, 154, 17.43),
}


def claims() -> Iterator[Claim]:
    yield from _textbook()
    totals = bundled_dataset("china").counts()["confirmed"]
    curve = fit_logistic(np.arange(1.0, len(totals) + 1), totals)
    where = link("turning-points/china", tab="fit", part="logistic")
    yield near(
        _("China's logistic curve: final size a"),
        81101,
        curve.final_size,
        where,
        0.001,
        unit="people",
    )
    yield near(_("China's logistic curve: b"), 3.1865, curve.offset, where, 0.001)
    yield near(_("China's logistic curve: c"), 0.2230, curve.rate, where, 0.001)
    yield near(
        _("China's turning point, in days (8 February)"), 14.29, curve.turning_point, where, 0.001
    )
    number = calculation(run_of("turning-points/measures"), 0).number
    yield near(
        _("R with R₀ = 5, cuts of 20%, 70% and 20%, and s = 0.997"),
        0.957,
        number,
        link("turning-points/measures"),
        0.001,
        note=_("The arithmetic holds. The sizes of the cuts are the report's assumptions."),
    )
    for preset in _US:
        yield from _united_states(preset)


def _textbook() -> Iterator[Claim]:
    preset = "turning-points/textbook-sir"
    run = solve(preset_scenario(preset).replace(days=100), 100)
    s, i = run.state("s"), run.state("i")
    where = link(preset, tab="phase", x="s", y="i")
    yield near(
        _("SIR turns at s = 1/σ, with σ = λ/μ"),
        0.3,
        float(s[i.argmax()]),
        where,
        0.01,
        note=_(
            "The peak is i = {peak}, and s ends at {end}. The report inverts σ in places."
        ).format(peak=fmt.number(i.max(), 6), end=fmt.number(s[-1], 6)),
    )


def _united_states(preset: str) -> Iterator[Claim]:
    label, claimed_rmse, claimed_day, claimed_share = _US[preset]
    name = f"turning-points/{preset}"
    run = run_of(name, 1500)
    scenario, model = run.plan.scenario, run.plan.model
    assert scenario.fit is not None
    score = agreement(run, scenario.fit.targets[0])
    assert score is not None
    rmse = score.rmse / scenario.knob("population").value
    yield judged(
        _("{model} on US cases: RMSE as a share of N").format(model=label),
        claimed_rmse,
        rmse,
        rmse <= 1.05 * claimed_rmse,
        _("as low or lower, within 5%"),
        link(name, chart="cumulative"),
        note=_("Ours is the optimum, which a random search only comes near."),
    )
    infected = sum(run.state(state) for state in model.infected)
    removed = sum(
        run.state(s) for s in model.compartments if model.role(s) in ("recovered", "dead")
    )
    day, share = int(np.diff(infected + removed).argmax()) + 1, 100 * float(np.asarray(removed)[-1])
    turning = _("{model}: the day with the most new infections").format(model=label)
    final = _("{model}: the share infected in the end").format(model=label)
    new = link(name, chart="new")
    if preset == "quarantine":
        reason = _(
            "One series cannot identify ten parameters, so equally good fits disagree on this."
        )
        yield Claim(turning, claimed_day, day, "undefined", _("none"), reason, new)
        yield Claim(final, claimed_share, share, "undefined", _("none"), reason, new, "%")
        return
    flat = _(
        "The optimum is flat: values that fit almost equally well differ this much years ahead."
    )
    if preset == "seirs":
        flat = _("The optimum has no waning; the report's draw had some, and a larger error.")
    yield near(turning, claimed_day, day, new, 0.05, flat)
    yield near(final, claimed_share, share, link(name, chart="cumulative"), 0.05, flat, unit="%")
