"""Forecasting counts, and testing the forecast on their past."""
