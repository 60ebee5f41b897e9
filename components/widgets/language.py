"""The language switch, and the words that libraries draw by themselves."""

from typing import Any

from dash import html

from seirlab.models.support.text import LANGUAGES, _, language, pgettext

COOKIE = "seirlab-language"


def language_switch() -> list[html.Button]:
    """A button for each other language, named in that language. See `assets/language.js`."""
    shared = {"data-cookie": COOKIE, "data-waiting": _("Switches when the work in hand is done")}
    buttons = []
    for code, (tag, name) in LANGUAGES.items():
        if code != language.get():
            props: dict[str, Any] = {"data-language": code, **shared}
            buttons.append(html.Button(name, lang=tag, className="language-switch", **props))
    return buttons


def grid_words() -> dict[str, str]:
    """For the Data page's table, by AG Grid's own keys."""
    return {
        "loadingOoo": _("Loading…"),
        "noRowsToShow": _("No rows"),
        "ariaInputEditor": _("Count"),
    }


def calendar_words() -> dict[str, Any]:
    """For a date picker. The names of months and weekdays are the browser's."""
    return {
        "valueFormat": pgettext("Day.js format", "D MMM YYYY"),
        "monthLabelFormat": pgettext("Day.js format", "MMMM YYYY"),
        "ariaLabels": {
            "previousMonth": _("Previous month"),
            "nextMonth": _("Next month"),
            "previousYear": _("Previous year"),
            "nextYear": _("Next year"),
            "previousDecade": _("Previous decade"),
            "nextDecade": _("Next decade"),
        },
    }
