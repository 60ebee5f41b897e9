"""The Glossary page. `assets/terms.js` brings the term that the address names into view."""

import uuid

from dash import html

from seirlab.components.widgets.elements import Node, attributes, button, local
from seirlab.data.glossary import Term, Topic, terms, topics
from seirlab.models.support.text import _


def _chip(anchor: str) -> html.A:
    return html.A(_(terms()[anchor].name), href=f"./glossary#{anchor}", className="chip")


def _entry(anchor: str, term: Term) -> html.Div:
    related = html.Dd([html.Span(_("See also")), *map(_chip, term.see)], className="chips")
    parts = [html.Dt(_(term.name)), html.Dd(_(term.meaning)), related if term.see else None]
    return html.Div(parts, id=f"term-{anchor}", tabIndex=-1)


def _topic(topic: Topic) -> html.Section:
    entries = [_entry(*each) for each in topic.terms.items()]
    return html.Section([html.H3(_(topic.title)), html.Dl(entries)])


def glossary_page() -> Node:
    """A list of the terms, and then each with its meaning."""
    back = button(_("← Back"), **attributes(data_back=""))
    index = [
        html.P([html.B(_(topic.title)), *map(_chip, topic.terms)], className="chips")
        for topic in topics()
    ]
    parts = [
        html.Div([html.H2(_("Glossary")), back], className="glossary-bar"),
        html.Div(index, className="glossary-index"),
        *map(_topic, topics()),
    ]
    return local("Glossary", children=parts, key=uuid.uuid4().hex)  # so each visit scrolls anew
