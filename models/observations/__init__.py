"""Counts as they were reported, and their cleaning."""
