"""What headers with a shared prefix differ in: a region, a disease, an age band, or a statistic."""

import re
from collections import Counter
from dataclasses import replace

from seirlab.data.reading.dimensions import role_of
from seirlab.data.reading.numbers import is_blank
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.places import is_country
from seirlab.data.reading.words import Meaning, meaning, mentions, plain, without
from seirlab.models.observations.choosing import matching
from seirlab.models.observations.table import Role


def without_derived(headers: list[str]) -> list[str]:
    """Drops the bounds and moving averages of an estimate that has a column of its own."""
    estimates = [set(plain(name).split()) for name in headers if not mentions(name, "derived")]

    def is_derived(name: str) -> bool:
        words = {word for word in without(name, "derived") if not word.isdecimal()} - {"%"}
        place = is_country(" ".join(words))  # "Lower Austria"
        return mentions(name, "derived") and not place and any(words <= own for own in estimates)

    return [name for name in headers if not is_derived(name)]


def meanings(headers: list[str]) -> dict[str, Meaning]:
    """The headers that name a series. Beside another disease, "COVID" is no mere filler."""
    named = {name: found for name in headers if (found := meaning(name))}
    if not any(mentions(found.rest, "diseases") for found in named.values()):
        return named
    for name, found in named.items():
        if (covid := re.search(r"covid(?:[- _]?19)?", name, re.I)) and not mentions(
            found.rest, "diseases"
        ):
            named[name] = replace(found, rest=f"{covid[0]} {found.rest}".strip())
    return named


def role_of_parts(
    named: dict[str, Meaning], placed: bool, several_places: bool, options: ReadOptions, told: bool
) -> Role | None:
    """What the rest of each header names, with "group" for a region; `None` if nothing shows it.

    `placed` says that a column names the region, and `told` that the user takes them for regions.
    """
    pairs = {(found.series, found.rest) for found in named.values()}
    rests = Counter(rest for _series, rest in pairs if rest)
    if len(rests) < 2:
        return None
    whole = {series for series, rest in pairs if not rest}
    role = role_of(rests)
    if role == "disease":
        return role
    if role != "group":
        return role if all(role_of([rest]) == role or is_blank(rest) for rest in rests) else None
    sizes = Counter(series for series, rest in pairs if rest)
    if several_places or all(size <= 1 + (series in whole) for series, size in sizes.items()):
        return None
    if told or matching(options.region or "", rests):
        return role
    places = sum(is_country(rest) or mentions(rest, "place") for rest in rests)
    if any(mentions(rest, "local") for rest in rests):
        return None
    names = not placed and 2 * sum(map(_is_name, rests)) > len(rests)
    return role if names or 2 * places >= len(rests) else None


def _is_name(text: str) -> bool:
    """Whether it could name a place, unlike "PCR", "vaccinated" or "2023"."""
    dated = re.search(r"(?<!\d)20\d\d|^[\d\W]+$", text)
    described = dated or any(mentions(text, topic) for topic in ("qualifier", "snapshot", "delay"))
    return is_country(text) or not described
