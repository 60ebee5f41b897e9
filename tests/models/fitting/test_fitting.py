import csv

import numpy as np
import pytest

from seirlab.data.presets import preset_scenario, unfitted_scenario
from seirlab.models.fitting.fit import fit
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.problem import Problem
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.support.errors import InputError
from tests.outbreaks import BOUNDS, counts_of, covered, outbreak, seir_on
from tests.strategies import plain

TRUTH = {"contact_rate": 0.6, "recovery_rate": 0.2, "initial.e": 3e-4}
EXACT = counts_of(TRUTH, 120).tolist()


def values(fitted):
    return {estimate.knob: estimate.value for estimate in fitted.result.estimates}


def kinds(fitted):
    return {diagnostic.kind for diagnostic in fitted.result.warnings}


def test_intervals_cover_the_truth_about_95_times_in_100_and_are_not_vacuous():
    hits, widths = [], []
    for seed in range(30):
        truth, counts = outbreak(seed)
        result = fit(seir_on(counts)).result
        hits += covered(truth, result)
        widths.append(
            (result.estimates[0].upper - result.estimates[0].lower) / truth["contact_rate"]
        )
    # The three values trade off, so they miss together: this is 30 trials, not 90.
    assert np.mean(hits) >= 0.8
    assert np.median(widths) < 0.7


@pytest.mark.parametrize(
    "error_model",
    ["linear", "sqrt", "log", "poisson", "negative-binomial", "negative-binomial-linear"],
)
def test_every_error_model_recovers_exact_counts(error_model):
    assert values(fit(seir_on(EXACT, error_model=error_model))) == pytest.approx(TRUTH, rel=2e-3)


def test_irregular_counts_are_compared_with_the_sum_over_the_same_days():
    reported = {0, 7, 14, 15, 21, 35, 42, 49, 52, 63, 70, 90, 97, 120}
    sparse = [count if day in reported else None for day, count in enumerate(EXACT)]
    fitted = fit(seir_on(sparse))
    assert fitted.result.scores[0].points == len(reported) - 1
    assert values(fitted) == pytest.approx(TRUTH, rel=2e-3)


def test_a_downward_correction_joins_the_days_before_it_and_keeps_the_total():
    points = Problem(seir_on([0, 10, 30, 55, 50, 70, 90, 120, 150], free=("contact_rate",))).points[
        0
    ]
    assert points.end.tolist() == [1, 2, 4, 5, 6, 7, 8]
    assert points.counts.tolist() == [10, 20, 20, 20, 20, 30, 30]


def test_held_out_days_take_no_part_in_the_fit_and_expose_a_change():
    _truth, counts = outbreak(1, days=70)
    surge = counts[:57] + [counts[56] + 5000 * day for day in range(1, 15)]
    usual, changed = (fit(seir_on(series, held_out=14)) for series in (counts, surge))
    assert values(usual) == values(changed)
    assert usual.result.scores[0].held_out_covered >= 12 and "held-out" not in kinds(usual)
    assert changed.result.scores[0].held_out_covered <= 2 and "held-out" in kinds(changed)


def test_the_same_seed_gives_the_same_result_and_another_seed_other_draws():
    counts = outbreak(2)[1]
    first, again, other = (fit(seir_on(counts, seed=seed)) for seed in (5, 5, 6))
    assert first == again and first.result.draws != other.result.draws


def test_mcmc_converges_and_agrees_with_the_quick_intervals():
    counts = outbreak(3)[1]
    quick, sampled = (fit(seir_on(counts, method=m)).result for m in ("least-squares", "mcmc"))
    assert sampled.converged
    for a, b in zip(quick.estimates, sampled.estimates, strict=True):
        assert (a.lower, a.upper) == pytest.approx(
            (b.lower, b.upper), abs=0.15 * (b.upper - b.lower)
        )


def test_the_papers_short_chain_is_called_unconverged():
    fitted = fit(
        with_fit_options(preset_scenario("wuhan-masks/refit"), FitOptions(method="metropolis"))
    )
    assert (fitted.result.chains, fitted.result.steps, fitted.result.converged) == (
        1,
        10_000,
        False,
    )
    assert fitted.result.warnings[0].kind == "not-converged"


def test_cumulative_counts_give_no_interval_and_say_why():
    fitted = fit(unfitted_scenario("turning-points/sir"))
    assert fitted.result.estimates[0].lower is None and "no-intervals" in kinds(fitted)


@pytest.mark.parametrize(
    ("preset", "rmse"),
    [("sir", 0.000334), ("seir", 0.000319), ("seirs", 0.000319), ("quarantine", 0.00098)],
)
def test_the_us_fits_reach_their_optima_from_the_models_defaults(preset, rmse):
    assert fit(unfitted_scenario(f"turning-points/{preset}")).result.scores[0].rmse / 330e6 < rmse


def test_the_random_search_comes_near_the_optimum_as_the_report_did():
    scenario = unfitted_scenario("turning-points/sir")
    many, few = (
        fit(with_fit_options(scenario, FitOptions(method="random-search", draws=n), True))
        for n in (50_000, 20)
    )
    assert 0.000333 < many.result.scores[0].rmse / 330e6 < 0.00036
    assert "not-optimal" in kinds(few)


def test_sir_on_the_boarding_school_outbreak(checks):
    with (checks / "classics" / "flu_1978_school.csv").open() as file:
        in_bed = [float(row["in_bed"]) for row in csv.DictReader(file)]
    scenario = plain(
        "sir",
        start="1978-01-21",
        data={"name": "school", "start": "1978-01-22", "series": {"active": in_bed}},
        parameters={"population": 763},
        initial={"s": 762 / 763, "i": 1 / 763},
    )
    options = FitOptions(free=("contact_rate", "recovery_rate"), error_model="linear")
    found = values(fit(with_fit_options(scenario, options)))
    assert found == pytest.approx({"contact_rate": 1.669, "recovery_rate": 0.4435}, abs=5e-4)


class TestWarnings:
    def test_a_good_fit_has_none(self):
        assert kinds(fit(seir_on(outbreak(3)[1]))) == set()

    def test_an_estimate_on_its_bound(self):
        fitted = fit(seir_on(outbreak(4)[1], bounds=BOUNDS | {"contact_rate": (0.05, 0.3)}))
        assert "λ Contact rate" in next(
            w.text for w in fitted.result.warnings if w.kind == "on-bound"
        )

    def test_values_that_only_act_as_a_product_and_one_that_does_not_act(self):
        scenario = preset_scenario("wuhan-masks/refit")
        free = ("contacts", "infection_probability", "isolated_recovery_rate")
        result = fit(with_fit_options(scenario, FitOptions(series=("cases",), free=free))).result
        said = {diagnostic.kind: diagnostic.text for diagnostic in result.warnings}
        assert "c Contacts; β Infection probability" in said["tangled"]
        assert "γ Recovery in isolation" in said["no-effect"]
        idle = result.estimates[2]
        assert idle.lower < 0.1 and idle.upper > 0.9

    def test_an_implausible_r0(self):
        counts = counts_of(TRUTH | {"recovery_rate": 0.021}, 120).tolist()
        assert "implausible" in kinds(fit(seir_on(counts)))

    def test_a_model_that_cannot_make_two_waves(self):
        waves = np.cumsum(1000 * np.sin(np.arange(121) * np.pi / 60) ** 4).round().tolist()
        assert kinds(fit(seir_on(waves))) >= {"poor-fit", "correlated"}

    def test_counts_too_scattered_for_poisson(self):
        assert "overdispersed" in kinds(fit(seir_on(outbreak(4)[1], error_model="poisson")))


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ([0] * 30, {}, "all new counts in the window are zero"),
        ([0] * 30, {"counts": "cumulative"}, "every count in the window is zero"),
        ([1, 3, 8], {}, "too few points to fit. The window has 2"),
        (EXACT[:30], {"held_out": 28}, "hold out fewer days"),
        (
            EXACT[:6],
            {"free": (*BOUNDS, "onset_rate", "initial.i", "initial.r")},
            "only 5 points, which is too few to fit 6 values",
        ),
        (EXACT, {"series": ("recovered",)}, "no counts to compare with 'Recovered'"),
        (EXACT, {"counts": "cumulative", "error_model": "poisson"}, "need new counts"),
        (EXACT, {"bounds": {"contact_rate": (2, 1)}}, "lower bound of contact_rate must be below"),
        (EXACT, {"first": "2020-03-01", "last": "2020-02-01"}, "ends before it starts"),
    ],
    ids=range(9),
)
def test_counts_that_cannot_be_fitted_get_a_message_that_names_the_cause(counts, options, message):
    with pytest.raises(InputError, match=message):
        fit(seir_on(counts, **options))
