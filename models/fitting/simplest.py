"""The simplest explanation of a wave: one rate of transmission, and periods only if that fails.

With one rate, only immunity can turn a wave, so the turn tells what share of infections was
counted. With periods it tells nothing of the kind, and that share is assumed.
"""

import math
from collections.abc import Iterator
from functools import partial

from seirlab.models.fitting.diagnostics import chance_error
from seirlab.models.fitting.fit import VAGUE_RATIO, fit
from seirlab.models.fitting.options import contact_parameter
from seirlab.models.fitting.periods import as_constant
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.reporting import Share, share_of
from seirlab.models.fitting.result import Diagnostic, Estimate, Fitted, translated
from seirlab.models.fitting.uncertainty import neighbour_correlations, scatter_of
from seirlab.models.scenario.edits import with_values
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.solvers.ensemble import solve_quickly
from seirlab.models.support import formatting as fmt
from seirlab.models.support.progress import Progress, part_of, silent
from seirlab.models.support.text import _, sentences, with_reason

# The error beyond chance from which periods are tried. Holidays and a second strain keep a season
# from ever following one curve closely, and periods would only chase them.
_ERROR, _SEASONAL_ERROR = 0.1, 0.2
_MERE_SCATTER = 0.1  # the correlation of neighbouring residuals
_CHOICES = 3
_TURNED = 0.8  # of the peak
_FAST = 4  # the R from which a whole wave overstates it
_MOST_INFECTED = 0.5  # of the susceptible, where the share that is counted has to be assumed
_CLEAR = 6  # in twice the log likelihood: "strong" evidence (Kass and Raftery, 1995)
# The standard deviation of log R, as a share of it, that no amount of counts removes. The model's
# generation time has only roughly the disease's shape, and transmission is a matter of chance too.
_STRUCTURAL_ERROR = 0.015
# In fast growth the shape counts for more, by the cube of log R and by the generation time's
# coefficient of variation. The factor was set on renewal outbreaks with R from 2.5 to 12.
_SHAPE_ERROR, _USUAL_VARIATION = 0.05, 0.7


def fit_simplest(scenario: Scenario, progress: Progress = silent) -> Fitted:
    """Fit the scenario's settings with constant transmission, or else with periods of it."""
    parameter = contact_parameter(scenario)
    scenario = as_constant(scenario, parameter)
    settings, model = scenario.fit, scenario.definition
    assert settings is not None
    main, free = settings.targets[0].output, [each.knob for each in settings.free]
    share = share_of(scenario, main)
    share = share if share and share.knob in free else None
    nuisance: dict[str, float | None] = {}
    if share:
        nuisance = {
            n: None for n in free if n.startswith("initial.") or n == model.background_of(main)
        }
        set_to = scenario.knob(share.knob).value
        nuisance[share.knob] = set_to if set_to >= share.least else share.usual
    constant = scenario.replace(fit=settings.replace(find_periods=None))
    simple = fit(constant, part_of(progress, 0, 0.2), nuisance)
    if settings.error_model == "automatic" and _misses_in_stretches(simple):
        # The likelihood cannot choose an error model for a curve that misses. This one follows the
        # peak and keeps the total, where the other would follow the tails.
        linear = settings.replace(find_periods=None, error_model="negative-binomial-linear")
        if simple.scenario.fit != linear:
            simple = fit(
                simple.scenario.replace(fit=linear), part_of(progress, 0.2, 0.25), nuisance
            )
    found = next((e for e in simple.result.estimates if share and e.knob == share.knob), None)
    credible = (
        not (share and found and _has_turned(simple)) or (found.upper or found.value) >= share.least
    )
    if credible and _follows_the_counts(simple):
        return _explained(simple, _about_the_share(simple, share, found, credible))

    stepped = simple.scenario.replace(fit=settings.replace(find_periods=parameter))
    if share:
        stepped = _with_share_assumed(stepped, share.knob, nuisance.pop(share.knob) or 0, nuisance)
    periods = fit(stepped, part_of(progress, 0.25, 1), nuisance)
    gain, price = _gain(periods, simple)
    changes = len(getattr(periods.scenario.parameters[parameter], "periods", ())) > 1
    if changes and gain > (price + _CLEAR if credible else -_CLEAR):
        return _explained(periods, _about_periods(periods, share, None if credible else found))
    return _explained(simple, _about_the_share(simple, share, found, credible))


def _has_turned(fitted: Fitted) -> bool:
    """Whether the fitted curve is clearly past its peak by the last count."""
    problem = Problem(fitted.scenario)
    points = problem.points[0]
    curve = points.of(solve_quickly(fitted.scenario).output(points.output)) / points.span
    return bool(curve[-1] < _TURNED * curve.max())


def _misses_in_stretches(fitted: Fitted) -> bool:
    return any(each.kind == "correlated" for each in fitted.result.warnings)


def _follows_the_counts(fitted: Fitted) -> bool:
    """Whether the curve is near each series, or else its misses are mere scatter."""
    problem, disease = Problem(fitted.scenario), fitted.scenario.disease
    mean = problem.predict(problem.current[None])[0]
    correlations = neighbour_correlations(problem, mean, problem.spread_of(mean))[0]
    seasonal = disease is not None and disease.seasonal
    if not seasonal and _misses_in_stretches(fitted):
        return False
    return all(
        score.error - chance_error(points.counts) <= (_SEASONAL_ERROR if seasonal else _ERROR)
        or correlation <= _MERE_SCATTER
        for score, points, correlation in zip(
            fitted.result.scores, problem.points, correlations, strict=True
        )
    )


def _with_share_assumed(
    scenario: Scenario, knob: str, assumed: float, nuisance: dict[str, float | None]
) -> Scenario:
    """Fix the share that is counted, high enough to leave room for all the counts."""
    assert scenario.fit is not None
    fitted, days = scenario.knob(knob).value, Problem(scenario).days
    left = solve_quickly(scenario).state(scenario.definition.susceptible)
    share = min(max(assumed, fitted * (1 - left[days] / left[0]) / _MOST_INFECTED), 100)
    seeds = {
        n: scenario.knob(n).value * fitted / share for n in nuisance if n.startswith("initial.")
    }
    free = tuple(each for each in scenario.fit.free if each.knob != knob)
    scenario = scenario.replace(fit=scenario.fit.replace(free=free))
    return with_values(scenario, {knob: float(f"{share:.2g}"), **seeds})


def _gain(fuller: Fitted, simpler: Fitted) -> tuple[float, float]:
    """Twice the gain in log likelihood, and its price by the Bayesian information criterion."""
    problems = [Problem(each.scenario) for each in (fuller, simpler)]
    means = [problem.predict(problem.current[None])[0] for problem in problems]
    first, size = problems[0], len(problems[0].names)
    inflation = scatter_of(first, means[0], first.spread_of(means[0]), size).inflation
    high, low = (
        p.weighted(inflation).log_likelihood(m) for p, m in zip(problems, means, strict=True)
    )
    dates = max(sum(bool(fuller.scenario.knob(name).period) for name in first.names) - 1, 0)
    count = len(first.observed)

    def price(values: int) -> float:
        """With the correction of Hurvich and Tsai (1989) for few counts."""
        return values * math.log(count) + 2 * values * (values + 1) / max(count - values - 1, 1)

    return 2 * (high - low), price(size + dates) - price(len(problems[1].names))


def _structural_error(scenario: Scenario, effective: float) -> float:
    """The standard deviation of log R that the model's form adds."""
    disease, size = scenario.disease, math.log(effective) if effective > 0 else 0
    variation = _USUAL_VARIATION
    if disease:
        variation = disease["generation_sd_days"] / disease["generation_days"]
    return max(_STRUCTURAL_ERROR * abs(size), _SHAPE_ERROR * variation * size**3)


def _widened(number: Estimate | None, more: float, times: float) -> Estimate | None:
    """A reproduction number with `times` its interval, and `more` on the log scale besides."""
    if not (number and number.lower and number.upper):
        return number
    down, up = (
        math.hypot(times * math.log(end / number.value), more)
        for end in (number.lower, number.upper)
    )
    return number.replace(lower=number.value * math.exp(-down), upper=number.value * math.exp(up))


def _explained(fitted: Fitted, said: Iterator[Diagnostic]) -> Fitted:
    result, scenario = fitted.result, fitted.scenario
    number, parameter = (
        result.start_number.value if result.start_number else 0,
        contact_parameter(scenario),
    )
    # The window, the error model and the periods were chosen from the same counts, at some cost.
    spare = sum(score.points for score in result.scores) - len(result.estimates)
    more = 1.96 * _structural_error(scenario, number)
    widened = partial(_widened, more=more, times=1 + _CHOICES / spare)
    changes = {
        "warnings": (*said, *result.warnings),
        "start_number": widened(result.start_number),
        "basic_number": widened(result.basic_number),
        "estimates": [widened(e) if e.knob == parameter else e for e in result.estimates],
    }
    return fitted.replace(result=result.replace(**changes))


def _percent(value: float | None) -> str:
    return f"{fmt.number(value, 2)}%"


@translated
def _about_the_share(
    fitted: Fitted, share: Share | None, found: Estimate | None, credible: bool
) -> Iterator[Diagnostic]:
    if not (share and found and found.lower and found.upper):
        return
    numbers = {name: _percent(getattr(found, name)) for name in ("value", "lower", "upper")}
    if not credible:
        text = with_reason(
            _("Do not rely on the number infected. R at the start still holds."),
            _(
                "Immunity could turn this wave only if just {value} of infections were counted, "
                "which is too few to believe. More likely, most people were immune or out of "
                "reach, or measures worked."
            ),
        )
        yield Diagnostic(kind="unexplained-turn", text=text.format(**numbers))
    elif found.upper > VAGUE_RATIO * found.lower or not _has_turned(fitted):
        text = with_reason(
            _(
                "The number infected, and the height and date of any coming peak, rest on the "
                "assumption that {value} of infections are counted. Anything from {lower} to "
                "{upper} fits too."
            ),
            _(
                "The counts can show what share of infections is counted only once the wave has "
                "clearly turned."
            ),
        )
        yield Diagnostic(kind="assumed-share", text=text.format(**numbers))
    elif any(each.kind == "poor-fit" for each in fitted.result.warnings):
        text = _(
            "The curve assumes that {value} of infections are counted, but it fits too poorly to "
            "estimate that share."
        )
        yield Diagnostic(kind="explanation", text=text.format(**numbers))
    else:
        text = _(
            "One rate of transmission explains this wave, with immunity turning it. That implies "
            "that {value} of infections were counted (95%: {lower} to {upper}). The true share is "
            "higher if more people were immune at the start than is set here, or if measures or "
            "the season helped to turn the wave."
        )
        yield Diagnostic(kind="explanation", text=text.format(**numbers))
    if (number := fitted.result.start_number) and number.value > _FAST and _has_turned(fitted):
        text = _(
            "R may be too high, because so fast a wave also falls steeply. For a better R, fit "
            "only the rise, from the first cases to the peak."
        )
        yield Diagnostic(kind="explanation", text=text)


@translated
def _about_periods(
    fitted: Fitted, share: Share | None, incredible: Estimate | None
) -> Iterator[Diagnostic]:
    said = [
        _(
            "One rate of transmission cannot follow these counts, so the fit lets it change by "
            "period."
        )
    ]
    if incredible:
        text = _(
            "The fit puts the turn of this wave down to changes in transmission. Immunity could "
            "explain it only if just {value} of infections were counted."
        )
        said = [text.format(value=_percent(incredible.value))]
    if share:
        text = _(
            "The counts then cannot show what share of infections is counted, so {value} is "
            "assumed."
        )
        said.append(text.format(value=_percent(fitted.scenario.knob(share.knob).value)))
    yield Diagnostic(kind="explanation", text=sentences(said))
