"""Plotly figures, as plain dicts: validating a `go.Figure` costs 10 ms a slider move."""
