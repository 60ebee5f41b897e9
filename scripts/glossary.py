"""Writes docs/users/glossary.md from data/glossary.toml: python -m scripts.glossary"""

import re
import textwrap
from pathlib import Path

from seirlab.data.glossary import Term, terms, topics

PAGE = Path(__file__).parents[1] / "docs" / "users" / "glossary.md"
HEAD = """<!-- `make glossary` writes this page from data/glossary.toml. -->
# Glossary

The dashboard has the same glossary, in English and Chinese, and needs no internet for it.
Click a title with a dotted line under it, or the question mark in the header. **Back** returns to
your work."""


def _link(term: Term) -> str:
    """To the anchor that GitHub gives to its heading."""
    anchor = re.sub(r"[^\w -]", "", term.name.lower()).replace(" ", "-")
    return f"[{term.name}](#{anchor})"


def markdown() -> str:
    parts = [HEAD]
    for topic in topics():
        parts.append(f"## {topic.title}")
        for term in topic.terms.values():
            parts += [f"### {term.name}", textwrap.fill(term.meaning, 120, break_on_hyphens=False)]
            if term.see:
                parts.append(f"See also: {'; '.join(_link(terms()[each]) for each in term.see)}.")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(markdown(), encoding="utf-8", newline="\n")
