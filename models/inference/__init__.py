"""Fitting scenarios to observed counts."""
