from seirlab.components.figures.styling import Display, styled


def test_styling_changes_neither_numbers_nor_text_that_looks_like_a_colour():
    trace = {"name": "#fff", "x": ["#abc"], "y": [1.5], "line": {"color": "#1f2933", "width": 2}}
    (dark,) = styled({"data": [trace], "layout": {}}, Display(dark=True))["data"]
    assert dark | {"line": trace["line"]} == trace
    assert min(bytes.fromhex(dark["line"]["color"][1:])) > 200
