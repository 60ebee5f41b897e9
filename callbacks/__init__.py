"""Wiring: inputs → workflows → components."""
