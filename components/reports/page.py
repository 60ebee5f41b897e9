"""A report as one HTML file that holds all it needs, and may ask for nothing else."""

import base64
import hashlib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined, Template

from seirlab.components.figures.compare import colour_of
from seirlab.components.reports.drawing.svg import svg
from seirlab.components.reports.drawing.traces import legend
from seirlab.components.reports.paper import TONES, Figures, holds_words, printable, sketched
from seirlab.models.support.text import _, in_one_paragraph, language_tag
from seirlab.workflows.content import Document

_HERE = Path(__file__).parent


@cache
def _template() -> Template:
    jinja = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    jinja.filters["in_full"] = in_one_paragraph
    return jinja.from_string((_HERE / "page.html").read_text(encoding="utf-8"))


def _policy(scripts: Sequence[str]) -> str:
    """No request of any kind, and no script but these."""
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    allowed = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
    rest = "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
    return "default-src 'none'; " + f"script-src {allowed}; " * bool(scripts) + rest


def _css_text(text: str) -> str:
    """For use between quotes in a style sheet."""
    return "".join(f"\\{ord(letter):x} " for letter in text)


def to_html(
    document: Document,
    figures: Figures,
    scripts: Sequence[str] = (),
    for_scripts: Callable[[Any], str] | None = None,
) -> str:
    """Charts are SVG, unless there are `scripts` to draw what `for_scripts` makes of them."""
    style = (_HERE / "page.css").read_text(encoding="utf-8")
    style += "".join(f".tone-{tone} {{ color: {ink}; }}\n" for tone, ink in TONES.items())
    style += f'@page {{ @top-center {{ content: "{_css_text(document.notice)}"; }} }}'
    page = _template().render(
        document=document,
        language=language_tag(),
        policy=_policy(scripts),
        style=style,
        no_script=_("The charts need JavaScript: open this file in a web browser."),
        kind_of=lambda block: type(block).__name__,
        colour_of=colour_of,
        holds_words=holds_words,
        figure_of=cache(figures),
        legend=legend,
        sketched=sketched,
        svg=svg,
        for_scripts=for_scripts,
    )
    page = "\n".join(map(printable, page.split("\n")))
    tags = "".join(f"<script>{script}</script>" for script in scripts)
    return f"{page}\n{tags}</body>\n</html>\n"
