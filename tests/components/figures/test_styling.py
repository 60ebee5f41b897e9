import copy
import datetime as dt

import plotly.graph_objects as go

from seirlab.components.figures import base
from seirlab.components.figures.styling import Display, styled


def test_styling_changes_neither_numbers_nor_text_that_looks_like_a_colour():
    trace = {"name": "#fff", "x": ["#abc"], "y": [1.5], "line": {"color": "#1f2933", "width": 2}}
    (dark,) = styled({"data": [trace], "layout": {}}, Display(dark=True))["data"]
    assert dark | {"line": trace["line"]} == trace
    assert min(bytes.fromhex(dark["line"]["color"][1:])) > 200


def test_stacked_panels_have_their_titles_above_them_and_the_figure_is_left_as_it_was():
    axes = [base.axis("Cases <a day>"), base.axis("Deaths")]
    layout = base.panels_between(dt.date(2020, 1, 1), dt.date(2020, 3, 1), axes)
    figure = base.figure([{"y": [1]}], "", shapes=[base.rule(1, label="Masks")], **layout)
    before = copy.deepcopy(figure)
    for display in (Display(), Display(narrow=True, dark=True)):
        shown = go.Figure(styled(figure, display)).layout
        titles = [(each.text, each.yref) for each in shown.annotations]
        assert titles == [("Cases &lt;a day&gt;", "y domain"), ("Deaths", "y2 domain")]
        assert not shown.yaxis.title.text and not shown.yaxis2.title.text
    wide = styled(figure, Display())["layout"]
    assert wide["shapes"][0]["y1"] == wide["yaxis"]["domain"][1]  # so its label is under the title
    assert figure == before


def test_on_a_phone_each_line_of_dated_labels_gets_room_above_the_curves():
    def top(*labels):
        shapes = [base.threshold_rule(), *(base.rule(1, label=label) for label in labels)]
        figure = base.figure([{"y": [1]}], "", yaxis=base.axis(), shapes=shapes)
        return styled(figure, Display(narrow=True))["layout"]["yaxis"].get("domain", (0, 1))[1]

    assert top() == 1 > top("Masks") > top("Masks", "\nSchools") > top("\n" * 40) > 0.5
