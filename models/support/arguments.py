"""Checking a public function's arguments against its annotations."""

import datetime as dt
import functools
import inspect
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from seirlab.models.support.errors import InputError, unknown

Given = ParamSpec("Given")
Result = TypeVar("Result")
_WORDS = {str: "text", float: "a number", int: "a whole number", dt.date: "a date", Path: "a path"}


def _converted(value: Any, hint: Any) -> Any:
    """The value as the annotated type. Raises `TypeError` if it is of another kind."""
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        for part in sorted(parts, key=lambda part: part is not Path):
            with suppress(TypeError):
                return _converted(value, part)
    elif kind is Path:
        return os.path.expanduser(value)  # noqa: PTH111, as a preset's name must stay text
    elif kind in (float, int):
        if isinstance(value, Real) and (kind is float or value % 1 == 0):
            return kind(value)
    elif kind is Mapping:
        if hasattr(value, "items"):  # as a pandas Series has
            return {_converted(k, parts[0]): _converted(v, parts[1]) for k, v in value.items()}
    elif kind in (Sequence, tuple):
        flat = not isinstance(value, str | Mapping) and getattr(value, "ndim", 1) == 1
        if flat and isinstance(value, Iterable) and (kind is Sequence or len([*value]) == 2):
            return tuple(_converted(item, parts[0]) for item in value)
    elif kind in (Any, bool) or isinstance(value, str if kind is Literal else kind):
        return value
    raise TypeError


def _in_words(hint: Any) -> str:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        words = dict.fromkeys(_in_words(part) for part in parts if part is not NoneType)
        return (", or " if len(words) > 2 else " or ").join(words)
    if kind is Literal:
        return " or ".join(map(repr, parts))
    if kind is Mapping:
        return f"a mapping {{name: {_in_words(parts[1])}}}"
    if kind is tuple:
        return "(low, high)"
    if kind is Sequence:
        return f"a list [{_in_words(parts[0])}]"
    return _WORDS.get(kind) or f"a {kind.__name__}"


def _argument(name: str, value: Any, hint: Any) -> Any:
    try:
        return _converted(value, hint)
    except TypeError:
        plain = type(value).__module__ == "builtins"
        shown = reprlib.repr(value) if plain else f"a {type(value).__name__}"
        raise InputError(f"`{name}` must be {_in_words(hint)}, not {shown}.") from None


def checked(
    function: Callable[Given, Result], names: Callable[[], dict[str, Any]] = dict
) -> Callable[Given, Result]:
    """The function, raising `InputError` for an argument of the wrong kind.

    NumPy's and pandas' numbers, lists and mappings become plain ones, and `~` in a path expands.
    `names` gives what the annotations name and the function's module has not imported.
    """

    @functools.wraps(function)
    def call(*args: Given.args, **kwargs: Given.kwargs) -> Result:
        hints = get_type_hints(function, localns=names())
        bound = inspect.signature(function).bind(*args, **kwargs)
        for name, value in bound.arguments.items():
            kind, hint = bound.signature.parameters[name].kind, hints.get(name, Any)
            if kind is inspect.Parameter.VAR_POSITIONAL:
                bound.arguments[name] = tuple(_argument(name, each, hint) for each in value)
            elif kind is not inspect.Parameter.VAR_KEYWORD:
                bound.arguments[name] = _argument(name, value, hint)
            elif hint is not Any:  # an unpacked TypedDict
                known = get_type_hints(get_args(hint)[0], localns=names())
                for key, each in value.items():
                    if key not in known:
                        options = [n for n in hints if n not in (name, "return")]
                        raise unknown("option", key, [*options, *known])
                    value[key] = _argument(key, each, known[key] | None)
        return function(*bound.args, **bound.kwargs)

    return call
