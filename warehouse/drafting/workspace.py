"""Drafts a whole settings file, and tries it on the files."""

import glob
import os
import re
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from warehouse import database
from warehouse.drafting.answers import KEYS, answered, checked
from warehouse.drafting.draft import GENERAL, Ask, Draft, Values, as_text, comment
from warehouse.drafting.portfolios import draft_portfolio
from warehouse.drafting.registers import could_be_a_register
from warehouse.drafting.sample import Sample, samples
from warehouse.drafting.table import NoHistoryError
from warehouse.drafting.trial import try_out
from warehouse.errors import InputError
from warehouse.settings.scales import BUILT_IN
from warehouse.sources.opening import find_files

PREFACE = "# Drafted by notchwork init. Check each GUESSED line, then run: notchwork check\n"
_PARTS = re.compile(r"/[^/]*=|/part-\d")
"""Where the name of a table's folder ends, in a path that Spark or Hive wrote."""


def draft_settings(patterns: Sequence[str], folder: Path, ask: Ask, said: Values | None = None) -> tuple[str, bool]:
    """The text of a settings file for `folder`, and whether it can be built as it is.

    `said` has the user's own settings, by their keys within a table. A key that starts with a portfolio's name and a
    dot is for that portfolio alone.
    """
    files = {_as_seen_from(folder.resolve(), path): path for path in find_files(Path.cwd(), patterns).values()}
    said = {key.removeprefix("portfolios.").removeprefix("scales."): own for key, own in (said or {}).items()}
    reading = {key: said[key] for key in ("header", "sheet", "encoding") if str(said.get(key, "#"))[0] != "#"}
    drafts, left_out, understood, is_ready, names = list[Draft](), list[str](), list[str](), True, list(BUILT_IN)
    with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        db.execute("set TimeZone = 'UTC'")
        found = samples(db, files, {key: own for key, own in checked(reading).items() if own is not None})
        registers = [own for own in found if could_be_a_register(own, found)]
        books = [own for own in found if all(own is not register for register in registers)]
        for sample in books:
            names.append(_portfolio_name(sample, names))
        # This refuses the keys that are for no portfolio.
        checked({key: None for key in said if not any(_said_of(name, {key: None}) for name in names)})
        for name, sample in zip(names[len(BUILT_IN) :], books, strict=True):
            general = {key: own for draft in drafts for key, own in draft.settled.items() if key in GENERAL}
            try:
                draft = answered(partial(draft_portfolio, name, sample, registers), _said_of(name, said) | general, ask)
            except NoHistoryError as error:
                left_out += error.problems
                continue
            builds, sentence = try_out(draft, files, sample)
            is_ready &= builds
            understood += comment(sentence)
            _list_by_pattern(draft, folder)
            drafts.append(draft)
    if not drafts:
        raise InputError(*(left_out or ["No file has rows under one row of headings, each of which is different."]))
    used = {register["file"] for draft in drafts for register in draft["default_files"] or [] if "file" in register}
    for name in (own.names[0] for own in registers if used.isdisjoint(own.names)):
        left_out.append(f"{name} is not read. If it lists defaults, name it under default_files.")
    notes = "".join(f"{line}\n" for problem in left_out for line in comment(f"LEFT OUT: {problem}"))
    return "\n".join([PREFACE + notes, as_text(_merged(drafts)), *understood, ""]), is_ready


def _said_of(name: str, said: Values) -> Values:
    keys = {key.removeprefix(f"{name}."): own for key, own in said.items()}
    return {key: own for key, own in keys.items() if key.partition(".")[0] in KEYS}


def _merged(drafts: list[Draft]) -> dict[str, list[str]]:
    """The portfolios share the top level, where the earliest as_of stands, and the aliases of a built-in scale."""
    general, tables = Draft("", {}), dict[str, list[str]]()
    for draft in sorted(drafts, key=lambda own: str(own["as_of"]), reverse=True):
        for key in (own for own in GENERAL if draft[own]):
            general.guess({key: draft[key]}, draft.guesses.get(key, ""))
        general.questions += [own for own in draft.questions if own.key in GENERAL]
        sharing = [own["aliases"] for own in drafts if own["aliases"] and own["scale"] == draft["scale"]]
        draft.guess({"aliases": {label: state for own in sharing for label, state in own.items()} or None})
    for draft in drafts:
        tables |= draft.tables()
    return {title: lines for title, lines in (tables | {"": general.tables().get("", [])}).items() if lines}


def _as_seen_from(folder: Path, path: Path) -> str:
    shares_a_folder = path.parts[:2] == folder.parts[:2]
    return Path(os.path.relpath(path, folder) if shares_a_folder else path).as_posix()


def _list_by_pattern(draft: Draft, folder: Path) -> None:
    """For files that differ only in their numbers, or are all of a folder's, so that the next one is read too."""
    names = draft["files"]
    numbered = {re.sub(r"\d[-\d_]*(?=\D*$)", "*", glob.escape(name)) for name in names}
    tables = {_PARTS.split(name)[0] for name in names} - set(names)
    for patterns, suffix in [(tables, "/**"), (numbered if names[1:] else set(), "")]:
        for pattern in patterns if len(patterns) == 1 else []:
            whole = os.path.normpath(
                Path(glob.escape(str(folder.resolve()))) / (glob.escape(pattern) if suffix else pattern)
            )
            if len(find_files(Path(), [whole + suffix])) == len(names):
                draft.guess({"files": [pattern]})
                return


def _portfolio_name(sample: Sample, taken: list[str]) -> str:
    file = Path(_PARTS.split(sample.names[0])[0])
    stem = (sample.sheets[0] if len(sample.sheets) == 1 else file.name.split(".")[0]).lower()
    name = re.sub("[^a-z]+" if sample.names[1:] else "[^a-z0-9]+", "_", stem).strip("_") or "ratings"
    return f"{name}_{len(taken)}" if name in taken else name
