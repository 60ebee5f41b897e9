"""Chen, Tian, Wang, Huang, Fu and Xu, 2021."""

from collections.abc import Iterator

from seirlab.data.claims.claim import Claim, judged, link, matches, near, run_of
from seirlab.models.analysis.agreement import scores
from seirlab.models.analysis.reproduction import basic_reproduction_number, reproduction_on
from seirlab.models.analysis.sensitivity import fan
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import N_, _, commas

_PERIODS = {
    "before": (N_("before the closure"), 1.8030),
    "after": (N_("after the closure"), 0.3332),
}
# The direction in which each parameter is said to move I1 and I2.
_DIRECTIONS = (
    (
        N_("λ₁ and λ₂ raise I1 and I2"),
        {"case_transmission": (1, 1), "exposed_transmission": (1, 1)},
    ),
    (
        N_("ε₁ raises I1 and lowers I2, and ε₂ does the reverse"),
        {"admission_rate": (1, -1), "home_onset_rate": (-1, 1)},
    ),
    (
        N_("γ₁ and γ₂ lower I1 and I2"),
        {"admitted_recovery_rate": (-1, -1), "home_recovery_rate": (-1, -1)},
    ),
)


def claims() -> Iterator[Claim]:
    for period, (words, published) in _PERIODS.items():
        preset = f"wuhan-lockdown/published-{period}"
        number = basic_reproduction_number(run_of(preset).plan)
        where = link(preset, tab="model", aspect="stability")
        yield near(f"R₀ {_(words)}", published, number, where, within=0.001)
    for period, (words, _published) in _PERIODS.items():
        preset = f"wuhan-lockdown/published-{period}"
        run, refit = run_of(preset), scores(run_of(f"wuhan-lockdown/refit-{period}"))[0]
        yield matches(
            _("The curves match active cases {period}").format(period=_(words)),
            scores(run)[0].mean_error,
            link(preset, chart="active", log="true"),
            why=_(
                "S is given in hundreds of people and the other compartments in people. With the "
                "printed values I1 is {count} after one day."
            ).format(count=fmt.whole(run.state("I1")[1])),
            note=_("With other values the model does fit: the refit has R² {r2}.").format(
                r2=fmt.number(refit.r_squared or 0)
            ),
        )
    preset = "wuhan-lockdown/published-after"
    at_start = float(reproduction_on(run_of(preset), 0))
    yield judged(
        _("R₀ < 1 after the closure means control: the reproduction number of that run"),
        0.3332,
        at_start,
        at_start < 1,
        _("below 1"),
        link(preset, chart="reproduction"),
        why=_("R₀ is taken at S = Λ/μ = 5,112, but the run starts at S = 110,810."),
    )
    for claim, directions in _DIRECTIONS:
        yield _direction_claim(_(claim), directions)


def _direction_claim(claim: str, directions: dict[str, tuple[int, int]]) -> Claim:
    """Judged on the refits, by the highest value of each curve when a parameter rises by 10%."""
    exceptions, count = [], 0
    for period, (words, _published) in _PERIODS.items():
        plan = run_of(f"wuhan-lockdown/refit-{period}").plan
        for name, signs in directions.items():
            runs = fan(plan, name, 0.1)
            for state, sign in zip(("I1", "I2"), signs, strict=True):
                peaks = runs.runs.state(state).max(axis=1)
                change, count = peaks[-1] / peaks[runs.current] - 1, count + 1
                if change * sign <= 0:
                    symbol = plan.model.parameters[name].symbol
                    exceptions.append(
                        f"{symbol} → {state} {fmt.percent(change, signed=True)} ({_(words)})"
                    )
    return judged(
        claim,
        _("in all {count} fans").format(count=count),
        _("in {held} of {count}").format(held=count - len(exceptions), count=count),
        not exceptions,
        _("the direction of each peak, for a 10% rise, on the refits"),
        link("wuhan-lockdown/refit-after", tab="sensitivity", analysis="grid"),
        why=_(
            "The exceptions are {list}. Where cases transmit more than the exposed do, earlier "
            "onset of either kind speeds up the whole outbreak."
        ).format(list=commas(exceptions)),
    )
