"""A scenario as one JSON file, which holds its data too. `docs/scenario-files.md` is the format."""

import json
from pathlib import Path

from data.presets import preset_scenario, studies
from models.core.errors import InputError
from models.core.scenario import Scenario
from models.core.text import _
from models.inference.result import FitResult

MAX_BYTES = 20_000_000


def to_json(scenario: Scenario, result: FitResult | None = None) -> str:
    """A fit's result rides along, and is no part of the scenario."""
    content = scenario.model_dump(mode="json")
    if result:
        content["result"] = result.model_dump(mode="json", exclude={"traces"})
    return json.dumps(content, indent=1)


def from_json(content: bytes) -> Scenario:
    if len(content) > MAX_BYTES:
        raise InputError(_("A scenario file holds {n} MB at most.").format(n=MAX_BYTES // 10**6))
    try:
        parsed = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(_("This is not a JSON file ({error}).").format(error=error)) from None
    if not isinstance(parsed, dict) or "format" not in parsed:
        raise InputError(_("This is not a scenario file: it has no 'format' entry."))
    parsed.pop("result", None)
    return Scenario.parse(parsed)


def open_scenario(name: str) -> Scenario:
    """A scenario file if there is one of that name, and otherwise a preset."""
    path = Path(name)
    try:
        if path.is_file() or (path.suffix and name.partition("/")[0] not in studies()):
            with path.open("rb") as file:
                return from_json(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return preset_scenario(name)
