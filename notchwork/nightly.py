"""Runs one night in this process, for the command or for the API's worker."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from notchwork.console import Listener, listening
from notchwork.request import Request
from notchwork.tuning import uncollected
from warehouse.errors import BuildError
from warehouse.night import Night
from warehouse.publishing import nights, notices
from warehouse.publishing.mending import mend_folders


def run_night(request: Request, listener: Listener) -> bool:
    """Whether it published. If not, the published build has these very inputs."""
    with notices.of_failure(request.config, request.output), _stopping_in_a_line():
        output = request.output
        night = Night(request.config, output, request.as_of, not request.force, request.place)
        with output.lock(on_wait=listener.say), listening(listener), ExitStack() as ending:
            ending.callback(nights.end, output, "failed")
            mend_folders(output)
            if night.is_unchanged() and not request.force:
                nights.end(output, "unchanged")
                return False
            listener.begin()
            with uncollected():
                # Importing Dagster and dbt takes seconds, which an unchanged night is spared.
                from notchwork.in_process import Job

                job = Job(request, night, listener)
            job.run()
            listener.done("Published")
            return True


@contextmanager
def _stopping_in_a_line() -> Iterator[None]:
    """Has SIGTERM stop the night as Ctrl-C does. Each library words an interruption in its own way, and at length."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except BaseException as error:
        if not _was_interrupted(error):
            raise
        raise BuildError("The build was stopped by a signal. What is published is a whole build.") from None
    finally:
        signal.signal(signal.SIGTERM, before)


def _was_interrupted(error: BaseException | None) -> bool:
    chain: list[BaseException] = []
    # Dagster raises an error again while it handles its own, so the chain can be a loop.
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return any("Interrupt" in type(own).__name__ or str(own) == "Query interrupted" for own in chain)
