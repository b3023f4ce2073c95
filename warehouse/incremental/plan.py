"""What tonight's build takes from the published one. Intake decides it, and the later steps follow it."""

from dataclasses import dataclass

from warehouse import hashing
from warehouse.building.work_dir import WorkDir
from warehouse.incremental.manifest import Manifest


@dataclass
class Plan:
    tonight: Manifest
    last: Manifest
    """The published build's, without the parts that cannot be taken from it."""
    reused: list[str]
    """The portfolios of which nothing has changed."""
    reused_sources: int
    changed_subjects: list[str]
    """The subjects that the workspace has, and whose inputs have changed."""

    @property
    def is_continued(self) -> bool:
        """Whether the working database began as the published build's."""
        return bool(self.last.counts)

    @classmethod
    def load(cls, work: WorkDir) -> "Plan":
        work.require(["portfolio_settings"])
        tonight, last = (Manifest.load(work.folder / f"{name}.json") for name in ("tonight", "last"))
        return cls(tonight, last, **hashing.load(work.folder / "plan.json"))

    def save(self, work: WorkDir) -> None:
        rest = dict(vars(self))
        for name in ("tonight", "last"):
            rest.pop(name).save(work.folder / f"{name}.json")
        hashing.save(work.folder / "plan.json", rest)


def finished_estimates(work: WorkDir) -> dict[str, str]:
    """The key of the inputs of each estimate that is in the working database, by the name of its first table."""
    return {name: key for name, key in (hashing.load(work.folder / "estimates.json") or {}).items() if key}


def note_estimates(work: WorkDir, keys: dict[str, str]) -> None:
    """An empty key says that the estimate is not there."""
    hashing.save(work.folder / "estimates.json", finished_estimates(work) | keys)
