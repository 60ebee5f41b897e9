"""`seirlab worker`."""

import os
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.data.jobs.boards import Board

_JOBS_A_PROCESS = 50  # compiled code is never freed, so each process makes way in time


def _show_presence(board: "Board") -> None:
    from seirlab.data.jobs import notes
    from seirlab.data.jobs.boards import QueueError

    while True:
        with suppress(QueueError):
            board.put(notes.WORKER, True, notes.PULSE_SECONDS)
        time.sleep(2)


def _end_jobs_at_shutdown(board: "Board") -> None:
    """Celery would wait for them, far longer than a service manager waits for Celery."""
    from celery.signals import worker_shutting_down
    from celery.worker.state import active_requests

    from seirlab.data.jobs.boards import QueueError

    def end_jobs(**_details: object) -> None:
        with suppress(QueueError):
            for request in list(active_requests):
                board.delete(f"job-{request.args[0]}")

    worker_shutting_down.connect(end_jobs, weak=False)


def worker() -> None:
    """Run fits, back-tests and sweeps from the queue at SEIRLAB_BROKER_URL."""
    from seirlab.data.jobs.boards import RedisBoard
    from seirlab.data.jobs.queues import CELERY_TASK, celery_app
    from seirlab.data.jobs.running import execute
    from seirlab.data.logs import set_up_logs
    from seirlab.data.settings import load_settings
    from seirlab.workflows.jobs import job_task, warm_up_jobs

    settings = load_settings()
    if not settings.broker_url:
        raise InputError("A worker needs SEIRLAB_BROKER_URL, such as redis://host:6379/0.")
    app, board = celery_app(settings.broker_url), RedisBoard(settings.broker_url)

    def run(job: str) -> None:
        if asked := board.get(f"asked-{job}"):
            board.delete(f"asked-{job}")
            execute(board, job, job_task, asked, settings.job_seconds)

    app.task(name=CELERY_TASK)(run)
    _end_jobs_at_shutdown(board)
    set_up_logs()
    warm_up_jobs()
    if hasattr(os, "nice"):
        os.nice(10)  # on a machine that serves pages too, sliders come first
    threading.Thread(
        target=_show_presence, args=(RedisBoard(settings.broker_url),), daemon=True
    ).start()
    options = [f"--concurrency={settings.jobs}", f"--max-tasks-per-child={_JOBS_A_PROCESS}"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--loglevel=INFO", *options, *alone])
