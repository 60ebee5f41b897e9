"""Wiring: inputs → models → components."""
