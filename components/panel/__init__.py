"""Explore's side panel and the bar of a tour."""
