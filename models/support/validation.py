"""pydantic's validation errors as plain sentences, in the reader's language."""

import datetime as dt

from pydantic_core import ErrorDetails

from seirlab.models.support.text import N_, _, titled

_LONGEST_SHOWN = 40  # characters of a faulty value
_DATES = ("date_type", "date_parsing", "date_from_datetime_parsing", "date_from_datetime_inexact")
_LISTS = ("list_type", "tuple_type", "set_type", "frozen_set_type")
_TABLES = ("dict_type", "mapping_type", "model_type", "model_attributes_type", "dataclass_type")
# What a value must be, by the type of the error.
_WANTED = {
    "greater_than": N_("above {gt}"),
    "greater_than_equal": N_("at least {ge}"),
    "less_than": N_("below {lt}"),
    "less_than_equal": N_("at most {le}"),
    "finite_number": N_("a finite number"),
    "literal_error": N_("one of these ({expected})"),
    "union_tag_invalid": N_("one of these ({expected_tags})"),
    "string_too_long": N_("at most {max_length} characters long"),
    "string_pattern_mismatch": N_("text that matches the pattern {pattern}"),
    "path_not_file": N_("the path of a file that exists"),
    "ip_any_network": N_("an IP address or network"),
    **dict.fromkeys(("string_type", "string_unicode"), N_("plain text")),
    **dict.fromkeys(("bool_type", "bool_parsing"), N_("either true or false")),
    **dict.fromkeys(("float_type", "float_parsing"), N_("a number")),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), N_("a whole number")),
    **dict.fromkeys(_DATES, N_("a date such as 2025-03-31")),
    **dict.fromkeys(_LISTS, N_("a list")),
    **dict.fromkeys(_TABLES, N_("a set of names with their values")),
}
_DATE_LIMITS = {"ge": N_("{ge} or later"), "le": N_("{le} or earlier")}
_SENTENCES = {
    "missing": N_("{name} is missing."),
    "extra_forbidden": N_("{name} is not expected here. Check its spelling, or remove it."),
    "too_long": N_("{name} has too many entries. The most is {max_length}."),
    "too_short": N_("{name} has too few entries. The fewest is {min_length}."),
    "string_too_short": N_("{name} has too few characters. The fewest is {min_length}."),
    "json_invalid": N_("{name} is incomplete or damaged, and cannot be read."),
}


def _shown(value: object) -> str:
    """A single value, cut short. `repr` escapes what could not be printed."""
    if not isinstance(value, str | int | float | dt.date):
        return ""
    text = repr(value) if isinstance(value, str) else str(value).removesuffix(".0")
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def in_words(problem: ErrorDetails, name: str = "", secret: bool = False) -> str:
    """What is wrong with the value called `name`. A `secret` value is not repeated."""
    kind, details = problem["type"], dict(problem.get("ctx", {}))
    if kind == "value_error":  # ours, and translated
        message = problem["msg"].removeprefix("Value error, ")
        return titled(name, message) if name else message
    name = name or _("This value")
    if kind not in _WANTED:
        return _(_SENTENCES.get(kind, N_("{name} has the wrong form."))).format(
            name=name, **details
        )
    wanted = _WANTED[kind]
    for key, detail in details.items():
        if key in _DATE_LIMITS and isinstance(detail, dt.date | str):
            wanted = _DATE_LIMITS[key]
        details[key] = str(detail).replace("' or '", "', '").removesuffix(".0")
    given = "" if secret or kind == "union_tag_invalid" else _shown(problem["input"])
    text = _("{name} must be {wanted}, not {given}.") if given else _("{name} must be {wanted}.")
    return text.format(name=name, wanted=_(wanted).format(**details), given=given)
