"""gettext for every user-facing string, in the language of the current request."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

ENGLISH = "en"
# By the code that names a catalogue: the tag for `<html lang>`, and the language's own name.
LANGUAGES = {ENGLISH: ("en", "English"), "zh": ("zh-Hans", "中文")}
CATALOGUES = Path(__file__).parent / "locales"

language: ContextVar[str] = ContextVar("language", default=ENGLISH)
Rendered = TypeVar("Rendered")


@cache
def catalogue(code: str) -> Mapping[tuple[str, str], str]:
    """Translations by context and message. The .po file is read when it is first needed."""
    if code == ENGLISH:
        return {}
    from babel.messages.pofile import read_po

    with (CATALOGUES / f"{code}.po").open("rb") as file:
        done = (each for each in read_po(file) if each.id and each.string and not each.fuzzy)
        return {(each.context or "", str(each.id)): str(each.string) for each in done}


def _(message: str) -> str:
    return catalogue(language.get()).get(("", message), message)


def pgettext(context: str, message: str) -> str:
    """Translate a message whose English has several meanings, told apart by `context`."""
    return catalogue(language.get()).get((context, message), message)


def N_(message: str) -> str:  # noqa: N802 (gettext's conventional name)
    """Mark a string for extraction; `_` translates it where it is shown."""
    return message


@contextmanager
def using_language(code: str) -> Iterator[None]:
    """Translate into this language for a while, or leave English if there is no such language."""
    before = language.set(code if code in LANGUAGES else ENGLISH)
    try:
        yield
    finally:
        language.reset(before)


def in_each_language(render: Callable[[], Rendered]) -> dict[str, Rendered]:
    """Call `render` in each language, for text that is stored and may be read in another."""
    rendered = {}
    for code in LANGUAGES:
        with using_language(code):
            rendered[code] = render()
    return rendered


def language_tag() -> str:
    """The current language's tag for `<html lang>`."""
    return LANGUAGES[language.get()][0]


def commas(items: Iterable[str]) -> str:
    """Join a list with the current language's comma."""
    return pgettext("between the items of a list", ", ").join(items)


def semicolons(items: Iterable[str]) -> str:
    """Join clauses with the current language's semicolon."""
    return pgettext("between clauses", "; ").join(items)


def with_reason(finding: str, reason: str) -> str:
    """A message whose second paragraph gives the detail, which the dashboard puts behind "Why?"."""
    return f"{finding}\n\n{reason}" if reason else finding


def finding_and_reason(message: str) -> tuple[str, str]:
    """The two parts of `with_reason`. Most messages have no reason."""
    finding, _break, reason = message.partition("\n\n")
    return finding, reason


def in_one_paragraph(message: str) -> str:
    """A message with its reason run on, for a terminal, a report or a cell."""
    return _run_on(message.split("\n\n"))


def sentences(items: Iterable[str]) -> str:
    """Join messages. All their findings come first, so that none is folded away with a reason."""
    parts = [finding_and_reason(item) for item in items if item]
    return with_reason(_run_on(part[0] for part in parts), _run_on(part[1] for part in parts))


def _run_on(items: Iterable[str]) -> str:
    """Join the non-empty sentences with spaces, except after Chinese punctuation."""
    text = ""
    for item in filter(None, items):
        text += item if not text or text.endswith(("。", "？", "！")) else f" {item}"
    return text


def titled(title: str, text: str) -> str:
    """Join a title and its text with the current language's colon."""
    return _("{title}: {text}").format(title=title, text=text)


def listed(items: Iterable[Any], most: int = 6) -> str:
    """Join the first few items for a message, with their number if some are left out."""
    names = [str(item) for item in items]
    more = f", … ({len(names):,})" if len(names) > most else ""
    comma = "; " if any(", " in name for name in names[:most]) else ", "
    return comma.join(name if len(name) <= 60 else f"{name[:60]}…" for name in names[:most]) + more
