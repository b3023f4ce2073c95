"""Replaces several files at one instant.

A rename replaces only one. So each published path first becomes a link through `.swap/current`,
which still leads to the old contents. One rename turns `current` to the new ones, and the links
are then replaced by the files themselves. A reader sees one whole build after every step, and
at rest the folder holds plain files, which copy and back up as such.

FAT, some network shares and Windows have no such links. There the old files are moved aside and the new ones in, and
if that fails or is killed, the new ones are taken out and the old ones moved back.
"""

import errno
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

SWAP = ".swap"
PATIENCE = 10.0
"""The seconds for which an open file is waited for. A virus scanner lets go of one sooner."""


def swap_in(staged: Path, folder: Path, removed: Sequence[Path] = ()) -> None:
    """Moves the files under `staged` to the same places under `folder`, and takes the `removed` ones away."""
    settle(folder)
    names = sorted(path.relative_to(staged) for path in staged.rglob("*") if path.is_file())
    swap = folder / SWAP
    swap.mkdir()
    try:
        _move(staged, swap / "new")
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(staged, swap / "new")
    for name in names:
        sync(swap / "new" / name)
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    names += removed
    if _link_old(folder, names):
        _point(swap / "current", Path("new"), swap)
        sync(swap)
        settle(folder)
    else:
        try:
            _move_in(folder, names)
        except BaseException:
            settle(folder)
            raise
        # The build is published. The next night clears away what cannot be deleted now.
        with suppress(OSError):
            settle(folder)
    _remove_empty_parents(folder, removed)


def settle(folder: Path, keep_new: bool = False) -> None:
    """Turns a swap's links back into plain files, on whichever side of the turn it stopped."""
    swap = folder / SWAP
    if not swap.exists():
        return
    for path in [*folder.glob("*"), *folder.glob("parquet/*"), *folder.glob("parquet/*/*")]:
        if path.is_symlink() and SWAP in path.readlink().parts:
            if path.exists():
                (swap / "next").unlink(missing_ok=True)
                (swap / "next").hardlink_to(path.resolve())
                (swap / "next").replace(path)
            else:
                path.unlink()
    if (swap / "aside").exists():
        _move_back(folder)
    sync(folder)
    if not keep_new:
        _when_closed(swap, partial(shutil.rmtree, swap))


def _link_old(folder: Path, names: list[Path]) -> bool:
    """Whether the links could be made. Windows can make them at times, but cannot replace one to a folder."""
    if sys.platform == "win32":
        return False
    swap = folder / SWAP
    try:
        for name in names:
            (swap / "old" / name).parent.mkdir(parents=True, exist_ok=True)
            if (folder / name).exists():
                (swap / "old" / name).hardlink_to((folder / name).resolve())
        (swap / "current").symlink_to("old", target_is_directory=True)
        for name in names:
            up = [".."] * (len(name.parts) - 1)
            _point(folder / name, Path(*up, SWAP, "current", name), swap)
    except OSError:
        settle(folder, keep_new=True)
        return False
    return True


def _move_in(folder: Path, names: list[Path]) -> None:
    """The files that people keep open go first, so that little has moved if one of them cannot."""
    swap = folder / SWAP
    replaced = [name for name in sorted(names, key=lambda name: len(name.parts)) if (folder / name).exists()]
    added = sorted(name.as_posix() for name in {*names} - {*replaced})
    (swap / "added.json").write_text(json.dumps(added), encoding="utf-8")
    sync(swap / "added.json")
    (swap / "aside").mkdir()
    for name in replaced:
        _move(folder / name, swap / "aside" / name)
    for name in names:
        if (swap / "new" / name).exists():
            _move(swap / "new" / name, folder / name)
    _move(swap / "aside", swap / "replaced")


def _move_back(folder: Path) -> None:
    aside, listed = folder / SWAP / "aside", folder / SWAP / "added.json"
    added = list(map(Path, json.loads(listed.read_bytes()))) if listed.exists() else []
    for path in [path for path in aside.rglob("*") if path.is_file()]:
        _move(path, folder / path.relative_to(aside))
    for name in added:
        _when_closed(folder / name, partial((folder / name).unlink, missing_ok=True))
    _remove_empty_parents(folder, added)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    _when_closed(source, partial(source.replace, target))


def _when_closed(path: Path, change: Callable[[], object]) -> None:
    """Makes the change once no program has the path open. On Windows, an open file also holds its folders."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            change()
            return
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
            if time.monotonic() > deadline:
                what = f"A file in {path}" if path.is_dir() else path
                raise PermissionError(
                    f"{what} is open in another program, so nothing was published. Close it, and build again."
                ) from None
            time.sleep(0.1)


def _remove_empty_parents(folder: Path, names: Iterable[Path]) -> None:
    for parent in sorted({parent for name in names for parent in name.parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()


def _point(path: Path, target: Path, swap: Path) -> None:
    (swap / "next").symlink_to(target, target_is_directory=path.name == "current")
    (swap / "next").replace(path)


def sync(path: Path) -> None:
    """Waits until a file, or a folder's list of them, is on the disk."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
