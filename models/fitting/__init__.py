"""Fitting a scenario to counts, with intervals and diagnostics."""
