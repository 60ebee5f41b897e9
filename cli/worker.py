"""`seirlab worker`."""

import os
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from seirlab.models.support.errors import InputError

if TYPE_CHECKING:
    from seirlab.data.jobs.boards import Board


def _show_presence(app: Any, board: "Board") -> None:
    """On Celery's own timer: the processes that it forks could inherit a thread's locks."""
    from celery.bootsteps import StartStopStep

    from seirlab.data.jobs import notes
    from seirlab.data.jobs.boards import QueueError

    def beat() -> None:
        with suppress(QueueError):
            board.put(notes.WORKER, True, notes.PULSE_SECONDS)

    class Presence(StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:  # again whenever Redis comes back
            beat()
            self.timer = consumer.timer.call_repeatedly(0.5, beat)

        def stop(self, _consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    app.steps["consumer"].add(Presence)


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
    from seirlab.data.jobs import notes
    from seirlab.data.jobs.boards import QueueError, RedisBoard, UntrustedBrokerError
    from seirlab.data.jobs.queues import CELERY_TASK, celery_app
    from seirlab.data.jobs.running import JOBS_A_PROCESS, execute
    from seirlab.data.logs import set_up_logs
    from seirlab.data.settings import load_settings
    from seirlab.workflows.jobs import job_task, warm_up_jobs

    settings = load_settings()
    if not (url := settings.broker):
        raise InputError("A worker needs SEIRLAB_BROKER_URL, such as redis://host:6379/0.")
    app, board = celery_app(url), RedisBoard(url)
    try:
        board.get(notes.WORKER)
    except UntrustedBrokerError:
        raise
    except QueueError:
        pass  # Celery waits until Redis is there

    def run(job: str) -> None:
        execute(board, job, job_task, settings.job_seconds)

    app.task(name=CELERY_TASK)(run)
    _end_jobs_at_shutdown(board)
    _show_presence(app, board)
    set_up_logs()
    warm_up_jobs()
    if hasattr(os, "nice"):
        os.nice(15)  # on a machine that serves pages too, sliders come first
    options = [f"--concurrency={settings.jobs}", f"--max-tasks-per-child={JOBS_A_PROCESS}"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--loglevel=INFO", *options, *alone])
