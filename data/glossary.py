"""The glossary's terms, from `glossary.toml`, and which titles on screen link to each."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path

from seirlab.models.support.text import _, language
from seirlab.models.support.value import Value

_SOURCE = Path(__file__).with_suffix(".toml")


class Term(Value):
    """Its text is in English, and is translated where it is shown."""

    name: str
    meaning: str
    charts: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()  # messages, which may hold {date} or {curve}
    see: tuple[str, ...] = ()  # anchors


class Topic(Value):
    title: str
    terms: Mapping[str, Term]  # by anchor


@cache
def topics() -> tuple[Topic, ...]:
    """In the order in which they are shown."""
    return tuple(map(Topic.parse, tomllib.loads(_SOURCE.read_text(encoding="utf-8"))["topics"]))


@cache
def terms() -> dict[str, Term]:
    """Every term, by its anchor."""
    return {anchor: term for topic in topics() for anchor, term in topic.terms.items()}


def _pattern(title: str) -> str:
    return re.escape(title).replace(r"\{date\}", r"\d.*").replace(r"\{curve\}", ".+")


@cache
def _patterns(_language: str) -> dict[str, re.Pattern[str]]:
    return {
        anchor: re.compile("|".join(_pattern(_(title)) for title in term.titles))
        for anchor, term in terms().items()
        if term.titles
    }


@lru_cache(maxsize=2048)
def _anchor(title: str, code: str) -> str:
    return next((anchor for anchor, own in _patterns(code).items() if own.fullmatch(title)), "")


def anchor_for(title: str) -> str:
    """The anchor of the term that explains a whole title in the current language, or nothing."""
    return _anchor(title, language.get())


def anchors_for_chart(name: str) -> list[str]:
    """Those of the terms that explain the pane of this name."""
    kind = name.partition("-")[0]
    return [anchor for anchor, term in terms().items() if kind in term.charts]
