"""Drafts the settings for one frame, from the keywords of a Python call."""

import re
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection
from pydantic import ValidationError

from warehouse import database
from warehouse.drafting.answers import answered
from warehouse.drafting.draft import GENERAL, Candidate, Draft, Question, Values, as_text
from warehouse.drafting.portfolios import draft_portfolio
from warehouse.drafting.review import remarks
from warehouse.drafting.sample import sample_by_entity
from warehouse.errors import AmbiguityError, InputError, did_you_mean
from warehouse.settings.columns import Columns
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.root import Settings
from warehouse.settings.scale import ScaleSettings
from warehouse.settings.scales import BUILT_IN
from warehouse.sources.frames import Frame
from warehouse.sources.parquet import read_all

ROWS_BESIDE_A_SCALE = 40_000
"""It is the order of the grades and a rare label of default that need a large sample."""
_GENERAL = [key for key in Settings.model_fields if key not in ("portfolios", "scales")]
_OF_PORTFOLIO = [key for key in Portfolio.model_fields if key not in ("files", "query", "connection", "table")]


def draft_for(frame: Frame, name: str, keywords: Values) -> tuple[Values, list[str]]:
    """The settings, and a line on each guess and doubt."""
    if name in BUILT_IN or not re.fullmatch(r"[\w-]+", name, re.ASCII):
        raise InputError(f'name="{name}" must be letters, digits and underscores, and not that of a built-in scale.')
    general = {key: own for key, own in keywords.items() if key in _GENERAL and own is not None}
    said = dict(pair for key, own in keywords.items() if key not in _GENERAL for pair in _as_settings(key, own))
    said |= {key: general[key] for key in GENERAL if key in general}
    with tempfile.TemporaryDirectory() as spill, database.connect(temp_directory=spill) as db:
        db.execute("set TimeZone = 'UTC'")
        entity = next((own for own in frame.columns if own == said.get("columns.entity")), "")
        has_scale = "scale" in said or {"grades", "defaults"} <= said.keys()
        is_thinned = entity and has_scale and frame.rows > 2 * ROWS_BESIDE_A_SCALE
        path = _some_obligors(db, frame, entity, Path(spill, "some.parquet")) if is_thinned else frame.path
        sample = sample_by_entity(db, frame.name, path, entity)
        draft = answered(partial(draft_portfolio, name, sample, []), said, lambda _: None)
        if draft.questions:
            raise AmbiguityError(*map(_asked, draft.questions))
        settings = tomllib.loads(as_text(draft.tables())) | general
        notes = [_guessed(key, draft) for key in draft.guesses if key in draft.values and key not in draft.settled]
        # The night words any fault in the settings.
        with suppress(ValidationError):
            valid = Settings.model_validate(settings)
            notes += [f"LOOKS WRONG: {own}" for own in remarks(sample, valid.portfolios[name], valid.scale_of(name))]
    return settings, notes


def _some_obligors(db: DuckDBPyConnection, frame: Frame, entity: str, path: Path) -> Path:
    """Writes their whole histories to that file."""
    column, one_in = '"' + entity.replace('"', '""') + '"', frame.rows // ROWS_BESIDE_A_SCALE
    db.sql(f"from {read_all([frame.path])} where hash({column}) % {one_in} = 0").to_parquet(str(path))
    return path


def _as_settings(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """`defaults` is a role if it names a column, and the scale's labels of default if it is a list."""
    if key in ("columns", "scale") and isinstance(value, dict):
        for inner, own in value.items():
            yield from _as_settings(inner, own)
    elif key == "scale" and isinstance(value, list):
        yield from _as_settings("grades", value)
    elif key in Columns.model_fields and not (key == "defaults" and isinstance(value, list)):
        yield f"columns.{key}", None if value is None else [*map(str, value)] if isinstance(value, list) else str(value)
    elif key in ("grades", "defaults", "exits") and isinstance(value, list):
        yield key, list(map(str, value))
    elif key in [*_OF_PORTFOLIO, *ScaleSettings.model_fields]:
        yield key, value
    else:
        known = [*Columns.model_fields, *_OF_PORTFOLIO, *ScaleSettings.model_fields, *_GENERAL, "output", "name"]
        raise InputError(f'"{key}" is no role of a column and no setting.{did_you_mean(key, known)}')


def _keyword(key: str, value: object) -> str:
    name, _, inner = key.removeprefix("columns.").partition(".")
    value = str(value) if isinstance(value, date) else value
    return f"{name}={ {inner: value} if inner else value!r}"


def _asked(question: Question) -> str:
    lines = [f"{question.words} Give one of these:"]
    for candidate in question.candidates:
        keywords = ", ".join(_keyword(*own) for own in _as_answer(question, candidate).items())
        lines.append(f"  {keywords}" + f"  # {candidate.words}" * bool(candidate.words))
    return "\n".join(lines)


def _as_answer(question: Question, candidate: Candidate) -> Values:
    return {question.key: None} | candidate.settings


def _guessed(key: str, draft: Draft) -> str:
    return f"GUESSED: {_keyword(key, draft.values[key])}. {draft.guesses[key]}"
