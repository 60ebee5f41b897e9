"""Links to the glossary. Give these only the product's own titles, and never a user's text."""

from collections.abc import Sequence
from typing import Any

from seirlab.data.glossary import anchor_for, terms
from seirlab.models.support.text import _, titled


def _link(anchor: str, words: str, **props: Any) -> dict[str, Any]:
    about = titled(_("Glossary"), _(terms()[anchor].name))
    own = {"href": f"./glossary#{anchor}", "title": about, "className": "term", "children": words}
    return {"type": "A", "props": own | props}


def linked(title: Any) -> Any:
    """For use inside `Static`: a link if the glossary explains the title, or else the title."""
    anchor = isinstance(title, str) and anchor_for(title)
    return _link(anchor, title) if anchor else title


def link_beside(title: str) -> Any:
    """A question mark, for a title that is a button already. Nothing if there is no such term."""
    if not (anchor := anchor_for(title)):
        return None
    spoken = {"aria-label": titled(_("Glossary"), title)}
    return _link(anchor, "?", className="term-mark", **spoken)


def term_list(anchors: Sequence[str]) -> Any:
    """Small links to terms that a chart or a table rests on, and that no title names."""
    links = [_link(anchor, _(terms()[anchor].name)) for anchor in anchors]
    props = {"className": "term-list", "children": [titled(_("Glossary"), ""), *links]}
    return {"type": "Span", "props": props} if links else None
