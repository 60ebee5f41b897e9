"""gettext for every user-facing string, in the language of the current request."""

import gettext
from contextvars import ContextVar

_ENGLISH = gettext.NullTranslations()
translations: ContextVar[gettext.NullTranslations] = ContextVar("translations", default=_ENGLISH)


def _(message: str) -> str:
    # gettext answers the empty string with the catalogue's header.
    return translations.get().gettext(message) if message else message


def N_(message: str) -> str:  # noqa: N802 (gettext's conventional name)
    """Mark a string for extraction; `_` translates it where it is shown."""
    return message
