"""Hands the server's own jobs to job workers, which are processes that are kept warm.

A fork inherits every lock that another thread holds, such as that of a module being imported, and
would wait for it for ever. So a process with threads never forks here. On Linux the dispatcher is
forked before the server starts its threads, and stays single-threaded to fork its workers, which
share the server's memory. Otherwise it is a thread, and each worker is a new interpreter.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from seirlab.data.jobs import notes
from seirlab.data.jobs.boards import Board, QueueError
from seirlab.data.jobs.running import JOBS_A_PROCESS, Task, execute
from seirlab.data.logs import log, log_failure, set_up_logs

_TICK = 0.2  # seconds


@dataclass(frozen=True)
class Duty:
    """What the job workers do, and within which limits."""

    board: Board
    task: Task
    warm_up: Callable[[], None]
    seconds: int
    slots: int


def may_fork() -> bool:
    """Whether a fork is safe now. On macOS the system's own libraries make it unsafe."""
    return sys.platform == "linux" and threading.active_count() == 1


def _detach(kept: Connection) -> None:
    """Let go of the parent's signal handlers, and of its port and other connections."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C stops the server, and that stops us
    nothing = os.open(os.devnull, os.O_RDWR)
    for path in Path("/proc/self/fd").glob("*"):
        number = int(path.name)
        if number > 2 and number != kept.fileno() and path.is_socket():  # the log may be a socket
            os.dup2(nothing, number)  # not closed, since an object still has the number
    os.close(nothing)


def _work(pipe: Connection) -> None:
    """A job worker's life: it says when it is free, and runs the job that it is then sent."""
    _detach(pipe)
    if hasattr(os, "nice"):
        os.nice(15)  # sliders come first
    set_up_logs()
    with suppress(EOFError, ConnectionError):
        duty: Duty = pipe.recv()  # this imports the science, so it comes after the above
        duty.warm_up()
        while True:
            pipe.send(None)
            execute(duty.board, pipe.recv(), duty.task, duty.seconds)


@dataclass
class _Worker:
    process: Any
    warm: bool = False
    job: str | None = None
    taken: int = 0


class _Dispatcher:
    def __init__(self, inbox: Connection, duty: Duty, method: str) -> None:
        self.inbox, self.duty, self.board = inbox, duty, duty.board
        self.context: Any = multiprocessing.get_context(method)
        self.workers: dict[Any, _Worker] = {}  # by pipe
        self.waiting: list[str] = []

    def run(self) -> None:
        """Dispatch until the server has closed its end of the inbox."""
        try:
            self._add_worker()
            while True:
                for pipe in wait([self.inbox, *self.workers], _TICK if self.waiting else None):
                    if pipe is not self.inbox:
                        self._hear_from(pipe)
                    else:
                        self.waiting.append(self.inbox.recv())
                self._hand_out()
        except (EOFError, ConnectionError):
            pass
        except Exception:
            log_failure("The job dispatcher")
        finally:
            self.inbox.close()
            for pipe in list(self.workers):
                self._dismiss(pipe)
            for job in list(self.waiting):
                self._let_go(job)

    def _add_worker(self) -> None:
        # Once the main thread has ended, Python waits for its children and stops no new one.
        if len(self.workers) >= self.duty.slots or not threading.main_thread().is_alive():
            return
        pipe, theirs = self.context.Pipe()
        process = self.context.Process(target=_work, args=(theirs,), daemon=True)
        with theirs:
            pipe.send(self.duty)
            process.start()
        self.workers[pipe] = _Worker(process)

    def _hand_out(self) -> None:
        """Give each job whose turn it is to the first worker that is free, be it old or new."""
        line = list(notes.line(self.board)) if self.waiting else []
        free = [pipe for pipe, worker in self.workers.items() if worker.warm and not worker.job]
        warming = sum(not worker.warm for worker in self.workers.values())
        for job in list(self.waiting):
            if job not in line:  # it was cancelled
                self._let_go(job)
                continue
            try:
                notes.hold(self.board, job, notes.PULSE_SECONDS)
                if job not in line[: self.duty.slots]:
                    continue
                if free:
                    self._give(job, free.pop(0))
                elif warming:
                    warming -= 1
                else:
                    self._add_worker()
            except (OSError, QueueError) as error:
                log.warning("Job %s could not start: %s", job[:6], error)
                self._let_go(job)

    def _give(self, job: str, pipe: Any) -> None:
        pipe.send(job)
        self.waiting.remove(job)
        self.workers[pipe].job = job
        self.workers[pipe].taken += 1

    def _hear_from(self, pipe: Any) -> None:
        worker = self.workers[pipe]
        with suppress(EOFError, OSError):
            pipe.recv()
            if worker.taken < JOBS_A_PROCESS:
                if worker.job:
                    self._let_go(worker.job)
                worker.warm, worker.job = True, None
                return
        self._dismiss(pipe)
        if not worker.warm:  # it could not start, and must not be replaced without end
            if self.waiting:
                self._let_go(self.waiting[0])
        elif not self.workers:
            with suppress(OSError):  # the next job tries again
                self._add_worker()

    def _dismiss(self, pipe: Any) -> None:
        worker = self.workers.pop(pipe)
        worker.process.kill()
        worker.process.join()
        pipe.close()
        if worker.job:
            self._let_go(worker.job)

    def _let_go(self, job: str) -> None:
        """A job with no pulse and no result is reported as lost."""
        if job in self.waiting:
            self.waiting.remove(job)
        self.board.delete(f"asked-{job}")
        self.board.delete(f"pulse-{job}")


def start_dispatcher(duty: Duty, fork: bool) -> Connection:
    """Return the pipe that takes the ids of jobs. Forks of this process may send on it too."""
    pipe, inbox = multiprocessing.Pipe()
    dispatcher = _Dispatcher(inbox, duty, "fork" if fork else "spawn")
    if not fork:
        threading.Thread(target=dispatcher.run, daemon=True).start()
        return pipe
    sys.stdout.flush()
    # Not a `Process`, which each of gunicorn's workers would take for its own child and stop.
    if os.fork() == 0:
        try:
            _detach(inbox)
            dispatcher.run()
        finally:
            os._exit(0)
    inbox.close()
    return pipe
