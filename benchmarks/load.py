"""Many visitors who each move a slider once a second while two MCMC jobs run.

python -m benchmarks.load [SECONDS [VISITORS…]]
"""

import hashlib
import json
import os
import random
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any

import numpy as np
from plotly.io.json import to_json_plotly

from benchmarks.services import scratch, web_server
from benchmarks.visitor import CASES, Visitor
from seirlab.components.pages.screen import screen
from seirlab.components.tabs import whole_view
from seirlab.data.presets import preset_scenario
from seirlab.workflows.workspace import Workspace

SECONDS, CROWDS, MOST_RATIO = 20, (30, 60, 80, 100, 120, 140, 160, 200), 5
LONE_MOVES = 15  # for each preset
GIVEN_WAY = 1.0  # seconds at the 95th percentile: the next move comes before the answer


@dataclass
class Move:
    visitor: Visitor
    knob: str
    value: float
    answer: bytes | None
    seconds: float


def moving(visitor: Visitor, knob: str, start: float, count: int, seed: str) -> list[Move]:
    """A move falls at a random moment of each second, and is timed from then, even if sent late."""
    rng, moves = random.Random(seed), []
    usual = preset_scenario(visitor.base["preset"]).knob(knob).value
    for second in range(count):
        due, value = start + second + rng.random(), usual * rng.uniform(0.5, 1)
        time.sleep(max(due - time.perf_counter(), 0))
        try:
            answer = visitor.move(knob, value)
        except (OSError, HTTPException):
            answer = None
        moves.append(Move(visitor, knob, value, answer, time.perf_counter() - due))
    return moves


def crowd(url: str, size: int, seconds: int) -> list[Move]:
    cases = [CASES[index % len(CASES)] for index in range(size)]
    visitors = [(Visitor(url, preset), knob) for preset, knob in cases]
    start = time.perf_counter() + 0.5
    with ThreadPoolExecutor(size) as pool:
        tasks = [
            pool.submit(moving, *each, start, seconds, f"{size} {index}")
            for index, each in enumerate(visitors)
        ]
    return [move for task in tasks for move in task.result()]


def lone(url: str, count: int) -> list[Move]:
    return [
        move
        for preset, knob in CASES
        for move in moving(Visitor(url, preset), knob, time.perf_counter(), count, preset)
    ]


@contextmanager
def two_jobs(url: str) -> Iterator[list[bool]]:
    """Each starts again when it ends. Yields, for each poll, whether its job was computing."""
    over, polls = threading.Event(), []

    def keep_one(visitor: Visitor) -> None:
        job = visitor.start_job()
        while not over.wait(0.5):
            status = visitor.status(job)
            polls.append("share" in status and not status["doing"].startswith("Waiting"))
            if "share" not in status:
                assert "found" in status.get("result", ()), status
                job = visitor.start_job()
        visitor.send(f"jobs/{job}", method="DELETE")

    owners = [Visitor(url, "hubei-stages/published", "method=mcmc") for _ in range(2)]
    with ThreadPoolExecutor(2) as pool:
        tasks = [pool.submit(keep_one, owner) for owner in owners]
        try:
            yield polls
        finally:
            over.set()
    for task in tasks:
        task.result()


def _digest(*shown: Any) -> str:
    canonical = json.dumps(json.loads(to_json_plotly(shown)), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()


def wrong_answers(moves: list[Move]) -> int:
    """Answers whose chart or tiles differ from those computed here for the visitor's own values."""
    wrong, owners = 0, {}
    for move in (move for move in moves if move.answer):
        work = Workspace.from_browser(move.visitor.base, move.visitor.moves(move.knob, move.value))
        own, got = screen(work, whole_view(move.visitor.view)), json.loads(move.answer)["response"]
        expected = _digest(own["figure"], own["headline"])
        assert owners.setdefault(expected, move.visitor) is move.visitor, "a mix-up would not show"
        wrong += expected != _digest(got.get("chart", {}).get("figure"), got["headline"]["content"])
    return wrong


def report(name: str, moves: list[Move], alone: float | None, jobs: str) -> tuple[float, int]:
    median, high = np.percentile([move.seconds for move in moves], (50, 95))
    errors, wrong = sum(move.answer is None for move in moves), wrong_answers(moves)
    counts = f"{name:>8} {len(moves):6} {errors:7} {wrong:6}"
    times = f"{1000 * median:10.0f} {1000 * high:7.0f} {high / (alone or high):12.1f}"
    print(counts, times, f"{jobs:>13}", flush=True)
    return high, errors + wrong


def main() -> None:
    seconds, *sizes = map(int, sys.argv[1:] or (SECONDS,))
    with scratch() as folder, web_server(folder) as server:
        crowd(server.url, 8, 2)  # each worker meets each preset
        print(f"Load average before: {os.getloadavg()[0]:.1f}")
        print("visitors  moves  errors  wrong  median ms  p95 ms  ratio (≤ 5)  jobs at work")
        alone, _faults = report("1", lone(server.url, min(seconds, LONE_MOVES)), None, "none")
        within = 0
        for size in sizes or CROWDS:
            with two_jobs(server.url) as polls:
                moves = crowd(server.url, size, seconds)
            high, faults = report(str(size), moves, alone, f"{np.mean(polls):.0%}")
            if faults or high > GIVEN_WAY:
                print(f"It gives way at {size} visitors.")
                break
            within = size if high <= MOST_RATIO * alone else within
        print(f"The largest crowd within {MOST_RATIO} times a lone visitor: {within or 'none'}.")


if __name__ == "__main__":
    main()
