"""Arithmetic expressions: parsed against a whitelist into a small tree, and evaluated from it."""

import ast
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from models.core.errors import InputError, unknown
from models.core.text import _

MAX_LENGTH = 500
MAX_DEPTH = 40


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Operation:
    """An operator (`+ - * / ^`, `neg`) or a function, with its arguments."""

    operator: str
    arguments: tuple["Expression", ...]


Expression = Number | Name | Operation

FUNCTIONS = {"exp": 1, "log": 1, "sqrt": 1, "min": 2, "max": 2}  # name: number of arguments
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_NUMPY: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
}


def parse(text: str, known: Collection[str]) -> Expression:
    """Read arithmetic over the `known` names. Nothing in the text is ever run."""
    if len(text) > MAX_LENGTH:
        raise InputError(_("An expression may have {n} characters at most.").format(n=MAX_LENGTH))
    source = " ".join(text.split()).replace("^", "**")
    try:
        syntax = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(_("'{text}' is not valid arithmetic.").format(text=text)) from None

    def convert(node: ast.expr, depth: int) -> Expression:
        if depth > MAX_DEPTH:
            raise InputError(_("'{text}' is nested too deeply.").format(text=text))

        def operation(operator: str, *arguments: ast.expr) -> Operation:
            return Operation(operator, tuple(convert(part, depth + 1) for part in arguments))

        match node:
            case ast.Constant(int() | float() as number) if _is_finite_number(number):
                return Number(float(number))
            case ast.Name(name):
                if name not in known:
                    raise unknown(_("name"), name, known)
                return Name(name)
            case ast.UnaryOp(ast.USub(), operand):
                return operation("neg", operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return operation(_OPERATORS[type(operator)], left, right)
            case ast.Call(ast.Name(name), arguments, []) if FUNCTIONS.get(name) == len(arguments):
                return operation(name, *arguments)
        raise InputError(
            _("'{text}' is not allowed. Use numbers, names, + - * / ^ and {functions}.").format(
                text=ast.get_source_segment(source, node), functions=", ".join(FUNCTIONS)
            )
        )

    return convert(syntax, 0)


def _is_finite_number(number: float) -> bool:
    return not isinstance(number, bool) and abs(number) < 1e308 and math.isfinite(number)


def names_in(expression: Expression) -> set[str]:
    match expression:
        case Name(name):
            return {name}
        case Operation(arguments=arguments):
            return set().union(*map(names_in, arguments))
    return set()


def evaluate(expression: Expression, values: Mapping[str, Any]) -> Any:
    """The value of an expression, for numbers or arrays, real or complex."""
    if isinstance(expression, Name):
        return values[expression.name]
    if isinstance(expression, Number):
        return expression.value
    return _NUMPY[expression.operator](*[evaluate(part, values) for part in expression.arguments])
