"""Settings of the interpreter, for the processes that are Notchwork's own. A caller of the API keeps its own."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from notchwork.packages import prefer_own_dagster_project


def tune_interpreter() -> None:
    prefer_own_dagster_project()
    # A build is short, and frees little that the collector would have to find.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    # A thread that drives DuckDB needs the interpreter often and briefly, and by default waits 5 ms each time.
    sys.setswitchinterval(0.0005)
    # The estimates use tiny matrices, on which BLAS threads only wait for one another.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@contextmanager
def uncollected() -> Iterator[None]:
    """For making millions of objects that never die, which the collector would walk again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
