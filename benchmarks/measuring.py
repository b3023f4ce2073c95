"""Runs commands in turn, and keeps each one's time and peak memory."""

import os
import subprocess
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Event


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    printed: str


def run(*command: object, cwd: Path | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as printed:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], cwd=cwd, stdout=printed, stderr=printed)
        with ThreadPoolExecutor(1) as pool:
            together = pool.submit(_peak_with_children, process.pid, has_ended := Event())
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                has_ended.set()
            seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        printed.seek(0)
        if process.returncode:
            raise SystemExit(f"{command} failed:\n{printed.read()}")
        return Run(seconds, max(usage.ru_maxrss * 1024, together.result()) / 1e9, printed.read())


def _peak_with_children(process: int, has_ended: Event) -> int:
    """In bytes, sampled. The system's own figure is that of the largest process, and the API has two."""
    peak = 0
    while not has_ended.wait(0.2):
        with suppress(OSError):
            children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
            pages = sum(int(Path(f"/proc/{own}/statm").read_text().split()[1]) for own in [process, *children])
            peak = max(peak, pages * os.sysconf("SC_PAGE_SIZE"))
    return peak


class Timings:
    def __init__(self) -> None:
        self.runs: dict[str, list[Run]] = defaultdict(list)

    def add(self, work: str, measured: Run) -> None:
        self.runs[work].append(measured)
        print(f"{work:<24}{measured.seconds:8.1f} s{measured.gigabytes:6.2f} GB", flush=True)

    def seconds(self, work: str) -> float:
        return median(measured.seconds for measured in self.runs[work])

    def gigabytes(self, work: str) -> float:
        return max(measured.gigabytes for measured in self.runs[work])

    def ratios(self, work: str, against: str) -> list[float]:
        """One for each round."""
        return [own.seconds / other.seconds for own, other in zip(self.runs[work], self.runs[against], strict=True)]

    def stages(self, work: str) -> str:
        """The stage lines of the build that took the median time."""
        middle = sorted(self.runs[work], key=lambda measured: measured.seconds)[len(self.runs[work]) // 2]
        return "\n".join(line for line in middle.printed.splitlines() if line.endswith(" s"))
