"""Runs the unit tests of `assets/*.js`, which lie beside this file, under Deno."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from deno import find_deno_bin

HERE = Path(__file__).parent
# They may read the assets and nothing else, and Deno fetches nothing and leaves nothing behind.
OPTIONS = [
    "--allow-read=assets",
    "--no-check",
    "--no-config",
    "--no-lock",
    "--no-npm",
    "--no-remote",
]


def test_the_javascript_passes_its_unit_tests(tmp_path):
    run = subprocess.run(
        [find_deno_bin(), "test", *OPTIONS, HERE],
        cwd=HERE.parents[1],
        env=os.environ | {"DENO_DIR": str(tmp_path), "DENO_NO_UPDATE_CHECK": "1", "NO_COLOR": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
        check=False,
    )
    if run.returncode or not re.search(r"\| [1-9]\d* passed", run.stdout):
        pytest.fail(run.stdout, pytrace=False)
