"""Matches headers against the vocabulary."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

_VOCABULARY = tomllib.loads((Path(__file__).parent / "vocabulary.toml").read_text(encoding="utf-8"))
MISSING = frozenset(_VOCABULARY["cells"]["missing"])
_BOUNDARY = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)"
    # Words that exports glue on, as in "ICUadmissions" and "countryname".
    r"|(?<=[A-Za-z]{3})(?=(?i:admissions|inpatients|cases|deaths|name\b(?<!suriname)))"
    r"|(?<=tion|ence|vity)(?=rate)"
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case without accents, as words between single spaces."""
    spaced = _BOUNDARY.sub(" ", unicodedata.normalize("NFKC", text[:1000]))
    letters = unicodedata.normalize("NFD", spaced.casefold().replace("ø", "o"))
    bare = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
    return " ".join(re.findall(r"[^\W_]+|[%‰]", unicodedata.normalize("NFC", bare)))


def _pattern(entries: list[str]) -> re.Pattern[str]:
    def one(entry: str) -> str:
        stem = re.escape(entry.strip("*"))
        if not entry.isascii():
            return stem
        start = r"(?<![a-z0-9])" + r"[a-z0-9]*" * entry.startswith("*")
        return start + stem + (r"[a-z0-9]*" if entry.endswith("*") else r"(?![a-z0-9])")

    return re.compile("|".join(map(one, sorted(entries, key=len, reverse=True))))


@cache
def _words(topic: str) -> re.Pattern[str]:
    return _pattern(_VOCABULARY["words"].get(topic) or _VOCABULARY["series"][topic])


def mentions(text: str, topic: str) -> bool:
    """Whether the text contains one of the vocabulary's words for this topic."""
    return bool(_words(topic).search(plain(text)))


def is_just(text: str, topic: str) -> bool:
    """Whether the text has a word for this topic and nothing else but filler words."""
    return (
        mentions(text, topic)
        and not _words("filler").sub("", _words(topic).sub("", plain(text))).strip()
    )


def denies(text: str, topic: str) -> bool:
    """Whether a word for this topic is negated, as "complete" is in "not yet complete"."""
    negated = rf"(?:{_words('not').pattern}) (?:\w+ )?(?:{_words(topic).pattern})"
    return bool(re.search(negated, plain(text)))


def without(text: str, topic: str) -> set[str]:
    """The words of the text that are not of this topic."""
    return set(_words(topic).sub(" ", plain(text)).split())


def found_in(text: str, topic: str) -> set[str]:
    """The words of the text that are of this topic."""
    return set(_words(topic).findall(plain(text)))


@cache
def _months() -> list[re.Pattern[str]]:
    return [_pattern(names) for names in _VOCABULARY["cells"]["months"]]


def month_number(word: str) -> int | None:
    """The month, 1 to 12, that a word names in any language of the vocabulary."""
    return next((n for n, names in enumerate(_months(), 1) if names.fullmatch(word)), None)


@dataclass(frozen=True)
class Meaning:
    """What a column's header says that it counts."""

    series: str
    kind: str  # new, cumulative, total (which may be either), or nothing
    rest: str  # what the vocabulary does not explain, as it was written


def _unexplained(header: str, series: str) -> str:
    settings = ("hospitalized", "icu") if series == "deaths" else ()  # those are only some deaths
    named = [name for name in _VOCABULARY["series"] if name not in settings]
    topics = (*named, "new", "cumulative", "total", "filler")

    def left(text: str) -> str:
        for topic in topics:
            text = _words(topic).sub(" ", text)
        return text.strip()

    if not (rest := left(plain(header))):
        return ""
    pieces = re.split(r"[\s_:()\[\]]+", header)
    kept = [bool(set(left(plain(piece)).split()) & set(rest.split())) for piece in pieces]
    pieces = [  # the 19 of "0_19" is an age, and not that of COVID-19
        piece
        for at, piece in enumerate(pieces)
        if kept[at] or (piece == "19" and at and pieces[at - 1].isdecimal())
    ]
    return " ".join(pieces) if any(piece != header for piece in pieces) else rest


def meaning(header: str) -> Meaning | None:
    """The series that a header names, if any."""
    if exact := _VOCABULARY["exact"].get(plain(header).replace(" ", "")):
        return Meaning(exact[0], exact[1], "")
    series = next((name for name in _VOCABULARY["series"] if mentions(header, name)), None)
    if series is None or mentions(header, "not_counts") or mentions(header, "level"):
        return None
    kind = kind_in(header)
    if series == "icu" and mentions(header, "admissions"):
        return None
    if series == "imported" and mentions(header, "local"):  # "not imported"
        return Meaning("confirmed", kind, header)
    if kind in ("new", "cumulative") and series in ("hospitalized", "icu", "active", "suspected"):
        # These are counts on the day. Only for hospitals do we have a series of arrivals too.
        if series != "hospitalized":
            return None
        series = "admissions"
    return Meaning(series, kind, _unexplained(header, series))


def is_label(header: str) -> bool:
    """Whether a header that names no series is of a time, a place, a person or a rate."""
    topics = ("not_counts", "date", "year", "month", "population", "person", "region", "code")
    if mentions(header, "week") and not found_in(header, "week") <= found_in(header, "new"):
        return not kind_in(header) and not mentions(header, "diseases")
    return any(mentions(header, topic) for topic in topics)


def kind_in(header: str) -> str:
    """Whether a header says "cumulative", "new" or "total"; empty if it says none of them."""
    return next((kind for kind in ("cumulative", "new", "total") if mentions(header, kind)), "")
