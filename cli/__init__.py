"""The `seirlab` command."""
