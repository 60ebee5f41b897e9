"""The science: models, solvers, analysis and inference. It knows nothing of Dash or storage."""
