import copy
import json
import random
from pathlib import Path

import numpy as np
import pytest

from seirlab.data.model_files import from_toml, to_toml
from seirlab.data.presets import preset_scenario
from seirlab.data.scenario_files import SavedScenario, from_json, open_scenario, to_json
from seirlab.models.analysis.formulas import basic_number_formula
from seirlab.models.analysis.model_warnings import model_warnings
from seirlab.models.analysis.stability import analyse_stability
from seirlab.models.analysis.summary import summarise
from seirlab.models.planning.differences import differences
from seirlab.models.scenario.measure_edits import with_measure
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.compiling import compiled
from seirlab.models.solvers.ensemble import solve_ensemble
from seirlab.models.solvers.solve import solve
from seirlab.models.spec.custom import custom_model
from seirlab.models.spec.expressions import MAX_LENGTH, evaluate, parse
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.support.deadline import time_limit
from seirlab.models.support.errors import InputError, ModelError, SeirError, SolveError
from tests.custom_models import scenario_on, sir

SAMPLE = Path(__file__).parents[2] / "samples" / "scenario-format-1-own-model.json"
TERM = {"symbol": "x", "label": "x"}
PIECES = [
    *("s", "i", "r", "N", "t", "contact_rate", "0", "1", "2.5", "1e308", "1e-320", "9", ".", "e"),
    *("+", "-", "*", "/", "^", "**", "(", ")", "(", ")", ",", " ", "exp(", "log(", "min(", "sqrt("),
    *(
        "#",
        "\\",
        "\n",
        "\0",
        "'",
        '"',
        "[",
        "]",
        "{",
        ":",
        "=",
        "if",
        "lambda",
        "__import__",
        "0x1",
    ),
    *("ｓ", "β", "\ud800", "\u00a0", "1j", "_", "%", "@", "not ", "None", "...", ";", "f'{"),
]


def arithmetic(rng, depth=4):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(PIECES[:12])
    a, b = (arithmetic(rng, depth - 1) for _side in range(2))
    forms = (f"({a} {rng.choice('+-*/^')} {b})", f"-{a}", f"max({a}, {b})")
    return rng.choice([*forms, *forms[:1] * 3, f"{rng.choice(['exp', 'log', 'sqrt'])}({a})"])


def text_for_a_rate(rng):
    text = arithmetic(rng)
    for _slip in range(rng.choice([0, 1, 1, 2, 8])):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(2) :]
    return text


@pytest.mark.filterwarnings("error")
def test_fuzzed_text_gives_an_expression_or_a_refusal_that_points_into_it():
    rng, values, accepted = random.Random(1), dict.fromkeys(PIECES[:6], 0.5), 0
    for _attempt in range(6000):
        text = text_for_a_rate(rng)
        try:
            tree = parse(text, values)
        except ModelError as error:
            assert error.reason
            assert not text.strip() or 0 <= error.span[0] < error.span[1] <= len(text)
            continue
        with np.errstate(all="ignore"):
            assert isinstance(evaluate(tree, values), float)
        accepted += 1
    assert 500 < accepted < 5000


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def test_fuzzed_declarations_give_a_model_that_runs_or_a_refusal(monkeypatch):
    monkeypatch.setattr(
        "seirlab.models.solvers.solve.MAX_EVALUATIONS", 1000
    )  # so that hopeless runs end soon
    rng, ran = random.Random(2), 0
    originals = [load_model(name).declaration.model_dump(mode="json") for name in model_names()]
    odd = [None, 0, -1, 1e300, float("nan"), True, "", "s", "S", "dead", "cases", "x" * 2000]
    odd += [[], {}, [0, 0], [1, 2], ["daily"], {"a": 1}, "\ud800", "N"]
    for _attempt in range(160):
        content = copy.deepcopy(rng.choice(originals))
        node, key = rng.choice(list(places(content)))
        match rng.randrange(4):
            case 0:
                del node[key]
            case 1:
                node[key] = rng.choice(odd)
            case 2 if isinstance(node, dict):
                node[rng.choice(["t", "V", "new_cases", "lambda", "a b", "Z"])] = node.pop(key)
            case _:
                content = sir(**{rng.choice(["infection", "recovery"]): arithmetic(rng, 2)})
        try:
            scenario = scenario_on(content, days=3)
            run = solve(with_measure(scenario, "vaccination", scenario.start))
            with np.errstate(all="ignore"):
                assert summarise(run).basic_number >= 0
                analyse_stability(run)
            model_warnings(run)
        except SeirError as error:
            assert str(error)
            continue
        ran += 1
    assert 20 < ran < 130


@pytest.mark.parametrize(
    ("text", "offending"),
    [
        ("  i^2 * recovery", "recovery"),
        ("i^2^2 + i.real", "i.real"),
        ("i # * 2", "#"),
        ("2i", "2i"),
        ("ｉ * 2", "ｉ"),
        ("i *\n * 2", "*"),
    ],
)
def test_an_error_names_the_field_and_the_characters(text, offending):
    with pytest.raises(ModelError) as caught:
        custom_model(sir(recovery=text))
    assert caught.value.place == ("flows", "recovery", "rate")
    assert text[slice(*caught.value.span)] == offending


def doubling_terms(count):
    inner = ["i", *(f"x{n}" for n in range(count - 1))]
    return {f"x{n}": TERM | {"expression": f"{x} * {x} + {x}"} for n, x in enumerate(inner)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sir(**{f"f{n}": ("i", "r", "i") for n in range(47)}), "flows: .* 48 of these"),
        (sir(**{f"f{n}": ("i", "r", "+".join("i" * 30)) for n in range(20)}), "1,000"),
        (sir(recovery="x15") | {"terms": doubling_terms(16)}, "written out"),
        (sir(recovery="-" * 41 + "i"), "nested too deeply"),
        (sir() | {"title": "x" * 81}, "title: Use 80"),
        (sir() | {"terms": {"transmission_left": TERM | {"expression": "1"}}}, "reserved"),
        (sir(vaccination_campaign=("s", "r", "s")), "reserved"),
        (sir(loop=("s", "s", "s")), "two different ends"),
        (sir() | {"population": "s * i"}, "a sum of different names"),
        (sir() | {"start_terms": {"x": "1"}}, "works out its start"),
    ],
    ids=range(10),
)
def test_a_model_past_a_limit_is_refused_in_a_scenario_file_too(content, message):
    file = {"format": 1, "model": "own", "start": "2020-01-01", "days": 9, "declaration": content}
    with pytest.raises(InputError, match=message):
        from_json(json.dumps(file))


def test_measures_can_rewrite_a_rate_that_is_at_the_limits():
    rate = ("-" * 38 + "(contact_rate * s * i)").ljust(MAX_LENGTH)
    scenario = scenario_on(sir(infection=rate))
    halved = with_measure(scenario, "masks", scenario.start)
    expected = scenario.replace(parameters={"contact_rate": 0.5})
    assert solve(halved).states == pytest.approx(solve(expected).states, rel=1e-6)


@pytest.mark.parametrize("name", model_names())
def test_every_built_in_model_comes_back_from_a_model_file_without_a_warning(name):
    declared = load_model(name).declaration
    model = from_toml(to_toml(custom_model(declared)))
    assert model.declaration.model_dump_json() == declared.replace(name="own").model_dump_json()
    assert model_warnings(solve(scenario_on(model.declaration, days=5))) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not a TOML"),
        ("a" + ".a" * 9000, "too long"),
        ("#" * 100_001, "100 kB"),
        ("", "format"),
    ],
    ids=range(4),
)
def test_a_bad_model_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        from_toml(text)


def test_a_scenario_on_a_built_in_model_says_nothing_of_declarations():
    assert "declaration" not in to_json(
        SavedScenario(scenario=preset_scenario("wuhan-masks/refit"))
    )


def test_the_sample_file_settles_at_the_endemic_equilibrium_of_sirs(seirlab):
    scenario = open_scenario(str(SAMPLE))
    assert from_json(to_json(SavedScenario(scenario=scenario))).scenario == scenario
    head, *_days, last = seirlab("simulate", SAMPLE, "--days", 2000).out.splitlines()
    assert head == "date,s,i,r"
    assert float(last.split(",")[2]) == pytest.approx(0.05 * (1 - 0.3) / (0.3 + 0.05), rel=1e-6)


def test_two_custom_models_are_told_apart_and_share_code_only_if_their_rates_agree():
    one, other = scenario_on(sir()), scenario_on(sir(recovery="2 * recovery_rate * i"))
    assert differences(one, other) == ("Model: SIR",)
    assert compiled(one.definition) is compiled(load_model("sir"))
    assert summarise(solve(other)).basic_number == pytest.approx(1 / 0.6)


@pytest.mark.parametrize(
    ("flows", "place", "words"),
    [
        ({"recovery": "recovery_rate / 1000"}, "recovery", "source is empty"),
        ({"infection": ("s", "r", "contact_rate * s * i")}, None, "R₀ is 0"),
        ({"infection": "contact_rate * s * i^2"}, "infection", "not in proportion"),
        ({"relapse": ("r", "i", "0.1 * r")}, "relapse", "not infected by a case"),
        ({"back": ("r", "s", "-0.01 * r * s")}, "back", "below 0"),
    ],
)
def test_what_would_mislead_is_warned_of(flows, place, words):
    found = model_warnings(solve(scenario_on(sir(**flows), days=5)))
    assert any(words in each.text and each.place[1:2] == (place,)[: bool(place)] for each in found)


def test_births_in_proportion_to_the_population_give_the_textbook_equilibrium():
    deaths = {f"death_{name}": (name, None, f"0.01 * {name}") for name in "sir"}
    found = analyse_stability(solve(scenario_on(sir(births=(None, "s", "0.01 * N"), **deaths))))
    assert found.basic_number == pytest.approx(1 / 0.31)
    assert found.endemic.state[:2] == pytest.approx([0.31, 0.01 * (1 / 0.31 - 1)])


def test_an_undefined_reproduction_number_is_an_error_and_not_zero():
    with pytest.raises(SolveError, match="R₀ cannot be worked out"):
        summarise(solve(scenario_on(sir(recovery="0.3 * i * t / t"), method="daily")))


@pytest.mark.parametrize("factor", ["9^9^9^9", "exp(log(9) * 9*9*9*9*9*9*9*9*9)", "((9*i)^9)^9"])
def test_powers_that_sympy_would_work_out_exactly_get_no_formula(factor):
    assert basic_number_formula(custom_model(sir())) is not None
    assert basic_number_formula(custom_model(sir(infection=f"s * i * {factor}"))) is None


def test_work_past_its_time_fails_even_if_the_lost_runs_are_passed_over():
    custom = plan_for(scenario_on(sir()))
    with pytest.raises(SolveError, match="too long"), time_limit(-1), pytest.raises(SolveError):
        solve_ensemble(custom, custom.values[None])


def test_half_of_a_surrogate_pair_is_refused_like_other_unprintable_text():
    content = load_model("sir").declaration.model_dump(mode="json")
    next(iter(content["flows"].values()))["from"] = "\ud800"
    with pytest.raises(ModelError, match="cannot be shown"):
        custom_model(content)
