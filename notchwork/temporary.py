"""An output folder that lasts as long as its result is in use."""

import atexit
import os
import shutil
import tempfile
import weakref
from pathlib import Path


class TemporaryOutput:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="notchwork-")).resolve()
        self.remove = weakref.finalize(self, _remove, self.folder, os.getpid())

    def keep_until_exit(self) -> None:
        """For when a path into it was handed out, which may outlive the result, as in validate(...).report."""
        atexit.register(self._end)

    def _end(self) -> None:
        self.remove()


def _remove(folder: Path, owner: int) -> None:
    """A forked process leaves it to its parent."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
