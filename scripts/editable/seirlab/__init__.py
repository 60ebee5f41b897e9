"""Makes the checkout importable as `seirlab` in an editable install, as the wheel's folder is."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parents[3])]
