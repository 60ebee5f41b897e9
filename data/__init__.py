"""Bundled counts, the studies and their presets, files and settings."""
