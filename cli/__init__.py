"""The `seirlab` command."""

import os

# The matrices here are tiny, and OpenBLAS's idle threads spin on the cores that the solvers need.
# A Python user's process is left alone, since their own work may need those threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
