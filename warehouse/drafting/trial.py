"""Reads a draft's files as a build would, to find what would stop it."""

import re
import tempfile
import tomllib
from pathlib import Path

from pydantic import ValidationError

from warehouse import database
from warehouse.drafting.draft import Draft, comment
from warehouse.drafting.review import remarks
from warehouse.drafting.sample import Sample
from warehouse.errors import InputError
from warehouse.loading.inputs import Inputs
from warehouse.loading.raw_tables import load_raw
from warehouse.settings.root import Settings

LARGEST_TRIED = 200_000_000
MOST_SET_ASIDE = 0.01
# Any other bad row may be a default under a label of its own, or a sign of a wrong column or a mixed file.
_MISSPELT_GRADE = r"[ABC]{1,4}[a-c]{0,2}[-+\d]{0,2}(\.[a-z]{2}|[a-c])?"
_STRAY = re.compile(rf'^the row |is empty$|^rating "(N/A|{_MISSPELT_GRADE})" is not on the scale "agency')


def try_out(drafts: list[Draft], name: str, files: dict[str, Path], sample: Sample) -> bool:
    """Whether the portfolio, which is the last draft, builds. A few stray rows are set aside, and the rest is noted."""
    portfolio = drafts[-1]
    if any(draft.questions for draft in drafts):
        return False
    if sum(files[file].stat().st_size for file in portfolio.values["files"]) > LARGEST_TRIED:
        return True
    try:
        settings = _settings(drafts, name)
        doubts = remarks(sample, settings.portfolios[name], settings.scale_of(name))
        portfolio.offers += [line for doubt in doubts for line in comment(f"LOOKS WRONG: {doubt}")]
        kept, reasons = _bad_rows(settings, name, files)
    except InputError as error:
        obstacles = list(error.problems)
    except ValidationError as error:
        obstacles = [fault["msg"].removeprefix("Value error, ") for fault in error.errors()]
    else:
        bad = sum(reasons.values())
        found = f"{bad:,} of {kept:,} rows are bad: {'; '.join(list(reasons)[:3])}."
        are_strays = bad <= MOST_SET_ASIDE * kept and all(map(_STRAY.search, reasons))
        if bad and are_strays:
            portfolio.guess("bad_rows", "set_aside", f"{found} Mend them and remove this line, or build without them.")
        obstacles = [found] * (not are_strays)
    portfolio.offers += [line for obstacle in obstacles for line in comment(f"TO MEND: {obstacle}")]
    return not obstacles


def _settings(drafts: list[Draft], name: str) -> Settings:
    data = tomllib.loads("".join(draft.text() for draft in drafts))
    data["portfolios"][name]["bad_rows"] = "set_aside"
    return Settings.model_validate(data)


def _bad_rows(settings: Settings, name: str, files: dict[str, Path]) -> tuple[int, dict[str, int]]:
    """The number of rows, and how many are bad for each reason, the commonest first."""
    own = settings.portfolios[name]
    registers = [{str(register.file): files[str(register.file)]} for register in own.default_files]
    inputs = Inputs(settings, {name: {file: files[file] for file in own.files}}, {name: []}, {name: registers})
    with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        load_raw(db, inputs)
        [(kept,)] = db.execute("select sum(data_rows - filtered_rows) from raw.rating_files").fetchall()
        reasons = db.execute("select reason, count(*) from raw.bad_rows group by 1 order by 2 desc, 1").fetchall()
    return kept, dict(reasons)
