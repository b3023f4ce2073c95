"""Settings in the making, each with the reason for it, and the questions that only the user can answer."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from math import isfinite
from textwrap import wrap
from typing import Any

from warehouse.settings.parsing import OPEN
from warehouse.settings.scale import ScaleSettings

Values = dict[str, Any]
"""Settings by their keys, in which `columns` and `derived` are followed by a dot. None stands for no such setting."""
GENERAL = ("as_of", "timezone")


@dataclass(frozen=True)
class Candidate:
    settings: Values
    words: str = ""


@dataclass(frozen=True)
class Question:
    portfolio: str
    key: str
    words: str
    candidates: Sequence[Candidate]
    """The likeliest first."""


Ask = Callable[[Question], Candidate | None]
"""Gives the user's answer, which may be any settings, or None to leave the key open."""


@dataclass
class Draft:
    """The settings of one portfolio, with those of its scale and of the top level that it needs."""

    name: str
    settled: Values
    """What the user has said, and the first candidate of each open question. No guess overrules these."""
    questions: list[Question] = field(default_factory=list)
    guesses: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """Lines of comment that follow the portfolio's settings."""
    _found: Values = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return self.settled.get(key, self._found.get(key))

    @property
    def values(self) -> Values:
        return {key: own for key, own in (self._found | self.settled).items() if own is not None}

    def under(self, table: str) -> Values:
        """The settings in `columns` or in `derived`, by their keys there."""
        return {key.partition(".")[2]: own for key, own in self.values.items() if key.startswith(f"{table}.")}

    def guess(self, settings: Values, reason: str = "") -> None:
        """The reason stands above the first of them."""
        self._found |= settings
        if reason and (key := next(iter(settings))) not in self.settled:
            self.guesses[key] = reason

    def choose(self, key: str, words: str, candidates: Sequence[Candidate]) -> None:
        """Asks, unless the key is settled. The rest is then drafted as if the first candidate were the answer."""
        self._found.setdefault(key)
        if key not in self.settled:
            # Each candidate can stand in for any other, so it keeps the settings that only the others change.
            held = {name: self[name] for own in candidates for name in own.settings if self[name] is not None}
            whole = [Candidate(held | own.settings, own.words) for own in candidates]
            self.questions.append(Question(self.name, key, words, whole))
            self.settled |= {key: None} | whole[0].settings

    def offer(self, reason: str, settings: Values) -> None:
        """Settings that are written as comments, for the user to turn on."""
        if self.settled.keys().isdisjoint(settings):
            self.notes += [*comment(reason), *(f"# {line}" for line in as_lines(settings))]

    def title_of(self, key: str) -> str:
        """That of the table in which the key stands, which is empty for the top level."""
        if key in ScaleSettings.model_fields:
            return f"scales.{as_key(self['scale'] or self.name)}"
        return "" if key in GENERAL else f"portfolios.{self.name}"

    def tables(self) -> dict[str, list[str]]:
        """The lines under each title."""
        assumed = {key for question in self.questions for key in [question.key, *question.candidates[0].settings]}
        parts = [(key, self._lines_of(key)) for key in self.values if key not in assumed]
        parts += [(question.key, _open_lines(question)) for question in self.questions]
        tables: dict[str, list[str]] = {}
        parts.append(("files", self.notes))
        for key, lines in sorted(parts, key=lambda part: self.title_of(part[0]), reverse=True):
            tables.setdefault(self.title_of(key), []).extend(lines)
        return tables

    def _lines_of(self, key: str) -> list[str]:
        is_guessed = key in self.guesses and key not in self.settled
        return [*(comment(f"GUESSED: {self.guesses[key]}") if is_guessed else []), *as_lines({key: self[key]})]


def _open_lines(question: Question) -> list[str]:
    lines = comment(f"CHOOSE: {question.words} The rest of this draft assumes the first candidate.")
    for number, candidate in enumerate(question.candidates, start=1):
        lines += comment(f"{number}. {candidate.words}") if candidate.words else []
        lines += [f"#   {line}" for line in as_lines(candidate.settings) or [f"(no {question.key})"]]
    return lines + as_lines({question.key: OPEN})


def as_text(tables: dict[str, list[str]]) -> str:
    titles = sorted(tables, key=bool)
    return "\n".join("".join(f"{line}\n" for line in [f"[{own}]"] * bool(own) + tables[own]) for own in titles)


def comment(words: str) -> list[str]:
    """A line break or a control character from a file would end the comment."""
    return [f"# {line}" for line in wrap(re.sub(r"[\x00-\x1f\x7f]", " ", words), 116, break_on_hyphens=False)]


def as_lines(settings: Values) -> list[str]:
    keys = {key: ".".join(map(as_key, key.split(".", 1))) for key, value in settings.items() if value is not None}
    return [f"{written} = {as_toml(settings[key])}" for key, written in keys.items()]


def as_key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else as_toml(str(name))


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{as_key(key)} = {as_toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, date) or (isinstance(value, float) and not isfinite(value)):
        return str(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def candidates_for(key: str, values: Iterable[Any]) -> list[Candidate]:
    return [Candidate({key: value}) for value in values]
