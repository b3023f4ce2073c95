"""What is shown while a build runs: a line as each stage ends, and the progress of a long one."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

SECONDS_BETWEEN_LOGGED = 15
WIDTH = 72


class Listener:
    """Hears of a night's progress, and keeps it to itself."""

    def begin(self) -> None:
        """There is something to build."""

    def done(self, stage: str) -> None:
        """A stage has ended."""

    def working(self, words: str) -> None:
        """How far a long stage has come."""

    def say(self, words: str) -> None:
        """Something that the user should read."""

    def end(self) -> None:
        """Nothing more follows."""


class Console(Listener):
    def __init__(self, title: str) -> None:
        self._title = title
        self._since = self._last_line = time.monotonic()
        # A notebook writes over a line as a terminal does.
        self._is_live = type(sys.stdout).__module__.startswith("ipykernel") or bool(sys.stdout and sys.stdout.isatty())

    def begin(self) -> None:
        self.say(self._title)

    def done(self, stage: str) -> None:
        now = time.monotonic()
        self.say(f"{stage:<40}{now - self._since:6.1f} s")
        self._since = self._last_line = now

    def working(self, words: str) -> None:
        """A terminal has one line that is written over. A log gets a plain line now and then."""
        if self._is_live:
            print(f"  {words}"[:WIDTH].ljust(WIDTH), end="\r", flush=True)
        elif time.monotonic() - self._last_line >= SECONDS_BETWEEN_LOGGED:
            print(f"  {words}", flush=True)
            self._last_line = time.monotonic()

    def say(self, words: str) -> None:
        self.end()
        print(words, flush=True)

    def end(self) -> None:
        if self._is_live:
            print(" " * WIDTH, end="\r", flush=True)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Passes on what the work in this process reports."""
    from warehouse import progress

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            (listener.say if record.levelno >= logging.WARNING else listener.working)(record.getMessage())

    progress.LOG.addHandler(handler := Handler())
    try:
        yield
    finally:
        progress.LOG.removeHandler(handler)
        listener.end()
