"""The web workers' side of jobs. Any of them can start, follow or cancel any job."""

import multiprocessing
import os
import secrets
import signal
import sys
import time
from pathlib import Path
from typing import Any

from seirlab.data.jobs import notes
from seirlab.data.jobs.boards import Board, FolderBoard, QueueError, RedisBoard, reaching_redis
from seirlab.data.jobs.running import Task, execute
from seirlab.data.settings import Settings
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

CELERY_TASK = "seirlab.job"
JOBS_A_VISITOR = 2


class Queue:
    """Starts, follows and cancels jobs. A subclass decides where they run."""

    def __init__(self, board: Board, settings: Settings) -> None:
        self.board, self.settings = board, settings

    def _hand_over(self, job: str, asked: dict[str, Any]) -> None:
        raise NotImplementedError

    def _waiting(self, job: str) -> str:
        ahead = notes.place(self.board, job)
        text = _("Waiting; jobs ahead of yours: {count}").format(count=ahead)
        return text if ahead >= self.settings.jobs else ""

    def start(self, visitor: str, asked: dict[str, Any]) -> str:
        """Queue a job and return its id, or raise `QueueError` if a limit is reached.

        The job joins the queue before its place is checked, so two cannot both take the last place.
        """
        job = secrets.token_hex(16)
        self.board.put(f"job-{job}", {"visitor": visitor, "at": time.time()}, notes.JOB_SECONDS)
        try:
            others = [who for other, who in notes.line(self.board).items() if other != job]
            if others.count(visitor) >= JOBS_A_VISITOR:
                text = _("You have {count} jobs under way already. Let one finish, or cancel it.")
                raise QueueError(text.format(count=JOBS_A_VISITOR))
            if notes.place(self.board, job) >= self.settings.queue:
                text = _("The queue is full, with {count} jobs. Try again in a minute.")
                raise QueueError(text.format(count=self.settings.queue))
            self._hand_over(job, asked)
        except QueueError:
            self.cancel(job)
            raise
        return job

    def cancel(self, job: str) -> None:
        """Withdraw the job; its process notices and stops."""
        self.board.delete(f"job-{job}")

    def status(self, job: str) -> dict[str, Any]:
        """Return `result`, a `failure` message, or progress as `share` and `doing`.

        Asking also keeps the job alive.
        """
        # A job leaves its result before it clears the rest, so the result is looked for last.
        gone = self.board.get(f"job-{job}") is None or notes.is_lost(self.board, job)
        if result := self.board.get(f"result-{job}"):
            text = _("The job was stopped at its limit of {count} seconds. Ask for less.")
            overdue = {"failure": text.format(count=self.settings.job_seconds)}
            return overdue if result.get("overdue") else {"result": result}
        if gone:
            self.cancel(job)
            text = _("The job's worker or queue stopped. Your work is kept; start the job again.")
            return {"failure": text}
        self.board.prolong(f"job-{job}", notes.JOB_SECONDS)
        pulse = self.board.get(f"pulse-{job}") or {"waiting": True}
        return {"share": 0, "doing": self._waiting(job)} if pulse.get("waiting") else pulse


def _release_sockets() -> None:
    """A fork would hold the server's port and connections open after the server closed them."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for path in Path("/proc/self/fd").glob("*"):
        if int(path.name) > 2 and path.is_socket():  # the log may be a socket
            os.dup2(nothing, int(path.name))  # not closed, since an object still has the number
    os.close(nothing)


def _in_own_process(
    board: Board, job: str, task: Task, asked: Any, seconds: int, slots: int
) -> None:
    for name in ("SIGTERM", "SIGINT"):  # the server's handlers came along with the fork
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    _release_sockets()
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    execute(board, job, task, asked, seconds, slots)


class LocalQueue(Queue):
    """Runs each job in a process of its own. On Linux it is a fork, with solvers compiled."""

    def __init__(self, settings: Settings, task: Task) -> None:
        super().__init__(FolderBoard(settings.home / "job-notes"), settings)
        self.task = task

    def _hand_over(self, job: str, asked: dict[str, Any]) -> None:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        limits = (self.settings.job_seconds, self.settings.jobs)
        arguments = (self.board, job, self.task, asked, *limits)
        # From here on, a process that dies before its first pulse counts as lost.
        self.board.put(f"pulse-{job}", {"waiting": True}, 60)
        self.board.put(f"started-{job}", True, notes.JOB_SECONDS)
        try:
            context.Process(target=_in_own_process, args=arguments, daemon=True).start()
        except OSError as error:
            raise QueueError(
                _("The job could not start: {reason}.").format(reason=error.strerror)
            ) from None

    def status(self, job: str) -> dict[str, Any]:
        multiprocessing.active_children()  # reaps those that have ended
        return super().status(job)


def celery_app(url: str) -> Any:
    """Set up Celery for JSON only, so nothing in the broker can run as code."""
    try:
        from celery import Celery
    except ImportError:
        raise InputError(
            "SEIRLAB_BROKER_URL needs Celery: pip install -r requirements-workers.txt"
        ) from None
    app = Celery("seirlab", broker=url, set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_default_queue="seirlab",
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1},
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 2},
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
    )
    return app


class CeleryQueue(Queue):
    """Sends jobs to Celery workers through Redis."""

    def __init__(self, settings: Settings, url: str) -> None:
        self.celery = celery_app(url)
        self.celery.conf.broker_transport_options |= {"max_retries": 0, "socket_timeout": 2}
        super().__init__(RedisBoard(url), settings)

    def _hand_over(self, job: str, asked: dict[str, Any]) -> None:
        # The request goes by the board, so that no log of Celery's can hold a user's counts.
        self.board.put(f"asked-{job}", asked, self.settings.job_seconds * self.settings.queue)
        with reaching_redis():
            self.celery.send_task(CELERY_TASK, [job])

    def cancel(self, job: str) -> None:
        super().cancel(job)
        self.board.delete(f"asked-{job}")

    def _waiting(self, job: str) -> str:
        if self.board.get(notes.WORKER):
            return super()._waiting(job)
        return _("Waiting: no job worker is running. The job starts once one is back.")


def job_queue(settings: Settings, task: Task) -> Queue:
    """A Celery queue if a broker is set, and otherwise a local one that runs `task`."""
    url = settings.broker_url
    return CeleryQueue(settings, url) if url else LocalQueue(settings, task)
