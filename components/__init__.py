"""Layouts and figures: pure functions from values to what is shown."""
