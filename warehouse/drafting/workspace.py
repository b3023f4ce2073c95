"""Drafts a whole settings file, and tries it on the files."""

import glob
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from warehouse import database
from warehouse.drafting.draft import Ask, Candidate, Draft, Values, comment
from warehouse.drafting.portfolios import NoHistoryError, draft_portfolio
from warehouse.drafting.registers import could_be_a_register
from warehouse.drafting.sample import Sample, samples
from warehouse.drafting.trial import try_out
from warehouse.errors import InputError, did_you_mean
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.scale import ScaleSettings
from warehouse.settings.scales import BUILT_IN
from warehouse.sources.opening import find_files

PREFACE = "# Drafted by notchwork init. Check each GUESSED line, then run: notchwork check\n"
_GENERAL, _OF_PORTFOLIOS = ("as_of", "timezone"), [*Portfolio.model_fields, *ScaleSettings.model_fields]
_PARTS = re.compile(r"/[^/]*=|/part-\d")
"""Where the name of a table's folder ends, in a path that Spark or Hive wrote."""


def draft_settings(patterns: Sequence[str], folder: Path, ask: Ask, said: Values | None = None) -> tuple[str, bool]:
    """The text of a settings file for `folder`, and whether it can be built as it is.

    `said` has the user's own settings, by their keys within a table. A key that starts with a portfolio's name and a
    dot is for that portfolio alone.
    """
    files = {_as_seen_from(folder.resolve(), path): path for path in find_files(Path.cwd(), patterns).values()}
    general = {key: own for key, own in (said or {}).items() if key in _GENERAL}
    tables, names = {"": Draft("", ask, stated=general)}, list(BUILT_IN)
    left_out: list[str] = []
    is_ready = True
    with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        db.execute("set TimeZone = 'UTC'")
        found = samples(db, files)
        registers = [own for own in found if could_be_a_register(own, found)]
        for sample in (own for own in found if all(own is not register for register in registers)):
            names.append(name := _portfolio_name(sample, names))
            try:
                drafts = draft_portfolio(name, sample, registers, tables[""], _said_of(name, said or {}))
            except NoHistoryError as error:
                left_out += error.problems
                continue
            tables[""].finish()
            is_ready &= try_out([tables[""], *drafts], name, files, sample)
            _list_by_pattern(drafts[-1], folder)
            for draft in drafts:
                # Portfolios on one built-in scale share its aliases.
                if (first := tables.setdefault(draft.title, draft)) is not draft:
                    first.values["aliases"] |= draft.values["aliases"]
    if len(tables) == 1:
        raise InputError(*(left_out or ["No file has a header that names its columns."]))
    for key in said or {}:
        if key not in general and not any(_said_of(name, {key: None}) for name in names):
            raise InputError(f'"{key}" is no setting.{did_you_mean(key, [*_GENERAL, *_OF_PORTFOLIOS])}')
    is_ready &= _settle_unused(list(tables.values()), registers)
    notes = [line for problem in left_out for line in comment(f"LEFT OUT: {problem}")]
    texts = [draft.text() for draft in tables.values() if draft.values]
    return "\n".join([PREFACE + "".join(f"{line}\n" for line in notes), *texts]), is_ready


def _said_of(name: str, said: Values) -> Values:
    keys = {
        key.removeprefix("portfolios.").removeprefix("scales.").removeprefix(f"{name}."): own
        for key, own in said.items()
    }
    return {key: own for key, own in keys.items() if key.partition(".")[0] in _OF_PORTFOLIOS}


def _settle_unused(drafts: list[Draft], registers: list[Sample]) -> bool:
    """Asks about each register that matches no portfolio's obligors, since its defaults would be lost."""
    last = drafts[-1]
    for register in registers:
        offered = [draft.values for draft in drafts] + [
            own.settings for d in drafts for q in d.questions for own in q.candidates
        ]
        if "default_files" not in last.values and not any(values.get("default_files") for values in offered):
            words = f"{register.names[0]} seems to list defaults, but not by the column that names the obligors."
            last.choose("default_files", words, [Candidate({"default_files": []}, "Build without them.")])
    return not last.questions


def _as_seen_from(folder: Path, path: Path) -> str:
    shares_a_folder = path.parts[:2] == folder.parts[:2]
    return Path(os.path.relpath(path, folder) if shares_a_folder else path).as_posix()


def _list_by_pattern(draft: Draft, folder: Path) -> None:
    """For files that differ only in their numbers, or are all of a folder's, so that the next one is read too."""
    names = draft.values["files"]
    numbered = {re.sub(r"\d[-\d_]*(?=\D*$)", "*", glob.escape(name)) for name in names}
    tables = {_PARTS.split(name)[0] for name in names} - set(names)
    for patterns, suffix in [(tables, "/**"), (numbered if names[1:] else set(), "")]:
        for pattern in patterns if len(patterns) == 1 else []:
            whole = os.path.normpath(
                Path(glob.escape(str(folder.resolve()))) / (glob.escape(pattern) if suffix else pattern)
            )
            if len(find_files(Path(), [whole + suffix])) == len(names):
                draft.values["files"] = [pattern]
                return


def _portfolio_name(sample: Sample, taken: list[str]) -> str:
    file = Path(_PARTS.split(sample.names[0])[0])
    stem = (sample.sheets[0] if len(sample.sheets) == 1 else file.name.split(".")[0]).lower()
    name = re.sub("[^a-z]+" if sample.names[1:] else "[^a-z0-9]+", "_", stem).strip("_") or "ratings"
    return f"{name}_{len(taken)}" if name in taken else name
