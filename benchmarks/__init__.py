import seirlab.cli  # noqa: F401 (for its limit on OpenBLAS's threads, as in the product)
