"""A fit's result in words and tables."""

from seirlab.models.analysis.agreement import first_fitted_day
from seirlab.models.fitting.result import Diagnostic, Estimate, Fitted
from seirlab.models.observations.cadence import cadence_notes, last_long_period, stretches_of
from seirlab.models.scenario.naming import knob_label
from seirlab.models.scenario.scenario import Scenario
from seirlab.models.starting.counts import stated_immunity
from seirlab.models.support import formatting as fmt
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import N_, _, in_each_language, pgettext, sentences, with_reason
from seirlab.models.surveillance.imported import imported_notes
from seirlab.workflows.content import Block, Group, Heading, Table, Text, note, warning_list

METHODS = {
    "least-squares": N_("Least squares"),
    "mcmc": N_("MCMC, many chains"),
    "metropolis": N_("Metropolis–Hastings"),
    "random-search": N_("Random search"),
}
ERROR_MODELS = {
    "automatic": N_("Automatic"),
    "negative-binomial": N_("Negative binomial"),
    "negative-binomial-linear": N_("Negative binomial, linear variance"),
    "poisson": N_("Poisson"),
    "linear": N_("Least squares, linear"),
    "sqrt": N_("Least squares, square root"),
    "log": N_("Least squares, log"),
}
_IMPORTS = N_("R may be too high, because the fit treats imported cases as local ones.")
_GRAVE = {
    "not-converged": N_("The fit's sampling has not converged."),
    "poor-fit": N_("The model does not describe these counts."),
    "held-out": N_("The fit misses the days that were held out to test it."),
    "implausible": N_("The fit's reproduction number is implausible."),
}
_DOUBTFUL = {  # a finding and its reason
    "assumed-share": (
        N_("The number infected and any coming peak rest on an assumption, not on the counts."),
        N_(
            "The counts have not clearly turned, so they cannot show what share of infections is "
            "counted. That share is assumed."
        ),
    ),
    "unexplained-turn": (
        N_("The number infected is not credible. See the Fit tab."),
        N_("The fit holds only if an implausibly small share of infections was counted."),
    ),
}
_REMARKS = ("periods", "explanation")  # diagnostics that are no warnings


def _interval(estimate: Estimate) -> str:
    if estimate.lower is None or estimate.upper is None:
        return fmt.NO_VALUE
    lower, upper = (0 if abs(end) < 1e-13 else end for end in (estimate.lower, estimate.upper))
    return fmt.between((lower, upper), fmt.number)


def grave_warnings(fitted: Fitted) -> list[Diagnostic]:
    """The diagnostics that mean that the fit's figures should not be relied on."""
    return [each for each in fitted.result.warnings if each.kind in _GRAVE]


def doubts(fitted: Fitted) -> tuple[str, ...]:
    """`doubt` in each language, since the visitor may switch."""
    return tuple(in_each_language(lambda: doubt(fitted)).values())


def doubt(fitted: Fitted) -> str:
    """What the tiles, which show single figures, must say once this fit's values are in use."""
    basic, name = fitted.result.basic_number, "R₀"
    if basic is None:
        basic, name = fitted.result.start_number, _("R at the start")
    if grave := grave_warnings(fitted):
        text = _("Do not rely on these figures. {fault} See the Fit tab.")
        return text.format(fault=_(_GRAVE[grave[0].kind]))
    said = []
    if basic and basic.lower is not None and basic.upper and basic.upper > 2 * basic.lower:
        text = _(
            "These figures are very uncertain: {name} could be anywhere from {lower} to {upper}."
        )
        lower, upper = fmt.reproduction(basic.lower), fmt.reproduction(basic.upper)
        said.append(text.format(name=name, lower=lower, upper=upper))
    kinds = (each.kind for each in fitted.result.warnings if each.kind in _DOUBTFUL)
    said += [with_reason(*map(_, _DOUBTFUL[kind])) for kind in kinds]
    return sentences([*said, _(_IMPORTS) if _has_imports(fitted) else ""])


def _series(fitted: Fitted) -> list[str]:
    outputs = fitted.scenario.definition.outputs
    return [outputs[score.output].series or "" for score in fitted.result.scores]


def _has_imports(fitted: Fitted) -> bool:
    data = fitted.scenario.data
    return data is not None and any(imported_notes(data, name) for name in _series(fitted))


def count_notes(fitted: Fitted) -> list[str]:
    """Says if the fit takes imported cases for local ones, or begins after months or years."""
    if (data := fitted.scenario.data) is None:
        return []
    notes: list[str] = []
    for name in _series(fitted):
        cadences = stretches_of(data, name)
        last = last_long_period(cadences)
        if last is not None and last <= (fitted.scenario.start - data.start).days:
            notes += cadence_notes(cadences, name)
        notes += imported_notes(data, name)
    return list(dict.fromkeys(notes))


def estimate_label(scenario: Scenario, estimate: Estimate) -> str:
    derived = {"R0": "R₀", "r_start": _("Effective R at the start")}.get(estimate.knob)
    return derived or knob_label(scenario.definition, scenario.knob(estimate.knob))


def _estimates(fitted: Fitted) -> Table:
    result, scenario = fitted.result, fitted.scenario
    head = [_("Value"), _("Estimate"), _("95% interval")]
    head += [_("Median"), "R-hat", _("Effective sample")] if result.chains else []
    rows = []
    for estimate in fitted.every_estimate:
        row = [estimate_label(scenario, estimate), fmt.number(estimate.value), _interval(estimate)]
        if estimate.r_hat and estimate.effective_size:
            median, size = fmt.number(estimate.median), fmt.people(estimate.effective_size)
            row += [median, f"{estimate.r_hat:.3f}", size]
        rows.append(row + [""] * (len(head) - len(row)))
    return Table(head, rows, "estimates")


def _scores(fitted: Fitted) -> Table:
    outputs, scores = fitted.scenario.definition.outputs, fitted.result.scores
    held = any(score.held_out_points for score in scores)
    head = [_("Series"), _("Points"), _("Error"), "RMSE"]
    head += [_("Held-out error"), _("In the band")] if held else []
    rows = []
    for score in scores:
        row = [_(outputs[score.output].label), str(score.points), fmt.percent(score.error)]
        row.append(fmt.number(score.rmse))
        if held:
            covered = score.held_out_covered
            row.append(fmt.percent(score.held_out_error))
            row.append(fmt.NO_VALUE if covered is None else f"{covered} / {score.held_out_points}")
        rows.append(row)
    return Table(head, rows)


def _method(fitted: Fitted) -> str:
    settings, result = fitted.scenario.fit, fitted.result
    assert settings is not None
    text = _("Method: {method}. Error model: {noise}, on {counts}. Seed: {seed}.").format(
        method=_(METHODS[settings.method]),
        noise=_(ERROR_MODELS[settings.error_model]).lower(),
        counts=_("new counts") if settings.counts == "new" else _("cumulative counts"),
        seed=fitted.scenario.seed,
    )
    if result.chains:
        state = _("converged") if result.converged else _("not converged")
        text += " " + _("{chains} chains of {steps} steps each ({state}).").format(
            chains=result.chains, steps=fmt.whole(result.steps), state=state
        )
    return text


def _with_interval(number: Estimate) -> str:
    if number.lower is None or number.upper is None:
        return fmt.reproduction(number.value)
    lower, upper = fmt.reproduction(number.lower), fmt.reproduction(number.upper)
    return fmt.reproduction(number.value) + _(" (95%: {lower} to {upper})").format(
        lower=lower, upper=upper
    )


def _start_sentence(fitted: Fitted, number: Estimate) -> str:
    """The effective R, and R₀ where an immunity is stated."""
    scenario, basic = fitted.scenario, fitted.result.basic_number
    text = _("R on {date} was {number}.")
    if basic and stated_immunity(scenario):
        text = _("R on {date} was {number}, and R₀ is {basic} if {immune} were immune.")
    return text.format(
        date=fmt.date(scenario.date(first_fitted_day(scenario))),
        number=_with_interval(number),
        basic=basic and _with_interval(basic),
        immune=fmt.percent(stated_immunity(scenario)),
    )


def _if_slower(fitted: Fitted) -> str:
    """How R would differ with another generation time, which no interval allows for."""
    disease, number = fitted.scenario.disease, fitted.result.start_number
    if not (disease and number and fitted.scenario.has_user_counts):
        return ""
    # The same growth, with a gamma generation time of the same shape (Wallinga and Lipsitch, 2007).
    shape = (disease["generation_days"] / disease["generation_sd_days"]) ** 2
    shorter, longer = (
        fmt.reproduction(max(1 + times * (number.value ** (1 / shape) - 1), 0) ** shape)
        for times in (0.8, 1.2)
    )
    text = _(
        "R would be {shorter} if the generation time were 20% shorter, and {longer} if it were 20% "
        "longer."
    )
    return text.format(shorter=shorter, longer=longer)


def summary_figures(fitted: Fitted) -> dict[str, object]:
    """The figures that a script most often wants, as the JSON's `summary` has them."""
    scenario, result = fitted.scenario, fitted.result
    assert scenario.fit is not None
    number, basic, last = result.start_number, result.basic_number, scenario.fit.targets[0].end
    known = stated_immunity(scenario) or not scenario.has_user_counts
    return {
        "disease": scenario.disease and scenario.disease.name,
        "from": str(scenario.date(first_fitted_day(scenario))),
        "to": last and str(last),
        "r_start": number and number.value,
        "r_start_lower": number and number.lower,
        "r_start_upper": number and number.upper,
        "r0": basic.value if basic and known else None,
        "error": result.scores[0].error,
    }


def verdict(fitted: Fitted) -> Text:
    """How near the fit comes and its R₀, with its gravest warnings as the caution."""
    result, scenario = fitted.result, fitted.scenario
    score, basic = result.scores[0], result.basic_number
    text = _("{series}: the fit is {error} off the counts.")
    if scenario.fit and scenario.fit.counts == "new":
        text = _("{series}: the counts differ from the fit by {error} on average.")
    series = scenario.definition.output_label(score.output)
    text = text.format(series=series, error=fmt.percent(score.error))
    if scenario.has_user_counts and result.start_number:
        text = sentences([text, _start_sentence(fitted, result.start_number)])
    elif basic:
        text += f" R₀ = {_with_interval(basic)}"
        stepped = any(scenario.knob(e.knob).period for e in result.estimates)
        text += _(" in the first period.") if stepped else pgettext("full stop", ".")
    kinds = [each.kind for each in result.warnings if each.kind not in _REMARKS]
    cautions = [_(_GRAVE[kind]) for kind in dict.fromkeys(kinds) if kind in _GRAVE]
    if _has_imports(fitted):
        cautions.append(_(_IMPORTS))
    if kinds:
        cautions.append(_("Read the warnings below the chart."))
    return Text(text, sentences(cautions))


def fit_details(fitted: Fitted) -> list[Block]:
    """The warnings, the estimates and the agreement with the counts."""
    found = fitted.result.warnings
    limits = _(
        "The intervals assume that the model is right, and so is every value that was not fitted."
    )
    limits = sentences([limits, *(each.shown for each in found if each.kind == "periods")])
    explained = sentences(
        [*(e.shown for e in found if e.kind == "explanation"), _if_slower(fitted)]
    )
    error = _(
        "The error is the sum of the gaps between the model and the counts, divided by the sum of "
        "the counts."
    )
    estimates = Heading(_("Estimates")), _estimates(fitted), Text(limits)
    scores = Heading(_("Agreement")), _scores(fitted), Text(error), Text(_method(fitted))
    cards = Group(estimates, "card wide" if fitted.result.chains else "card"), Group(scores, "card")
    data = fitted.scenario.data
    warnings: list[str] = [
        (Doubt if each.kind in _GRAVE | _DOUBTFUL else str)(each.shown)
        for each in found
        if each.kind not in _REMARKS
    ]
    warnings += [*count_notes(fitted), *(data.caveats_on(*_series(fitted)) if data else ())]
    return [warning_list(warnings), note(explained), Group(cards, "cards")]
