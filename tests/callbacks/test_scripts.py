import mimetypes
import re
from pathlib import Path

import plotly


def test_files_keep_their_types_whatever_the_registry_of_windows_says(site, monkeypatch):
    for suffix in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    client = site()
    page = client.get("/").text
    scripts = re.findall(r'<script src="([^"]+)"', page)
    styles = re.findall(r'<link rel="stylesheet" href="([^"]+)"', page)

    def types(addresses):
        return {client.head(address, buffered=True).mimetype for address in addresses}

    assert {address.split("/")[1] for address in scripts} == {"assets", "_dash-component-suites"}
    assert types(scripts) == {"text/javascript"}
    assert types(styles) == {"text/css"}
    assert types(["/assets/icons/logo.svg"]) == {"image/svg+xml"}


def test_the_page_loads_the_react_that_mantine_needs(site):
    client = site()
    found = re.findall(r'<script src="([^"]+/(react|react-dom)@(\d+)[^"]+)"', client.get("/").text)
    assert [(name, version) for _, name, version in found] == [("react", "19"), ("react-dom", "19")]
    assert all(client.head(address).status_code == 200 for address, *_ in found)


def test_plotly_is_served_whole_behind_the_hint_to_compile_it_early(site):
    client = site()
    address = re.search(r'id="chart-script"[^>]* href="([^"]+)"', client.get("/").text)[1]
    hint, script = client.get(address).data.split(b"\n", 1)
    assert hint == b"//# allFunctionsCalledOnLoad"
    assert script == (Path(plotly.__file__).parent / "package_data/plotly.min.js").read_bytes()
