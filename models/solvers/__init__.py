"""From a scenario to runs: SciPy, compiled ensembles and stochastic runs."""
