"""The briefing: one HTML file that holds all it needs, and may ask for nothing else."""

import base64
import hashlib
from importlib import resources
from pathlib import Path

from jinja2 import StrictUndefined, Template

from seirlab.components.figures.compare import colour_of
from seirlab.components.reports.charts import chart_json
from seirlab.models.support.text import _, language_tag
from seirlab.workflows.report.briefing import byline, sections
from seirlab.workflows.report.content import ReportContent

_HERE = Path(__file__).parent


def _policy(scripts: list[str]) -> str:
    """No request of any kind, and no script but these. Plotly styles its charts inline."""
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    allowed = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; "
        "base-uri 'none'; form-action 'none'"
    )


def briefing_html(content: ReportContent) -> bytes:
    """The briefing in UTF-8, with its styles, scripts and charts inside it."""
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    files = (_HERE / "briefing.html", _HERE / "briefing.css", plotly, _HERE / "charts.js")
    template, style, *scripts = (path.read_text(encoding="utf-8") for path in files)
    page = Template(template, autoescape=True, trim_blocks=True, undefined=StrictUndefined).render(
        language=language_tag(),
        policy=_policy(scripts),
        title=content.title,
        byline=byline(content),
        no_script=_("The charts need JavaScript: open this file in a web browser."),
        sections=sections(content),
        style=style,
        scripts=scripts,
        kind_of=lambda block: type(block).__name__,
        colour_of=colour_of,
        chart_json=lambda name: chart_json(name, content),
    )
    return str(page).encode(errors="replace")
