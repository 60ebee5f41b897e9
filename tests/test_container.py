"""What can be checked of the image and its guide without an engine. See scripts/try_image.sh."""

import re
import tomllib
from pathlib import Path

from seirlab.data.settings import Settings

ROOT = Path(__file__).parents[1]
SETTINGS = {f"SEIRLAB_{name.upper()}" for name in Settings.model_fields}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def services():
    block = re.search(r"^services:\n(.*?)^\w", read("compose.yaml"), re.M | re.S)[1]
    parts = re.split(r"^  (\w+):\n", block, flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def test_the_image_gets_what_the_wheel_holds_and_no_secrets():
    first, *rules = read(".dockerignore").split()
    let_in = {rule[1:] for rule in rules if rule.startswith("!")}
    wheel = tomllib.loads(read("pyproject.toml"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert first == "*"
    assert let_in == {*wheel["only-include"], "seirlab.py", "LICENSE", "requirements-workers.txt"}


def test_the_image_does_not_run_as_root():
    user = re.findall(r"^USER (\w+)", read("Dockerfile"), re.M)[-1]
    assert user not in ("root", "0") and f"useradd --uid {user} " in read("Dockerfile")


def test_compose_starts_and_publishes_only_the_web_server_and_on_loopback():
    found = services()
    assert [name for name, text in found.items() if "profiles:" not in text] == ["web"]
    assert [name for name, text in found.items() if "ports:" in text] == ["web"]
    assert re.search(r"ports: (.*)", found["web"])[1] == '["${PUBLISH_ON:-127.0.0.1:8050}:8050"]'


def test_compose_has_no_default_password():
    values = set(re.findall(r"^ +\w*PASSWORD: (.*)", read("compose.yaml"), re.M))
    assert values == {"${SEIRLAB_PASSWORD:-}", "${SERVICES_PASSWORD:-}"}


def test_compose_passes_on_every_setting_that_the_image_does_not_fix():
    passed = set(re.findall(r"(SEIRLAB_\w+): \$\{\1:-\}", services()["web"]))
    assert passed == SETTINGS - {"SEIRLAB_HOME", "SEIRLAB_HOST", "SEIRLAB_PORT"}


def test_the_table_of_settings_is_whole():
    assert (
        set(re.findall(r"^\| `(SEIRLAB_\w+)`", read("docs/administrators/installing.md"), re.M))
        == SETTINGS
    )
