"""An editable install finds this file, which loads the clone's `seirlab.py` in its place.

Putting the clone itself on the path would expose names as common as `models` and `data`.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

_spec = spec_from_file_location(__name__, Path(__file__).resolve().parents[2] / "seirlab.py")
sys.modules[__name__] = module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[__name__])
