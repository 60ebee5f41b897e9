"""Comparing scenarios, weighing them against capacity, and goal seek."""
