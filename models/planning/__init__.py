"""From a scenario to a decision: comparisons, capacity, goal seek and maps."""
