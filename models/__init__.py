"""The science: models, solvers, analysis and inference. It knows nothing of Dash or storage."""

import os

# The matrices here are tiny, and OpenBLAS's idle threads spin on the cores that the solvers need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
