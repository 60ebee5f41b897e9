"""Running a scenario, deterministically or stochastically."""
