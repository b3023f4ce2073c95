"""Turns the arguments of a Python call into what a settings file can hold."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from warehouse.drafting.draft import as_toml
from warehouse.errors import InputError
from warehouse.loading.inputs import Place
from warehouse.sources.frames import Frame, is_frame

DAYS = ("as_of", "cohort_date", "initial_cohort", "date_origin", "history_until")


class Arguments:
    """The frames among them go to files in `folder`."""

    def __init__(self, folder: Path, keeps_zones: bool) -> None:
        self._folder, self._keeps_zones = folder, keeps_zones
        self._frames: dict[int, tuple[object, Frame]] = {}

    def frame(self, table: object) -> Frame:
        if id(table) not in self._frames:
            number = len(self._frames) + 1
            name, path = f"<frame {number}>" if number > 1 else "<frame>", self._folder / f"{number}.parquet"
            self._frames[id(table)] = table, Frame.written(table, name, path, self._keeps_zones)
        return self._frames[id(table)][1]

    def plain(self, value: Any, key: str = "") -> Any:
        """With a name for each frame, and Python's own types for those of NumPy and pandas."""
        if is_frame(value):
            return self.frame(value).name
        if isinstance(value, Mapping) or (isinstance(value, pd.Series) and key == "master_scale"):
            return {str(inner): self.plain(own, str(inner)) for inner, own in value.items()}
        if isinstance(value, date | np.datetime64 | pd.Period) or (key in DAYS and isinstance(value, str)):
            return day_of(value, key)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, np.generic | Decimal):
            return float(value) if isinstance(value, Decimal) else value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Iterable):
            return [self.plain(own, key) for own in value]
        raise InputError(f"{key}: a setting cannot be of the type {type(value).__name__}.")

    def settings_file(self, settings: Mapping[str, Any]) -> tuple[Path, Place]:
        lines = (f"{as_toml(key)} = {as_toml(own)}\n" for key, own in _without_none(settings).items())
        (path := self._folder / "settings").write_text("".join(lines), encoding="utf-8")
        return path, Place(Path.cwd(), {frame.name: frame.path for _, frame in self._frames.values()})

    @contextmanager
    def locating_rows(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems = list(error.problems)
            for _, frame in self._frames.values():
                problems = list(map(frame.located, problems))
            raise type(error)(*problems) from None


def day_of(value: Any, key: str) -> date:
    """A period stands for its last day."""
    try:
        moment: datetime = pd.Period(value).end_time if isinstance(value, str | pd.Period) else pd.Timestamp(value)
        if isinstance(value, str) and not value[:4].isdigit():
            raise ValueError(value)
        return moment.date()
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{key}: {value!r} is not a date such as 2024-12-31.") from None


def _without_none(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_none(own) for key, own in value.items() if own is not None}
    return list(map(_without_none, value)) if isinstance(value, list) else value
