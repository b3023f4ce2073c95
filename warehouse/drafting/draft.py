"""Settings in the making, each with the reason for it, and the questions that only the user can answer."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from math import inf
from textwrap import wrap
from typing import Any

from warehouse.errors import InputError
from warehouse.settings.parsing import OPEN

Values = dict[str, Any]
"""Settings by their dotted keys."""
_NUMBERED = re.compile(r"#(\d+)")


@dataclass(frozen=True)
class Candidate:
    settings: Values
    words: str = ""


@dataclass(frozen=True)
class Question:
    table: str
    key: str
    words: str
    candidates: Sequence[Candidate]
    """The likeliest first."""


Ask = Callable[[Question], Candidate | None]
"""Gives the user's answer, or None to leave the key open."""


@dataclass
class Draft:
    """One table of a TOML file."""

    title: str
    ask: Ask
    values: Values = field(default_factory=dict)
    """With the likeliest candidate of each open question, so that the rest can be drafted."""
    guesses: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    offers: list[str] = field(default_factory=list)
    stated: Values = field(default_factory=dict)
    """What the user has said beforehand. None stands for no such setting, and "#2" for the second candidate."""
    remarks: list[str] = field(default_factory=list)
    """Sentences that stand above the settings."""
    _asked: set[str] = field(default_factory=set, init=False)

    def guess(self, key: str, value: Any, reason: str) -> None:
        if key in self.settled:
            self.values[key] = self.settled[key]
        else:
            self.values[key], self.guesses[key] = value, reason

    def choose(self, key: str, words: str, candidates: Sequence[Candidate]) -> Values:
        """Asks, and returns the settings of the answer, or of the first candidate if the question stays open."""
        question = Question(self.title, key, words, candidates)
        self._asked.add(key)
        if not (answer := self._stated_answer(question) or self.ask(question)):
            self.questions.append(question)
        self.values |= (settings := (answer or candidates[0]).settings)
        return settings

    @property
    def settled(self) -> Values:
        """The stated settings that have a value of their own."""
        return {key: own for key, own in self.stated.items() if own is not None and not _NUMBERED.fullmatch(str(own))}

    def finish(self) -> None:
        """What the user has said wins over all that was found."""
        self.values = {key: own for key, own in self.values.items() if self.stated.get(key, own) is not None}
        self.values |= self.settled
        for key in self.stated.keys() - self.settled.keys() - self._asked:
            if self.stated[key] is not None:
                raise InputError(f"There is no question on {key}, so it has no candidates. Give its value.")
        self.guesses = {key: reason for key, reason in self.guesses.items() if key not in self.stated}

    def _stated_answer(self, question: Question) -> Candidate | None:
        key, candidates = question.key, question.candidates
        if numbered := _NUMBERED.fullmatch(str(self.stated.get(key))):
            if not 1 <= int(numbered[1]) <= len(candidates):
                raise InputError(f"{key} has {len(candidates)} candidates, and no number {numbered[1]}.")
            return candidates[int(numbered[1]) - 1]
        offered = {key, *(name for own in candidates for name in own.settings)}
        if not (said := {name: own for name, own in self.stated.items() if name in offered}):
            return None
        fitting = [own for own in candidates if all(own.settings.get(name) == said[name] for name in said)]
        if len(fitting) == 1:
            return fitting[0]
        is_own_answer = key in said and not fitting
        return Candidate({name: own for name, own in said.items() if own is not None}) if is_own_answer else None

    def offer(self, reason: str, settings: Values | None = None) -> None:
        """Settings that are written as comments, for the user to turn on."""
        self.offers += [*comment(reason), *(f"# {line}" for line in as_lines(settings or {}))]

    @property
    def columns(self) -> list[str]:
        """Those that play a role so far."""
        named = (own for key, own in self.values.items() if key.startswith("columns."))
        return [column for own in named for column in ([own] if isinstance(own, str) else own)]

    def text(self) -> str:
        assumed = {key for question in self.questions for key in question.candidates[0].settings}
        lines = [f"[{self.title}]"] if self.title else []
        lines += [line for remark in self.remarks for line in comment(remark)]
        for key, value in self.values.items():
            if key not in assumed:
                lines += comment(f"GUESSED: {self.guesses[key]}") if key in self.guesses else []
                lines += as_lines({key: value})
        for question in self.questions:
            lines += comment(f"CHOOSE: {question.words} The rest of this draft assumes the first candidate.")
            for candidate in question.candidates:
                *others, last = as_lines(candidate.settings) or [f"(no {question.key})"]
                words = comment(candidate.words)[:1]
                lines += [*(f"#   {line}" for line in others), "  ".join([f"#   {last}", *words])]
            lines += as_lines({question.key: OPEN})
        return "\n".join([*lines, *self.offers]) + "\n"


def comment(words: str) -> list[str]:
    """A line break or a control character from a file would end the comment."""
    return [f"# {line}" for line in wrap(re.sub(r"[\x00-\x1f\x7f]", " ", words), 116, break_on_hyphens=False)]


def as_lines(settings: Values) -> list[str]:
    return [f"{key} = {as_toml(value)}" for key, value in settings.items()]


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        keys = (key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else as_toml(key) for key in map(str, value))
        return "{ " + ", ".join(f"{key} = {as_toml(own)}" for key, own in zip(keys, value.values(), strict=True)) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, date) or value in (inf, -inf):
        return str(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
