"""The use cases, once each, for the dashboard, the command line and Python. No Dash, no Typer."""
