"""A visitor with no browser, who sends what the page would send."""

import json
import time
from typing import Any
from urllib.request import HTTPCookieProcessor, Request, build_opener

# A preset and the slider to move
CASES = (
    ("wuhan-masks/refit", "mask_efficacy"),
    ("new-york-contacts/published", "contacts@2020-03-18"),
    ("hubei-stages/refit", "exposed_contacts@2020-01-28"),
    ("wuhan-lockdown/refit-after", "exposed_transmission"),
)


class Visitor:
    def __init__(self, url: str, preset: str, query: str = "") -> None:
        self.url, self.opener = url, build_opener(HTTPCookieProcessor())
        self.send("")  # for the cookie
        self.callbacks = json.loads(self.send("_dash-dependencies"))
        link = {"query": f"?preset={preset}&{query}"}
        opened = json.loads(self._call("chooser.children", "link.data", {"link.data": link}))
        held = opened["response"]
        self.base, self.view = held["base"]["data"], held["view"]["data"]
        self.unmoved = held["gate"]["moves"]

    def send(self, path: str, body: Any = None, method: str | None = None) -> bytes:
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"}
        request = Request(f"{self.url}/{path}", data, headers, method=method)
        with self.opener.open(request, timeout=10) as answer:  # the page gives up then too
            return answer.read()

    def _call(self, output: str, changed: str, values: dict[str, Any]) -> bytes:
        callback = next(each for each in self.callbacks if f".{output}." in each["output"])
        outputs = (name.split(".") for name in callback["output"].strip(".").split("..."))
        body = {
            "output": callback["output"],
            "outputs": [{"id": name, "property": prop} for name, prop in outputs],
            "changedPropIds": [changed],
        }
        for part in ("inputs", "state"):
            body[part] = [
                each | {"value": values.get(f"{each['id']}.{each['property']}")}
                for each in callback[part]
            ]
        return self.send("_dash-update-component", body)

    def moves(self, knob: str, value: float) -> dict[str, Any]:
        return self.unmoved | {"edits": [[knob, value, 0]]}

    def move(self, knob: str, value: float) -> bytes:
        held = {"base.data": self.base, "view.data": self.view}
        return self._call(
            "chart.figure", "gate.moves", held | {"gate.moves": self.moves(knob, value)}
        )

    def start_job(self, kind: str = "fit", moves: Any = None) -> str:
        asked = {"kind": kind, "base": self.base, "view": self.view, "moves": moves or self.unmoved}
        return json.loads(self.send("jobs", asked))["job"]

    def status(self, job: str) -> dict[str, Any]:
        return json.loads(self.send(f"jobs/{job}"))

    def result(self, job: str, seconds: float = 120) -> dict[str, Any]:
        end = time.monotonic() + seconds
        while "share" in (status := self.status(job)) and time.monotonic() < end:
            time.sleep(0.05)
        return status["result"]["found"]
