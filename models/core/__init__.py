"""Model declarations, scenarios and the solvers."""
