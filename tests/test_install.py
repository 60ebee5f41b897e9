"""An installed copy runs from another folder. Its libraries are borrowed from this environment."""

import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.request import urlopen

import pytest
from dash.testing.wait import until

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def get(url):
    try:
        with urlopen(url, timeout=60) as response:
            return response.read()
    except OSError:
        return None


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "copy", cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_adds_one_name_and_serves_the_dashboard(source, tmp_path):
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env"})
    packages, scripts = Path(paths["purelib"]), Path(paths["scripts"])
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    run(
        shutil.which("python", path=scripts),
        "-m",
        "pip",
        "install",
        *options,
        source(tmp_path / "x"),
    )
    assert {path.name.split("-")[0] for path in packages.iterdir()} == {"borrowed.pth", "seirlab"}

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [shutil.which("seirlab", path=scripts), "serve", "--port", str(port)]
    with subprocess.Popen(command, cwd=tmp_path) as server:
        try:
            until(lambda: get(f"http://127.0.0.1:{port}/health"), timeout=120, poll=0.3)
            assert b"components.js" in get(f"http://127.0.0.1:{port}/")
            assert b"<svg" in get(f"http://127.0.0.1:{port}/assets/icons/logo.svg")
            assert b"Phase portrait" in get(f"http://127.0.0.1:{port}/_dash-layout")
        finally:
            server.terminate()
