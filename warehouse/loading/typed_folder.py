"""Where a portfolio's typed sources are written."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from warehouse.hashing import key_of
from warehouse.intake.layout import Layout
from warehouse.intake.typed import Typed


@dataclass
class TypedFolder:
    """This one remembers nothing, so every source is read. The cache of a nightly build extends it."""

    folder: Path
    stems: set[Path] = field(default_factory=set, kw_only=True)
    """What the names of tonight's files start with."""
    inner: "TypedFolder | None" = field(default=None, kw_only=True)

    def for_drivers(self) -> Self:
        """A folder within this one, for the sources that are typed again with their risk drivers."""
        self.inner = inner = replace(self, folder=self.folder / "drivers", stems=set())
        return inner

    def stem(self, name: str, path: Path, layout: Layout) -> Path:
        self.folder.mkdir(parents=True, exist_ok=True)
        self.stems.add(stem := self.folder / self.key(name, path, layout)[:32])
        return stem

    def key(self, name: str, path: Path, layout: Layout) -> str:
        return key_of(name, path, layout)

    def take(self, name: str, layout: Layout, stem: Path) -> Typed | None:
        """The source as an earlier night typed it, if that is still here."""
        return None

    def put(self, typed: Typed, path: Path) -> None:
        """Is told of each source that has just been typed."""

    def clear_out(self) -> None:
        """Removes all but tonight's sources."""
        for file in self.folder.glob("*"):
            if self.inner and file == self.inner.folder:
                self.inner.clear_out()
            elif file.is_dir():
                shutil.rmtree(file)
            elif self.folder / file.name.partition(".")[0] not in self.stems:
                file.unlink()
