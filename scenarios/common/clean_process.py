"""Run functions one at a time, each in a process in which nothing else has run.

A fresh interpreter imports what is needed once, and forks for each job. multiprocessing's fork
server would do, but it runs the user's main script again, cannot start inside a Dask worker, and
lets its children outlive a killed parent.
"""

import json
import os
import pickle
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import IO, Any, NoReturn, TypeVar

Value = TypeVar("Value")

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"], "1")
CAN_FORK = hasattr(os, "fork")
_BEGUN = b"."


class JobFailed(Exception):
    """The job raised, or did not come to its end."""


class JobTimedOut(JobFailed):
    pass


class ProcessDied(JobFailed):
    pass


class NotBegun(JobFailed):
    """The job could not be loaded, or the interpreter failed. That says nothing of the job."""


_ENDINGS = {"late": JobTimedOut, "died": ProcessDied, "not begun": NotBegun}


class CleanProcess:
    """`prepare` runs before any job, and all jobs see what it leaves in its modules."""

    def __init__(
        self, prepare: Callable[[], object], environment: Mapping[str, str] | None = None
    ) -> None:
        self._prepare = pickle.dumps(prepare)
        self._environment = _ONE_THREAD | dict(environment or {})
        self._server: subprocess.Popen[bytes] | None = None
        self._closed = False

    def call(self, job: Callable[[], Value], seconds: float | None = None) -> Value:
        return self.load_and_call(partial(partial, job), seconds)

    def load_and_call(
        self, load: Callable[[], Callable[[], Value]], seconds: float | None = None
    ) -> Value:
        """`load` returns the job, and its own time does not count."""
        if self._closed:
            raise JobFailed("it was called off")
        if self._server is None:
            self._server = subprocess.Popen(
                [sys.executable, "-B", "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | self._environment,
                start_new_session=True,  # Ctrl-C is for the caller, which then closes this
            )
        server = self._server
        assert server.stdin is not None and server.stdout is not None
        request = (self._prepare, pickle.dumps(load), seconds, CAN_FORK)
        try:
            _send(server.stdin, request)
            outcome, value = pickle.load(server.stdout)
        except (EOFError, OSError, ValueError):
            self._stop()
            kind = NotBegun if CAN_FORK else ProcessDied
            raise kind(f"its process died (exit status {server.returncode})") from None
        if not CAN_FORK:
            self._stop()
        if outcome == "machine":  # its memory or disk, which is not the job's fault
            raise value
        if outcome != "done":
            raise _ENDINGS.get(outcome, JobFailed)(value)
        result: Value = pickle.loads(value)
        return result

    @property
    def is_closed(self) -> bool:
        return self._closed

    def close(self) -> None:
        """For good. This ends a running job too, and another thread may call it."""
        self._closed = True
        self._stop()

    def _stop(self) -> None:
        server, self._server = self._server, None
        if server is not None and server.stdin is not None and server.stdout is not None:
            with suppress(OSError):
                server.stdin.close()
            try:
                server.wait(2)
            except subprocess.TimeoutExpired:
                server.kill()
                server.wait()
            server.stdout.close()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """The fresh interpreter. It ends when its caller closes the pipe, or dies.

    Jobs' temporary files go into a folder that it removes, as a caller that is killed could not.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # what a job prints must not get into the replies
    signal.signal(signal.SIGTERM, _hang_up)
    prepared = None
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            prepare, job, seconds, fork = pickle.load(requests)
            prepared = prepared or _attempt(prepare, begin=None)
            if prepared[0] != "done":
                _send(replies, prepared)
                continue
            try:
                scratch = tempfile.mkdtemp(prefix="radionet-")
            except OSError as error:
                _send(replies, ("machine", error))
                continue
            try:
                reply = (_in_child if fork else _in_place)(job, seconds, scratch, requests, replies)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
            _send(replies, reply)
    os._exit(0)


def _hang_up(*_: object) -> NoReturn:
    raise EOFError


def _attempt(load: bytes, begin: Callable[[], object] | None) -> tuple[str, Any]:
    """`begin` is called between the loading and the job. Without it, there is only the loading."""
    ending = "not begun"
    try:
        job = pickle.loads(load)()
        if begin is None:
            return "done", None
        begin()
        ending = "failed"
        return "done", pickle.dumps(job())
    except (MemoryError, OSError) as error:
        return "machine", error
    except BaseException as error:
        return ending, f"{type(error).__name__}: {error}"


def _late(seconds: float | None) -> tuple[str, str]:
    return "late", f"passed its time limit of {seconds:g} s"


def _in_child(
    job: bytes, seconds: float | None, scratch: str, requests: IO[bytes], replies: IO[bytes]
) -> tuple[str, Any]:
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            replies.close()
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            tempfile.tempdir = scratch
            _send(os.fdopen(writing, "wb"), _attempt(job, partial(os.write, writing, _BEGUN)))
        finally:
            os._exit(0)
    os.close(writing)
    ready, reply, has_begun = [], b"", False
    with os.fdopen(reading, "rb", buffering=0) as pipe:
        try:
            ready = select.select([pipe, requests], [], [])[0]
            reply = pipe.read(1) if pipe in ready else b""
            if has_begun := reply == _BEGUN:
                ready, reply = [], b""  # in case the wait is interrupted
                ready = select.select([pipe, requests], [], [], seconds)[0]
            reply += pipe.read() if pipe in ready else b""
        finally:
            if pipe not in ready:
                os.kill(child, signal.SIGKILL)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if requests in ready:
        raise EOFError
    if not ready:
        return _late(seconds)
    if status or not reply:
        why = ", as when the system runs out of memory" * (status == -signal.SIGKILL)
        return "died" if has_begun else "not begun", f"its process died (exit status {status}){why}"
    outcome: tuple[str, Any] = pickle.loads(reply)
    return outcome


def _in_place(
    job: bytes, seconds: float | None, scratch: str, requests: IO[bytes], replies: IO[bytes]
) -> NoReturn:
    """Without fork, an interpreter does one job, and threads watch the time and the caller."""
    once = threading.Lock()

    def finish(reply: tuple[str, Any]) -> NoReturn:
        with once:
            shutil.rmtree(scratch, ignore_errors=True)
            with suppress(OSError):
                _send(replies, reply)
            os._exit(0)

    def watch_caller() -> None:
        requests.read(1)
        finish(("failed", "it was called off"))

    def begin() -> None:
        if seconds is not None:
            threading.Timer(seconds, finish, [_late(seconds)]).start()

    tempfile.tempdir = scratch
    threading.Thread(target=watch_caller).start()
    finish(_attempt(job, begin))
