"""Where the installed `seirlab` command starts.

The wheel puts the project in one folder, `seirlab`, so that names as common as `models` and `data`
stay out of site-packages. This module makes them importable for this process alone.
"""

import sys
from pathlib import Path


def main() -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    from cli.main import main as run

    run()
