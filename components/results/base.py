"""What Python's results share: warnings, errors, frames and plots."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from seirlab.components.figures.base import Figure
from seirlab.models.support.errors import InputError, QuestionError, SolveError, unknown
from seirlab.models.support.text import in_one_paragraph, listed
from seirlab.workflows.listener import Listener

_TOOLBAR = 20  # pixels more in the right margin


def _remedy(question: QuestionError) -> str:
    if question.option == "columns":
        return f'map={{"{question.series}": "COLUMN"}}'
    if question.option in ("series", "value_column"):
        column = question.column or ("*" if question.option == "series" else "COLUMN")
        return f'map={{"confirmed": "{column}"}} (or admissions, deaths, level…)'
    if question.option == "where":
        label = next(iter(question.choices), "LABEL")
        return f'where={{"{question.column}": "{label}"}} or another label'
    if question.option == "kinds":
        return f'map={{"{question.series}": "{question.column}:new"}}, or :cumulative'
    return (
        f"{question.option}=, one of: {listed(question.choices, 12)}"
        if question.choices
        else f"{question.option}="
    )


@contextmanager
def reporting() -> Iterator[Listener]:
    """Turns a use case's messages into Python's warnings, and its refusals into `InputError`."""
    listener = Listener()
    try:
        yield listener
    except QuestionError as question:
        raise InputError(f"{question} Settle it with {_remedy(question)}.") from None
    except SolveError as error:
        raise InputError(str(error)) from None
    finally:
        for message in dict.fromkeys(listener.messages):
            warnings.warn(in_one_paragraph(message), stacklevel=5)  # at the user's own line


def frame_of(rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    """The first row is the header."""
    head, *body = rows
    frame = pd.DataFrame(body, columns=list(head))
    for name in frame:
        if str(name).endswith("date") or str(name).partition("_")[0] == "day":
            frame[name] = pd.to_datetime(frame[name])
    return frame.infer_objects()


def plot_of(figure: Figure) -> go.Figure:
    """Outside the dashboard a drag zooms, and Plotly's toolbar stands clear of the legend."""
    layout = figure["layout"] | {"template": "none", "dragmode": "zoom"}
    layout["modebar"] = {"orientation": "v", "remove": ["select", "lasso", "sendChartToCloud"]}
    layout["margin"] = layout["margin"] | {
        "r": layout["margin"]["r"] + _TOOLBAR,
        "autoexpand": True,
    }
    return go.Figure(figure["data"], layout)


def one_of(kind: str, wanted: str | None, choices: Collection[str]) -> str:
    if wanted is None and len(choices) > 1:
        raise InputError(f"Name the {kind} to plot: {listed(choices, 12)}.")
    if wanted is not None and wanted not in choices:
        raise unknown(kind, wanted, choices)
    return wanted or next(iter(choices))
