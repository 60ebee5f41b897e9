"""The briefing: one HTML file that holds all it needs, and may ask for nothing else."""

import base64
import hashlib
from importlib import resources
from pathlib import Path

from dash import html
from markupsafe import Markup

from seirlab.components.briefing import evidence, results
from seirlab.components.briefing.assumptions import assumptions_section
from seirlab.components.briefing.finding import finding_section
from seirlab.components.briefing.markup import to_html
from seirlab.components.briefing.subject import ReportContent, version
from seirlab.components.widgets import Node
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, language_tag

_HERE = Path(__file__).parent
_PAGE = Markup("""<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=720">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
{scripts}
</body>
</html>
""")
_SECTIONS = (
    finding_section,
    results.course_section,
    results.capacity_section,
    results.comparison_section,
    results.answer_section,
    assumptions_section,
    evidence.data_section,
    evidence.fit_section,
    evidence.forecast_section,
)


def _policy(scripts: list[str]) -> str:
    """No request of any kind, and no script but these. Plotly styles its charts inline."""
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    allowed = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; "
        "base-uri 'none'; form-action 'none'"
    )


def _body(content: ReportContent) -> Node:
    scenario = content.scenario
    about = _("Briefing of {date}. The scenario runs from {first} to {last}.").format(
        date=fmt.date(content.made_on), first=fmt.date(scenario.start), last=fmt.date(scenario.end)
    )
    made = _("SEIR Lab {version}, model {model}, seed {seed}.").format(
        version=version(), model=scenario.model, seed=scenario.seed
    )
    blocked = _("The charts need JavaScript: open this file in a web browser.")
    return [
        html.Header([html.H1(content.title), html.P(f"{about} {made}", className="notes")]),
        html.Noscript(html.P(blocked, className="findings")),
        html.Main([part(content) for part in _SECTIONS]),
    ]


def briefing(content: ReportContent) -> bytes:
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    scripts = [path.read_text(encoding="utf-8") for path in (plotly, _HERE / "charts.js")]
    style = (_HERE / "page.css").read_text(encoding="utf-8")
    return _PAGE.format(
        language=language_tag(),
        policy=_policy(scripts),
        title=content.title,
        style=Markup(style),  # noqa: S704 (our own file)
        body=to_html(_body(content)),
        scripts=Markup("".join(f"<script>{s}</script>" for s in scripts)),  # noqa: S704 (the same)
    ).encode(errors="replace")
