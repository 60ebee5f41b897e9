"""Giving a scenario groups from a table, a country or an illustration, and each group's results."""
