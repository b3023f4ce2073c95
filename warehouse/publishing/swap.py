"""Replaces several files at one instant.

A rename replaces only one. So each published path first becomes a link through `.swap/current`,
which still leads to the old contents. One rename turns `current` to the new ones, and the links
are then replaced by the files themselves. A reader sees one whole build after every step, and
at rest the folder holds plain files, which copy and back up as such.
"""

import os
import shutil
from pathlib import Path

SWAP = ".swap"


def swap_in(staged: Path, folder: Path) -> None:
    """Moves the files under `staged` to the same places under `folder`."""
    settle(folder)
    names = sorted(path.relative_to(staged) for path in staged.rglob("*") if path.is_file())
    swap = folder / SWAP
    swap.mkdir()
    shutil.move(staged, swap / "new")
    for name in names:
        sync(swap / "new" / name)
        (folder / name).parent.mkdir(exist_ok=True)
    try:
        _link_old(folder, names)
    except OSError:
        # FAT, some network shares and Windows without privileges have no links.
        settle(folder, keep_new=True)
        for name in sorted(names, key=lambda name: name.suffix == ".duckdb"):
            (swap / "new" / name).replace(folder / name)
    else:
        _point(swap / "current", Path("new"), swap)
        sync(swap)
    settle(folder)


def settle(folder: Path, keep_new: bool = False) -> None:
    """Turns a swap's links back into plain files, on whichever side of the turn it stopped."""
    swap = folder / SWAP
    if not swap.exists():
        return
    for path in [*folder.glob("*"), *folder.glob("parquet/*")]:
        if path.is_symlink() and SWAP in path.readlink().parts:
            if path.exists():
                (swap / "next").unlink(missing_ok=True)
                (swap / "next").hardlink_to(path.resolve())
                (swap / "next").replace(path)
            else:
                path.unlink()
    sync(folder)
    if not keep_new:
        shutil.rmtree(swap)


def _link_old(folder: Path, names: list[Path]) -> None:
    swap = folder / SWAP
    for name in names:
        (swap / "old" / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            (swap / "old" / name).hardlink_to((folder / name).resolve())
    (swap / "current").symlink_to("old", target_is_directory=True)
    for name in names:
        up = [".."] * (len(name.parts) - 1)
        _point(folder / name, Path(*up, SWAP, "current", name), swap)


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
