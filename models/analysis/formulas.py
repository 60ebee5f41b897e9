"""R₀ as a formula. SymPy objects are built from the parsed tree; SymPy never sees text."""

import math
import sys
import time
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from seirlab.models.spec.expressions import Expression, Name, Number, Operation, evaluate
from seirlab.models.spec.model import Model, load_model, spreaders

_MAX_SPREADERS = 6  # the formula grows factorially with their number
_SECONDS = 1.0  # of processor time for a custom model's formula


class _OutOfTime(BaseException):
    """Not an `Exception`, which SymPy would catch here and there."""


@lru_cache(maxsize=64)
def basic_number_formula(model: Model) -> Expression | None:
    """The trace of F·V⁻¹, which is R₀ when all infections enter one compartment."""
    if not model.is_custom:
        return _formula(model)
    basic_number_formula(load_model("sir"))  # SymPy does its imports before the clock starts

    # Nothing in a model's size tells how long SymPy will factorise, so it is stopped from within.
    end, before, calls = time.thread_time() + _SECONDS, sys.getprofile(), 0

    def watch(*_event: Any) -> None:
        nonlocal calls
        calls += 1
        if calls % 500 == 0 and time.thread_time() > end:
            raise _OutOfTime

    sys.setprofile(watch)
    try:
        return _formula(model)
    except (_OutOfTime, Exception):  # SymPy fails in many ways, and R₀ does not need the formula
        return None
    finally:
        sys.setprofile(before)


def gives(formula: Expression, values: Mapping[str, Any], number: float) -> bool:
    """Whether a formula agrees with the R₀ that was worked out from the matrices."""
    try:
        with np.errstate(all="ignore"):
            return math.isclose(evaluate(formula, values), number, rel_tol=1e-6)
    except (KeyError, TypeError):  # it holds a function that is not ours
        return False


def _formula(model: Model) -> Expression | None:
    import sympy

    names = spreaders(model)
    flows = model.declaration.flows
    entries = {flows[flow].target for flow in model.infections} & set(names)
    if len(entries) != 1 or len(names) > _MAX_SPREADERS:
        return None
    symbols = {name: sympy.Symbol(name) for name in (*model.compartments, "N")}
    rates = sympy.Matrix([_to_sympy(model, rate) for rate in model.rates.values()])
    empty = {symbols[name]: 0 for name in model.compartments if name != model.susceptible}
    slopes = rates.jacobian([symbols[name] for name in names]).subs(empty)
    effects = sympy.Matrix(model.stoichiometry[[model.index(n) for n in names]].astype(int))
    infects = sympy.diag(*(int(flow in model.infections) for flow in flows))
    new = effects * infects * slopes
    transitions = new - effects * slopes

    susceptible = symbols[model.susceptible]
    balance = rates.subs(empty).dot(model.stoichiometry[model.index(model.susceptible)].astype(int))
    solutions = sympy.solve(balance, susceptible) if balance != 0 else []
    everyone = solutions[0] if solutions else 1 if model.in_shares else susceptible
    entry = names.index(str(entries.pop()))
    try:
        stay = transitions.applyfunc(sympy.factor).LUsolve(sympy.eye(len(names))[:, entry])
    except sympy.matrices.exceptions.NonInvertibleMatrixError:
        return None
    parts = [
        sympy.factor((new[entry, i] * stay[i]).subs({symbols["N"]: susceptible}))
        for i in range(len(names))
    ]
    return _from_sympy(sympy.factor_terms(sympy.Add(*parts).subs({susceptible: everyone})))


def _to_sympy(model: Model, expression: Expression) -> Any:
    import sympy

    if isinstance(expression, Number):
        whole = expression.value.is_integer() and abs(expression.value) <= 10
        return sympy.Integer(int(expression.value)) if whole else sympy.Float(expression.value)
    if isinstance(expression, Name):
        term = model.terms.get(expression.name)
        if term is not None and model.depends_on(term) & {*model.compartments, "N"}:
            return _to_sympy(model, term)
        return sympy.Symbol(expression.name)
    a, *rest = (_to_sympy(model, part) for part in expression.arguments)
    if model.is_custom and expression.operator in ("^", "exp"):
        # SymPy works powers out exactly, and nothing can stop it in the middle of 9^9^9.
        exponent = rest[0] if rest else a
        plain = a.is_Symbol if rest else not a.has(sympy.log)
        if not plain or any(abs(number) > 100 for number in exponent.atoms(sympy.Number)):
            raise OverflowError
        if exponent.is_number and not exponent.is_Number:
            raise OverflowError
    builders: dict[str, Any] = {
        "+": lambda b: a + b,
        "-": lambda b: a - b,
        "*": lambda b: a * b,
        "/": lambda b: a / b,
        "^": lambda b: a**b,
        "neg": lambda: -a,
        "exp": lambda: sympy.exp(a),
        "log": lambda: sympy.log(a),
        "sqrt": lambda: sympy.sqrt(a),
        "min": lambda b: sympy.Min(a, b),
        "max": lambda b: sympy.Max(a, b),
    }
    return builders[expression.operator](*rest)


def _from_sympy(formula: Any) -> Expression:
    import sympy

    def chain(operator: str, parts: list[Any]) -> Expression:
        return reduce(lambda a, b: Operation(operator, (a, b)), map(_from_sympy, parts))

    if formula.is_Symbol:
        return Name(formula.name)
    if formula.is_number:
        return Number(float(formula))
    if formula.is_Add:
        terms = sorted(formula.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign())
        result = _from_sympy(terms[0])
        for term in terms[1:]:
            sign = -1 if term.could_extract_minus_sign() else 1
            result = Operation("-" if sign < 0 else "+", (result, _from_sympy(sign * term)))
        return result
    top, bottom = sympy.fraction(formula)
    if bottom != 1:
        return chain("/", [top, bottom])
    if formula.is_Mul:
        factors = formula.as_ordered_factors()
        if factors[0] != -1:
            return chain("*", factors)
        # −x·(p − 1) reads better as x·(1 − p).
        flips = [i for i, f in enumerate(factors) if f.is_Add and f.as_coeff_Add()[0] < 0]
        if not flips:
            return Operation("neg", (chain("*", factors[1:]),))
        factors[flips[0]] = -factors[flips[0]]
        return chain("*", factors[1:])
    operator = "^" if formula.is_Pow else type(formula).__name__.lower()
    return Operation(operator, tuple(map(_from_sympy, formula.args)))
