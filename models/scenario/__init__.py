"""The scenario, its parts, the edits to it, and its layout as arrays."""
