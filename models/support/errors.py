"""Errors whose message is meant for the user."""

import difflib
from collections.abc import Iterable, Mapping

from pydantic import ValidationError

from seirlab.models.support.text import _, commas, sentences
from seirlab.models.support.validation import in_words


class SeirError(ValueError):
    """An error whose message is shown to the user as it is, without a traceback."""


class InputError(SeirError):
    """A value, name or file that cannot be used."""


class QuestionError(InputError):
    """Counts can be read or selected in more than one way. `option` is the one that settles it.

    `series` or `column` says which entry of that option is meant. No `choices` means free text.
    """

    def __init__(
        self,
        message: str,
        option: str,
        choices: Mapping[str, str] | None = None,
        series: str = "",
        column: str = "",
    ) -> None:
        super().__init__(message)
        self.option, self.choices = option, dict(choices or {})
        self.series, self.column = series, column


class SolveError(SeirError):
    """The equations could not be solved for these values."""


Place = tuple[str, ...]  # such as ("flows", "recovery", "rate")


class ModelError(InputError):
    """A fault in a model: the field that it is in, and which characters of that field."""

    def __init__(self, reason: str, place: Place = (), span: tuple[int, int] | None = None) -> None:
        self.reason, self.place, self.span = reason, place, span
        where = [".".join(place)] if place else []
        where += [_("character {n}").format(n=span[0] + 1)] if span else []
        super().__init__(f"{', '.join(where)}: {reason}" if where else reason)


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a name that does not exist, with the nearest match and the choices."""
    choices = list(known)
    message = _("Unknown {kind} '{name}'.").format(kind=kind, name=name)
    if close := difflib.get_close_matches(name, choices, n=1):
        message += " " + _("Did you mean '{name}'?").format(name=close[0])
    return InputError(message + " " + _("Choose from: {names}.").format(names=commas(choices)))


def from_validation(error: ValidationError) -> InputError:
    """The first few of pydantic's errors, as one plain message."""
    problems = []
    for problem in error.errors()[:3]:
        # A part with brackets is pydantic's name for one of a field's types.
        place = ".".join(str(part) for part in problem["loc"] if "[" not in str(part))
        problems.append(in_words(problem, place))
    return InputError(sentences(dict.fromkeys(problems)))
