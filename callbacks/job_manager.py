"""Runs background callbacks in processes of their own, with results on disk."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
import psutil
from dash import DiskcacheManager

from data.home import private_folder


class JobManager(DiskcacheManager):
    def terminate_job(self, job: Any) -> None:
        # Dash waits a second for the process to go, which only its parent can see. With several
        # workers that is seldom this one.
        if job is not None:
            with suppress(psutil.NoSuchProcess), self.handle.transact():
                psutil.Process(int(job)).kill()


def job_manager(home: Path) -> JobManager:
    # By default diskcache unpickles what it reads (CVE-2025-69872); JSON runs no code.
    folder = private_folder(private_folder(home) / "jobs")
    return JobManager(diskcache.Cache(str(folder), disk=diskcache.JSONDisk), expire=3600)
