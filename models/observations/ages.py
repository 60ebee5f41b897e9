"""Age groups: which ages a label covers, and whether groups can be added."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from math import inf
from typing import NamedTuple

from seirlab.models.support.errors import QuestionError
from seirlab.models.support.text import _

_OLDEST = 130
_UNITS = {  # how many of each make a year
    r"y|yrs?|years?|yo|j|jahren?|ans?|anos?|anni|jaar|ar|周?岁|歲|歳|才": 1,
    r"m|mos?|mths?|months?|monate?|mois|mes|meses|mesi|[个か]?月龄?": 12,
    r"wks?|weeks?|wochen?|semaines?|semanas?|周": 52,
    r"days?|tage?|jours?|dias?|天": 365,
}
_UNIT = rf"(?: ?({'|'.join(_UNITS)})(?![a-z]))?"
_AGE = rf"(\d{{1,3}}){_UNIT}"
_UNDER = r"<|under|below|less than|younger than|lt|unter|moins de|menor(?:es)? de"
_OVER = r">|over|above|older than|gt|uber|plus de|mayor(?:es)? de|mas de"
_ONWARD = r"\+|plus|(?:and|or|&|und|et|ou|y|e|o) [a-z]+|[及或]?以上"
_DOWNWARD = r"(?:and|or|&) (?:under|younger|below|less)|et moins|und junger|[及或]?以下"
_FORMS = {
    name: re.compile(rf"(\D*?){pattern}(\D*)")
    for name, pattern in {
        "between": rf"{_AGE} ?(?:[-–—~〜至到 ]|to|bis|a) ?(?:{_UNDER}|[ay])? ?{_AGE}",
        "to": rf"(?:<=|≤|\ble|up to|\bbis) ?{_AGE}",
        "down": rf"{_AGE} ?(?:{_DOWNWARD})",
        "under": rf"(?:{_UNDER}) ?{_AGE}",
        "short of": rf"{_AGE}未[満满]",
        "from": rf"(?:>=|≥|\bge|\bab) ?{_AGE}",
        "up": rf"{_AGE} ?(?:{_ONWARD})",
        "over": rf"(?:{_OVER}) ?{_AGE}",
        "decade": r"([1-9]0)()(?:s\b|代|歳代)",
        "just": _AGE,
    }.items()
}
_IDLE = re.compile(rf"\b(?:aged?s?|group|old|of|de|a|{'|'.join(_UNITS)})\b|[\W_]")
_NAMED = {  # the ages that such a group is sure to have
    r"\b(?:infant|bab[yi]|newborn|neonat|saugling)|婴": (0, 1),
    r"\b(?:pa?ediatr|child|kid|kind|minor|enfant|nino)|儿童|小児|未成年": (0, 15),
    r"\b(?:elder|senior|older)|老年|高齢": (65, inf),
    r"\b(?:adult|erwachsen)|成年?人": (20, inf),
}
_UNKNOWN = re.compile(
    r"^\W*(?:n\W?[adrsk]\W*|nan|null|none|x|u|k\.? ?a\.?|-\d+|99+)?$"
    r"|\b(?:un[kbsrd]|missing|other|not |no |non |nicht|ohne|keine|pending|under inv|blank|inconn"
    r"|desconoc|sin |sem |ignor|sconosc|onbekend|okand|ukjent|ukendt)"
    r"|[未不][知详詳明]|其他|調査中|非公表"
)


class Span(NamedTuple):
    """In years. "0-5" ends at 5 if "5-10" follows, and at 6 if "6-10" does."""

    start: float
    soonest_end: float
    end: float
    is_band: bool = False  # written as a range of ages, and hardly anything else

    def overlaps(self, other: "Span") -> bool:
        first, second = sorted((self, other))
        is_one_age = not second.is_band and second.end - second.start <= 1
        return second.start < (first.end if is_one_age else first.soonest_end)


def _bare(label: str) -> str:
    letters = unicodedata.normalize("NFKD", label[:100].casefold().replace("_", " "))
    return " ".join(re.sub("[\u0300-\u036f]", "", letters).split())


def _per_year(unit: str | None) -> int:
    return next((size for words, size in _UNITS.items() if re.fullmatch(words, unit or "")), 1)


@lru_cache(maxsize=4096)
def span_of(label: str) -> Span | None:
    """The ages that a label gives in numbers."""
    text = _bare(label)
    matches = ((form, found) for form in _FORMS if (found := _FORMS[form].fullmatch(text)))
    form, found = next(matches, ("", None))
    if found is None:
        return None
    before, *ages, after = found.groups()
    number, size = int(ages[-2]), _per_year(ages[-1] or ages[1])
    age, then = number / size, (number + 1) / size
    first = int(ages[0]) / _per_year(ages[1] or ages[-1])
    start, soonest_end, end = {
        "between": (first, age if age > first else then, age if re.search(_UNDER, text) else then),
        **dict.fromkeys(("to", "down"), (0, age, then)),
        **dict.fromkeys(("under", "short of"), (0, age, age)),
        **dict.fromkeys(("from", "up", "over"), (age, inf, inf)),
        "decade": (age, age + 10, age + 10),
        "just": (age, then, then),
    }[form]
    before, after = _IDLE.sub("", before), _IDLE.sub("", after)
    if first > min(age, _OLDEST) or (form == "just" and (before or after)):
        return None
    return Span(start, soonest_end, end, form != "just" and len(before) <= 6 and not after)


def is_band(label: str) -> bool:
    span = span_of(label)
    return span is not None and span.is_band


def _named(label: str) -> Span | None:
    ages = next((ages for words, ages in _NAMED.items() if re.search(words, _bare(label))), None)
    return Span(ages[0], ages[1], ages[1]) if ages else None


def leaves_out(label: str, others: Iterable[str]) -> bool:
    """Whether a band or a named group lacks the ages of one of the others."""
    own = span_of(label) or _named(label)
    if own is None or label.isdecimal():  # a bare number may be a code
        return False
    spans = filter(None, (span_of(other) or _named(other) for other in others))
    return any(span.start < own.start or span.start >= own.end for span in spans)


def check_bands(column: str, labels: Iterable[str]) -> None:
    """Refuses groups that overlap or may do so, since their sum would count people twice."""
    labels = list(labels)
    known = [label for label in labels if not _UNKNOWN.search(_bare(label)) or is_band(label)]
    spans = {label: span for label in known if (span := span_of(label))}
    if all(label.isdecimal() for label in spans):
        return
    ordered = sorted(spans, key=spans.__getitem__)
    choices = {label: label for label in (*ordered, *labels) if label}
    for first, second in combinations(ordered, 2):
        if spans[first].overlaps(spans[second]):
            text = _("The groups {first} and {second} in '{column}' overlap. Choose which to add.")
            text = text.format(first=first, second=second, column=column)
            raise QuestionError(text, "where", choices, column=column)
    for name in (label for label in known if label not in spans):
        own = _named(name)
        for band in filter(is_band, ordered):
            if own is None or own.overlaps(spans[band]):
                text = _("In '{column}', {first} may overlap with {second}. Choose which to add.")
                text = text.format(first=name, second=band, column=column)
                raise QuestionError(text, "where", choices, column=column)
