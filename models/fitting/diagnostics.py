"""Warnings about a fit, in plain words."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from seirlab.models.fitting.mcmc import HIGHEST_R_HAT, LEAST_EFFECTIVE_SIZE, Chains
from seirlab.models.fitting.problem import Problem
from seirlab.models.fitting.result import Diagnostic, Estimate, SeriesScore, translated
from seirlab.models.fitting.uncertainty import Scatter, fisher_information
from seirlab.models.scenario.naming import knob_label
from seirlab.models.support.text import _, semicolons, sentences, with_reason
from seirlab.models.support.value import Array

PLAUSIBLE_R0 = 20  # measles, the most contagious of the common diseases, stays below this
POOR_ERROR = 0.5
_HIGHEST_VIF = 25  # variance inflation factor, from the other values being free too


def _names(problem: Problem, chosen: Sequence[int] | Array) -> str:
    knobs = (problem.plan.knobs[problem.slots[int(index)]] for index in chosen)
    return semicolons(knob_label(problem.plan.model, knob) for knob in knobs)


def chance_error(counts: Array) -> float:
    """The relative error from Poisson variation alone, by which n is off by about 0.8·√n."""
    return float(0.8 * np.sqrt(counts).sum() / counts.sum())


def _label(problem: Problem, index: int) -> str:
    return _(problem.plan.model.outputs[problem.points[index].output].label)


@translated
def about_values(
    problem: Problem, unit: Array, spread: Array, nuisance: Collection[str] = ()
) -> Iterator[Diagnostic]:
    """Warn of free values that have no effect, are not identifiable, or sit on a bound."""
    matters = np.array([name not in nuisance for name in problem.names])
    curvature = fisher_information(problem, unit, spread)
    diagonal = np.diag(curvature)
    variance = np.diag(np.linalg.pinv(curvature + np.eye(len(unit)), hermitian=True))
    reach = 1.96 * np.sqrt(np.abs(variance))
    low, value, high = (problem.to_values(np.clip(unit + r, 0, 1)) for r in (-reach, 0, reach))
    alone = np.eye(len(unit), dtype=bool)
    at_ends = [problem.cost(np.where(alone, end, unit), spread) for end in (0.0, 1.0)]
    idle = np.max(at_ends, axis=0) < problem.cost(unit[None], spread)[0] + 0.1
    confounded = (variance * diagonal > _HIGHEST_VIF) & (high - low > 0.75 * np.abs(value)) & ~idle
    confounded &= (confounded & matters).sum() > 1
    on_bound = (np.minimum(unit, 1 - unit) < 1e-6) & ~idle
    vague = (reach > 0.5) & ~idle & ~confounded & ~on_bound
    for kind, chosen, text in (
        (
            "no-effect",
            idle,
            _(
                "These counts say nothing about: {names}. Set such values yourself, and leave them "
                "out of the fit."
            ),
        ),
        (
            "tangled",
            confounded,
            with_reason(
                _(
                    "The counts cannot tell these values apart: {names}. Set some of them from "
                    "what you know, or fit another series too."
                ),
                _(
                    "A change in one of these values can be made up for by the others, so many "
                    "combinations fit equally well."
                ),
            ),
        ),
        ("undetermined", vague, _("The counts leave these values very uncertain: {names}.")),
        (
            "on-bound",
            on_bound,
            _(
                "These estimates stopped at a bound, so the counts did not decide them: {names}. "
                "Unless the bound is a natural limit, widen it or question the model."
            ),
        ),
    ):
        if (chosen & matters).any():
            names = _names(problem, np.flatnonzero(chosen & matters).tolist())
            yield Diagnostic.parse({"kind": kind, "text": text.format(names=names)})


@translated
def about_intervals(
    problem: Problem, estimates: Sequence[Estimate], nuisance: Collection[str] = ()
) -> Iterator[Diagnostic]:
    """Warn of best-fit values that lie outside their own intervals."""
    outside = [
        index
        for index, e in enumerate(estimates)
        if e.lower is not None and e.upper is not None and e.knob not in nuisance
        if abs(e.value - np.clip(e.value, e.lower, e.upper)) > 0.02 * (e.upper - e.lower)
    ]
    if outside:
        text = with_reason(
            _(
                "The counts allow more than one explanation. The best fit lies outside the "
                "interval for: {names}."
            ),
            _("A much wider range of other values fits nearly as well as the best fit."),
        )
        yield Diagnostic(kind="two-answers", text=text.format(names=_names(problem, outside)))


@translated
def about_scatter(problem: Problem, scatter: Scatter) -> Iterator[Diagnostic]:
    """Warn of overdispersion, autocorrelated residuals and downward corrections."""
    if scatter.excess > 1.5:
        text = with_reason(
            _(
                "The band for new counts is too narrow. Choose the negative binomial error model "
                "and fit again."
            ),
            _(
                "The counts scatter {times:.0f} times as much as the Poisson error model allows. "
                "The intervals of the estimates are already widened for that."
            ),
        )
        yield Diagnostic(kind="overdispersed", text=text.format(times=max(scatter.excess, 2)))
    for index in np.flatnonzero(scatter.correlation).tolist():
        text = with_reason(
            _(
                "{series}: the model misses something, as it stays above or below the counts for "
                "long stretches."
            ),
            _("The intervals were made {times:.1f} times as wide to allow for these stretches."),
        )
        times = np.sqrt((1 + scatter.correlation[index]) / (1 - scatter.correlation[index]))
        yield Diagnostic(
            kind="correlated", text=text.format(series=_label(problem, index), times=times)
        )
    for index, points in enumerate(problem.points):
        if points.corrections:
            text = _(
                "{series}: the running total falls in places, so the days around each fall were "
                "fitted together."
            )
            yield Diagnostic(kind="corrections", text=text.format(series=_label(problem, index)))


@translated
def about_scores(
    problem: Problem, scores: Sequence[SeriesScore], scatter: Scatter
) -> Iterator[Diagnostic]:
    """Warn of series that are fitted poorly, or predicted poorly on the held-out days."""
    for index, score in enumerate(scores):
        label = _label(problem, index)
        allowed = POOR_ERROR * (0.7 if scatter.correlation[index] > 0.6 else 1)
        if score.error > chance_error(problem.points[index].counts) + allowed:
            text = _(
                "{series}: this model does not describe the counts, as its best fit is {error:.0%} "
                "off. If contacts changed over time, use “Find periods of” in the fit's settings."
            )
            yield Diagnostic(kind="poor-fit", text=text.format(series=label, error=score.error))
        covered, held = score.held_out_covered, score.held_out_points
        missed = covered is not None and held - covered > 1 + 0.2 * held
        if score.held_out_error is not None and (
            missed or score.held_out_error > 2 * score.error + 0.1
        ):
            text = _(
                "{series}: do not predict from this fit. It is {error:.0%} off on the days that "
                "were held out to test it."
            )
            yield Diagnostic(
                kind="held-out", text=text.format(series=label, error=score.held_out_error)
            )


@translated
def about_reproduction(problem: Problem, daily: Array, basic: float) -> Iterator[Diagnostic]:
    """Warn of an implausible reproduction number. `daily` is R on each fitted day."""
    at_start = float(daily[0])
    if max(at_start, basic) > PLAUSIBLE_R0:
        number = max(at_start, basic)
        text = with_reason(
            _(
                "A reproduction number of {number} at the start is implausible. Check the starting "
                "values and the durations."
            ),
            _("Even measles has a reproduction number below {limit}."),
        )
        shown = f"{number:,.0f}" if np.isfinite(number) else _("no limit")
        yield Diagnostic(kind="implausible", text=text.format(number=shown, limit=PLAUSIBLE_R0))
    elif daily.max() < 1 and _grows(problem):
        text = with_reason(
            _(
                "A reproduction number of {number:.2f} at the start is implausible for counts that "
                "grow."
            ),
            _("The fit puts the rise down to people who were infected before the first day."),
        )
        yield Diagnostic(kind="implausible", text=text.format(number=at_start))


def _grows(problem: Problem) -> bool:
    points = problem.points[0]
    cumulative = problem.plan.model.outputs[points.output].kind == "cumulative"
    daily = points.counts / points.span
    if cumulative and points.begin is None:
        daily = np.diff(points.counts) / np.diff(points.end)
    first, *later = (part.mean() for part in np.array_split(daily, min(len(daily), 6)))
    return bool(max(later) > 2 * first + 3)


@translated
def about_chains(chains: Chains) -> Iterator[Diagnostic]:
    """Warn if the Markov chains have not converged."""
    if not chains.converged:
        text = with_reason(
            _("Do not rely on these intervals: the sampling has not converged."),
            _(
                "R-hat reaches {r_hat:.3f}, and should be {limit} at most. The effective sample "
                "size is as low as {size:,.0f}, and should be at least {least}."
            ),
        ).format(
            r_hat=chains.r_hat.max(),
            limit=HIGHEST_R_HAT,
            size=chains.effective_size.min(),
            least=LEAST_EFFECTIVE_SIZE,
        )
        yield Diagnostic(kind="not-converged", text=text)


@translated
def about_periods(count: int, most: int) -> Iterator[Diagnostic]:
    """Say how many periods were found, and whether the search stopped at its limit."""
    text = _(
        "Periods found: {count}. Any intervals of the estimates allow for other dates and another "
        "number of periods. The bands and the draws use only the dates that were found."
    )
    if count == most:
        text = sentences(
            [text, _("The search stopped at its limit, so more periods may be needed.")]
        )
    yield Diagnostic(kind="periods", text=text.format(count=count))


@translated
def about_cumulative_counts() -> Iterator[Diagnostic]:
    """Explain why a fit to cumulative counts has no intervals."""
    text = with_reason(
        _("A fit to cumulative counts has no intervals. Fit new counts to get them."),
        _(
            "Each cumulative count carries the errors of all the days before it, which would make "
            "intervals far too narrow."
        ),
    )
    yield Diagnostic(kind="no-intervals", text=text)


@translated
def about_random_search(ratio: float) -> Iterator[Diagnostic]:
    """State the method's limits. `ratio` is its error over that of least squares from there."""
    text = _(
        "A random search gives no intervals. To get them, fit new counts by least squares or MCMC."
    )
    yield Diagnostic(kind="no-intervals", text=text)
    if ratio > 1.05:
        text = _(
            "The random search missed the best fit. Least squares lowers its error by {share:.0%}."
        )
        yield Diagnostic(kind="not-optimal", text=text.format(share=1 - 1 / ratio))
