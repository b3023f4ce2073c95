"""The API's night, in a process of its own.

Dagster, dbt and Spark set signal handlers, logging and the working folder as they see fit. Here none of that reaches
the caller, an interrupted night leaves nothing half done in memory, and any number of threads can build.
"""

import errno
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import IO, TYPE_CHECKING, Self

from notchwork.console import Listener
from notchwork.tuning import tune_interpreter, uncollected
from warehouse import errors

if TYPE_CHECKING:
    from notchwork.request import Request

SECONDS_TO_STOP = 10


class Worker:
    """It starts at once, so that it loads while the caller prepares the input. `is_eager` has it load all there is."""

    def __init__(self, is_eager: bool) -> None:
        self._log = tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace")  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve({is_eager})"],
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONIOENCODING": "utf-8:backslashreplace"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
        )
        self._is_at_work = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._log, _even_if_unheard(), self._process:
            try:
                if self._is_at_work:
                    self._ask_to_stop()
                    self._process.wait(SECONDS_TO_STOP)
            except subprocess.TimeoutExpired:
                pass
            finally:
                self._process.kill()

    def _ask_to_stop(self) -> None:
        """On Windows, terminate() would kill it before it has cleaned up. The end of its input stops it as well."""
        assert self._process.stdin
        if sys.platform == "win32":
            self._process.stdin.close()
        else:
            self._process.terminate()

    def run(self, request: "Request", listener: Listener) -> bool:
        """As `run_night` does."""
        assert self._process.stdin and self._process.stdout
        self._is_at_work = True
        with _even_if_unheard():
            _send(self._process.stdin, request)
        with suppress(EOFError):
            while True:
                kind, *content = pickle.load(self._process.stdout)
                if kind not in ("ended", "failed"):
                    getattr(listener, kind)(*content)
                    continue
                self._is_at_work = False
                if kind == "failed":
                    raise (errors.InputError if content[0] else errors.BuildError)(*content[1])
                if logged := self._logged():
                    listener.say(logged)
                return bool(content[0])
        cause = self._logged() or "If it ran out of memory, lower memory_limit."
        raise errors.BuildError(f"The build's process ended with code {self._process.wait()}.", cause)

    def _logged(self) -> str:
        self._log.seek(0)
        return self._log.read().strip()


@contextmanager
def _even_if_unheard() -> Iterator[None]:
    """Ignores a write to a process that has ended, which on Windows fails with EINVAL."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise


class _Relay(Listener):
    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe

    def begin(self) -> None:
        _send(self._pipe, ("begin",))

    def done(self, stage: str) -> None:
        _send(self._pipe, ("done", stage))

    def working(self, words: str) -> None:
        _send(self._pipe, ("working", words))

    def say(self, words: str) -> None:
        _send(self._pipe, ("say", words))

    def end(self) -> None:
        _send(self._pipe, ("end",))


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve(is_eager: bool) -> None:
    """Runs the one request that comes on standard input."""
    # The caller decides what Ctrl-C stops.
    signal.signal(signal.SIGINT, lambda *_: None)
    # The two pipes are kept from the libraries, which may print or read.
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tune_interpreter()
    with uncollected():
        if is_eager:
            import notchwork.in_process  # noqa: F401
        from notchwork.nightly import run_night
    request = pickle.load(asked)

    def end_with_the_caller() -> None:
        os.read(asked.fileno(), 1)
        signal.raise_signal(signal.SIGTERM)
        time.sleep(SECONDS_TO_STOP)
        os._exit(1)

    Thread(target=end_with_the_caller, daemon=True).start()
    try:
        with errors.worded():
            _send(answers, ("ended", run_night(request, _Relay(answers))))
    except errors.BuildError as error:
        _send(answers, ("failed", isinstance(error, errors.InputError), error.problems))
    except Exception:
        _send(answers, ("failed", False, ["This is a fault in Notchwork. Please report it.", traceback.format_exc()]))
