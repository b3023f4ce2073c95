"""Drafts a whole settings file, and tries it on the files."""

import glob
import os
import re
import tempfile
import tomllib
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from warehouse import database
from warehouse.building.inputs import Inputs
from warehouse.building.loading import load_raw
from warehouse.drafting.draft import Draft, comment
from warehouse.drafting.portfolios import draft_portfolio
from warehouse.drafting.sample import samples
from warehouse.errors import InputError, Problems
from warehouse.settings.root import Settings
from warehouse.settings.scales import BUILT_IN
from warehouse.sources.opening import find_files

PREFACE = "# Drafted by notchwork init. Check each GUESSED line, then run: notchwork build\n"
LARGEST_TRIED = 200_000_000
MOST_SET_ASIDE = 0.05


def draft_settings(patterns: Sequence[str], folder: Path) -> tuple[str, list[str]]:
    """The text of a settings file for `folder`, and what would still stop its build."""
    paths = find_files(Path.cwd(), patterns).values()
    files = {_as_seen_from(folder.resolve(), path): path for path in paths}
    with database.connect() as db:
        found = samples(db, files)
    tables: dict[str, Draft] = {}
    obstacles, problems, names = [], Problems(), list(BUILT_IN)
    for sample in found:
        with problems.collect():
            names.append(name := _portfolio_name(sample.names, names))
            drafts = draft_portfolio(name, sample)
            obstacles += _settle_bad_rows(drafts, name, {file: files[file] for file in sample.names})
            _list_by_pattern(drafts[-1], folder)
            for draft in drafts:
                # Portfolios on one built-in scale share its aliases.
                if (first := tables.setdefault(draft.title, draft)) is not draft:
                    first.values["aliases"] |= draft.values["aliases"]
    problems.raise_any()
    return "\n".join([PREFACE, *(draft.text() for draft in tables.values())]), obstacles


def _as_seen_from(folder: Path, path: Path) -> str:
    shares_a_folder = path.parts[:2] == folder.parts[:2]
    return Path(os.path.relpath(path, folder) if shares_a_folder else path).as_posix()


def _list_by_pattern(draft: Draft, folder: Path) -> None:
    """For files that differ only in their numbers, so that the next one is read too."""
    names = draft.values["files"]
    patterns = {re.sub(r"\d[-\d_]*(?=\D*$)", "*", glob.escape(name)) for name in names}
    if names[1:] and len(patterns) == 1:
        matched = glob.glob(os.path.normpath(folder / next(iter(patterns))))  # noqa: PTH207
        if len(matched) == len(names):
            draft.values["files"] = list(patterns)


def _portfolio_name(files: list[str], taken: list[str]) -> str:
    stem = Path(files[0]).name.split(".")[0].lower()
    name = re.sub("[^a-z]+" if files[1:] else "[^a-z0-9]+", "_", stem).strip("_") or "ratings"
    return f"{name}_{len(taken)}" if name in taken else name


def _settle_bad_rows(drafts: list[Draft], name: str, files: dict[str, Path]) -> list[str]:
    """Reads the files as a build would. A few bad rows are set aside, and many point to a wrong guess."""
    if sum(path.stat().st_size for path in files.values()) > LARGEST_TRIED:
        return []
    try:
        bad, accepted, reasons = _trial(drafts, name, files)
    except InputError as error:
        obstacles = list(error.problems)
    except ValidationError as error:
        obstacles = [fault["msg"].removeprefix("Value error, ") for fault in error.errors()]
    else:
        found = f"{bad:,} of {bad + accepted:,} rows are bad: {'; '.join(reasons)}."
        obstacles = [found] if bad > max(MOST_SET_ASIDE * accepted, 1) else []
        if bad and not obstacles:
            drafts[-1].guess("bad_rows", "set_aside", f"{found} Mend them and remove this line, or build without them.")
    drafts[-1].offers += [line for obstacle in obstacles for line in comment(f"TO MEND: {obstacle}")]
    return obstacles


def _trial(drafts: list[Draft], name: str, files: dict[str, Path]) -> tuple[int, int, list[str]]:
    data = tomllib.loads("".join(draft.text() for draft in drafts))
    data["portfolios"][name]["bad_rows"] = "set_aside"
    inputs = Inputs(Settings.model_validate(data), {name: files}, {name: []}, {name: []}, {})
    with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        load_raw(db, inputs)
        [(bad,)] = db.execute("select count(*) from raw.bad_rows").fetchall()
        [(kept,)] = db.execute("select sum(data_rows - filtered_rows) from raw.rating_files").fetchall()
        commonest = db.execute(
            "select reason from raw.bad_rows group by 1 order by count(*) desc, 1 limit 3"
        ).fetchall()
    return bad, kept - bad, [reason for (reason,) in commonest]
