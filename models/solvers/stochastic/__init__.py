"""Stochastic runs in whole people."""
