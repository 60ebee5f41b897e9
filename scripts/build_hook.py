"""Hatchling's hook, which gives the wheel `seirlab.py` as the package's `__init__.py`."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PackageInit(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install would get a copy, which would hide the clone.
        if version != "editable":
            build_data["force_include"]["seirlab.py"] = "__init__.py"
