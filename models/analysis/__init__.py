"""What can be said about a scenario: thresholds, equilibria, phase planes, sensitivity."""
