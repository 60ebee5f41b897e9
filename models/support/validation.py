"""pydantic's validation errors in the reader's language. The English is pydantic's own."""

from pydantic_core import ErrorDetails

from seirlab.models.support.text import ENGLISH, N_, _, language

_NUMBER, _WHOLE = N_("Input should be a valid number"), N_("Input should be a valid integer")
_DATE = N_("Input should be a valid date")
_MESSAGES = {
    "missing": N_("Field required"),
    "extra_forbidden": N_("Extra inputs are not permitted"),
    "greater_than": N_("Input should be greater than {gt}"),
    "greater_than_equal": N_("Input should be greater than or equal to {ge}"),
    "less_than": N_("Input should be less than {lt}"),
    "less_than_equal": N_("Input should be less than or equal to {le}"),
    "finite_number": N_("Input should be a finite number"),
    "literal_error": N_("Input should be {expected}"),
    "union_tag_invalid": N_("Input should be one of {expected_tags}"),
    "too_long": N_("Input should have at most {max_length} items"),
    "too_short": N_("Input should have at least {min_length} items"),
    "string_too_long": N_("String should have at most {max_length} characters"),
    "string_too_short": N_("String should have at least {min_length} characters"),
    "string_pattern_mismatch": N_("String should match pattern '{pattern}'"),
    "string_type": N_("Input should be a valid string"),
    **dict.fromkeys(("float_type", "float_parsing"), _NUMBER),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), _WHOLE),
    **dict.fromkeys(("date_type", "date_parsing", "date_from_datetime_parsing"), _DATE),
}


def in_words(problem: ErrorDetails) -> str:
    """The message of one validation error, in the current language."""
    if language.get() == ENGLISH or problem["type"] == "value_error":  # ours, and translated
        return problem["msg"].removeprefix("Value error, ")
    details = dict(problem.get("ctx", {}))
    if "expected" in details:
        details["expected"] = str(details["expected"]).replace("' or '", "', '")
    return _(_MESSAGES.get(problem["type"], N_("Input has the wrong form"))).format(**details)
