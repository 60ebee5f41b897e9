"""Fitting a scenario, and saying what the fit found."""
