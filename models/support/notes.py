"""How much a message about counts matters, so that a list can show its gravest first.

A plain string lies between `Doubt` and `Remark`: something is missing, or is known only roughly.
"""

from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator


class _Graded(str):
    __slots__ = ()

    def format(self, *args: object, **kwargs: object) -> Self:
        return type(self)(super().format(*args, **kwargs))


class Doubt(_Graded):
    """Says that a series may have been misread, or that a figure may be wrong or mislead."""

    __slots__ = ()


class Remark(_Graded):
    """Says how something was handled, and casts no doubt on the figures."""

    __slots__ = ()


_KINDS: dict[str, type[str]] = {"doubt": Doubt, "remark": Remark}


def gravest_first(messages: Iterable[str]) -> list[str]:
    """Each message once. Those that are equally grave keep their order."""
    once = filter(None, dict.fromkeys(messages))
    return sorted(once, key=lambda text: isinstance(text, Remark) - isinstance(text, Doubt))


def as_grave_as(message: str, text: str) -> str:
    """`text`, which is `message` in other words or under a title."""
    return type(message)(text)


def _packed(message: str) -> Any:
    return next(
        ([name, message] for name, kind in _KINDS.items() if type(message) is kind), message
    )


def _unpacked(given: Any, check: ValidatorFunctionWrapHandler) -> str:
    match _packed(given):
        case [str(name), text] if name in _KINDS:
            return _KINDS[name](check(text))
    return str(check(given))


# A field that keeps its gravity on the way to the browser and back.
Message = Annotated[str, WrapValidator(_unpacked), PlainSerializer(_packed, when_used="json")]
