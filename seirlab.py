"""SEIR Lab: fit, forecast and compare epidemic models."""

from pathlib import Path

# In a clone this file stands for the folder that it is in. The wheel has it as `__init__.py`.
__path__ = [str(Path(__file__).parent)]
