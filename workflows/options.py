"""The view, and the typed options that use cases and tabs read from it."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict

from seirlab.models.support.errors import InputError
from seirlab.models.support.value import Value

# How a scenario is being looked at. Its flat fields are the parameters of Explore's URL, and are
# stored with a saved scenario, so their names never change.
View = Mapping[str, Any]


def _split_at_commas(value: Any) -> Any:
    return [part for part in value.split(",") if part] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_split_at_commas)]


class Options(Value):
    """The fields of a view that one use case or tab reads. It passes over the others."""

    model_config = ConfigDict(extra="ignore")

    @classmethod
    def or_defaults(cls, view: View) -> Self:
        """For a stored view, which must never keep its scenario from opening."""
        with suppress(InputError):
            return cls.parse(view)
        return cls()


def pick(wanted: str, choices: Collection[str], default: str | None = None) -> str:
    """A view outlives the scenario it was made for, so a choice may no longer exist."""
    return wanted if wanted in choices else default or next(iter(choices))
