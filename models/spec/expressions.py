"""Arithmetic expressions: parsed against a whitelist into a small tree, and evaluated from it."""

import ast
import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from seirlab.models.support.errors import ModelError, unknown
from seirlab.models.support.text import _

MAX_LENGTH = 500
MAX_DEPTH = 40
_ROOM_TO_REWRITE = 4
# What Python would not read as arithmetic: comments, escapes, letters that look like others,
# and numbers that run into letters, such as 0x1F.
_FORBIDDEN = re.compile(
    r"[#\\]|[^ -~\s]+|(?<![\w.])(?>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)[A-Za-z_]\w*"
)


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


def parse(text: str, known: Collection[str], rewritten: bool = False) -> Expression:
    """Read arithmetic over the `known` names. Nothing in the text is ever run.

    Text that SEIR Lab has `rewritten`, as measures do, may pass the limits that its original met.
    """
    room = _ROOM_TO_REWRITE if rewritten else 1
    if len(text) > MAX_LENGTH * room:
        message = _("An expression may have {n} characters at most.").format(n=MAX_LENGTH)
        raise ModelError(message, span=(MAX_LENGTH, len(text)))
    syntax, origins = _syntax(text)

    def convert(node: ast.expr, depth: int) -> Expression:
        span = origins[node.col_offset], origins[(node.end_col_offset or 1) - 1] + 1
        if depth > MAX_DEPTH * room:
            raise ModelError(_("'{text}' is nested too deeply.").format(text=text), span=span)

        def operation(operator: str, *arguments: ast.expr) -> Operation:
            return Operation(operator, tuple(convert(part, depth + 1) for part in arguments))

        match node:
            case ast.Constant(int() | float() as number) if _is_finite_number(number):
                return Number(float(number))
            case ast.Name(name):
                if name not in known:
                    raise ModelError(str(unknown(_("name"), name, known)), span=span)
                return Name(name)
            case ast.UnaryOp(ast.USub(), operand):
                return operation("neg", operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return operation(_OPERATORS[type(operator)], left, right)
            case ast.Call(ast.Name(name), arguments, []) if FUNCTIONS.get(name) == len(arguments):
                return operation(name, *arguments)
        raise _not_allowed(text, span)

    return convert(syntax, 0)


def _syntax(text: str) -> tuple[ast.expr, list[int]]:
    """Python's reading of the text, and where in the text each character that it read came from."""
    if forbidden := _FORBIDDEN.search(text):
        raise _not_allowed(text, forbidden.span())
    pieces = ["**" if c == "^" else " " if c.isspace() else c for c in text]
    origins = [index for index, piece in enumerate(pieces) for _character in piece]
    source = "".join(pieces).lstrip()
    origins = origins[len(origins) - len(source) :]
    if not source:
        raise ModelError(_("An expression is needed here."))
    try:
        return ast.parse(source, mode="eval").body, origins
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        last = len(source.rstrip())
        at = origins[min(getattr(error, "offset", 0) or last, last) - 1]
        message = _("'{text}' is not valid arithmetic.").format(text=text)
        raise ModelError(message, span=(at, at + 1)) from None


def _not_allowed(text: str, span: tuple[int, int]) -> ModelError:
    message = _("'{text}' is not allowed. Use numbers, names, + - * / ^ and {functions}.")
    found = text[span[0] : span[1]]
    return ModelError(message.format(text=found, functions=", ".join(FUNCTIONS)), span=span)


def _is_finite_number(number: float) -> bool:
    return not isinstance(number, bool) and abs(number) < 1e308 and math.isfinite(number)


def names_in(expression: Expression) -> set[str]:
    """The variable names that appear in an expression."""
    match expression:
        case Name(name):
            return {name}
        case Operation(arguments=arguments):
            return set().union(*map(names_in, arguments))
    return set()


def size_of(expression: Expression, sizes: Mapping[str, int]) -> int:
    """Count the numbers, names and operations. A name in `sizes` counts as that many."""
    if isinstance(expression, Operation):
        return 1 + sum(size_of(part, sizes) for part in expression.arguments)
    return sizes.get(expression.name, 1) if isinstance(expression, Name) else 1


def summands(expression: Expression) -> list[str]:
    """The names in a plain sum of names; none if it is anything else."""
    if isinstance(expression, Operation) and expression.operator == "+":
        left, right = map(summands, expression.arguments)
        return left + right if left and right else []
    return [expression.name] if isinstance(expression, Name) else []


def evaluate(expression: Expression, values: Mapping[str, Any]) -> Any:
    """The value of an expression, for numbers or arrays, real or complex."""
    if isinstance(expression, Name):
        return values[expression.name]
    if isinstance(expression, Number):
        return expression.value
    return _NUMPY[expression.operator](*[evaluate(part, values) for part in expression.arguments])
