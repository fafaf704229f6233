"""A process for slow work, so that neither a long run nor a crashed one holds up the page."""

import asyncio
import gc
import multiprocessing
import signal
import tempfile
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import settle
from settle import say
from settle_cli.fault_report import reported
from settle_workbench.faults import refusal
from settle_workbench.jobs import Jobs

T = TypeVar("T")
_IDLE_SECONDS = 1
_SPAWN = multiprocessing.get_context("spawn")


class _Abandoned(BaseException):
    """Unwinds a job whose answer nobody waits for."""


class Worker:
    """Runs methods of one `Jobs`, one at a time. Cancelling a call abandons its job."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._turns = ThreadPoolExecutor(1)
        self._process: Any = None
        self._pipe: Any = None

    async def call(
        self, job: Callable[..., T], *arguments: Any, progress: Callable[[str], None] | None = None
    ) -> T:
        loop, abandoned = asyncio.get_running_loop(), threading.Event()

        def announce(stage: str) -> None:
            if progress and not abandoned.is_set():
                progress(stage)

        def heard(stage: str) -> bool:
            loop.call_soon_threadsafe(announce, stage)
            return not abandoned.is_set()

        try:
            result: T = await loop.run_in_executor(self._turns, self._ask, job, arguments, heard)
        finally:
            abandoned.set()
        return result

    def stop(self) -> None:
        """End the process, whatever it is doing. The next call starts another."""
        if process := self._process:
            process.kill()
            process.join()

    def _ask(self, job: Any, arguments: Any, heard: Callable[[str], bool]) -> Any:
        if not (self._process and self._process.is_alive()):
            self._pipe, theirs = _SPAWN.Pipe()
            process = _SPAWN.Process(target=_serve, args=(theirs, self._scratch), daemon=True)
            process.start()
            theirs.close()
            self._process = process
        try:
            self._pipe.send((job, arguments))
            while (reply := self._pipe.recv())[0] == "stage":
                self._pipe.send(heard(reply[1]))
        except (EOFError, OSError) as error:
            self.stop()
            message = say("The run stopped before it was done, perhaps for lack of memory.")
            raise refusal(message, say("Run it again, or try fewer trades.")) from error
        if reply[0] == "failed":
            # The worker's own temporary folder goes when the workbench stops.
            raise reported(reply[1])
        if reply[0] == "refused":
            raise settle.SettleError(*reply[1], count=reply[2])
        return reply[1]


def _serve(pipe: Any, scratch: Path) -> None:
    # Ctrl+C reaches every process of the terminal, and it is for the server to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = str(scratch)

    def progress(stage: str) -> None:
        with suppress(EOFError, OSError):
            pipe.send(("stage", stage))
            if pipe.recv():
                return
        raise _Abandoned

    jobs = Jobs(progress)
    # A run makes many objects and few cycles, so garbage is collected while nobody waits.
    gc.set_threshold(1_000_000)
    # The pipe closes with the server, however that ends.
    with suppress(EOFError, OSError):
        while True:
            job, arguments = pipe.recv()
            pipe.send(_outcome(job, jobs, arguments))
            if not pipe.poll(_IDLE_SECONDS):
                gc.collect()
    jobs.close()


def _outcome(job: Any, jobs: Jobs, arguments: Any) -> tuple[Any, ...]:
    try:
        return "done", job(jobs, *arguments)
    except _Abandoned:
        return "done", None
    except settle.SettleError as error:
        return "refused", error.problems, error.count
    except Exception:
        jobs.close()
        return "failed", traceback.format_exc()
