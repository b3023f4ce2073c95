"""notchwork init"""

import re
import sys
import tomllib
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import click

from notchwork.commands.formats import printable
from warehouse.drafting.answers import checked
from warehouse.drafting.draft import Ask, Candidate, Question, as_lines
from warehouse.drafting.workspace import PREFACE, draft_settings
from warehouse.errors import InputError
from warehouse.settings.parsing import OPEN


def init(patterns: Sequence[str], config: Path, answers: Sequence[str] = ()) -> None:
    """With answers, a draft that is still open is drafted anew, and kept beside the new one."""
    is_open = (
        config.exists() and OPEN in (old := config.read_text(encoding="utf-8", errors="replace")) and PREFACE in old
    )
    if config.exists() and not (answers and is_open):
        raise InputError(f"{config} exists already, and was left as it is. Move it, or name another folder with --dir.")
    ask: Ask = _ask if _is_at_a_terminal() else lambda _: None
    text, is_ready = draft_settings(patterns, config.parent, ask, dict(map(_answer, answers)))
    config.parent.mkdir(parents=True, exist_ok=True)
    if is_open:
        config.replace(next(own for at in count(1) if not (own := Path(f"{config}.{at}")).exists()))
    config.write_text(text, encoding="utf-8")
    print(printable(text))
    first = "Check" if is_ready else "It does not build until you settle what it marks CHOOSE or TO MEND. Then check"
    print(f"Wrote {config}. {first} its guesses, and run: notchwork check {config}")
    if question := re.search(rf'^(\S+) = "{OPEN}"', text, re.MULTILINE):
        print(f"To have the rest drafted from your answers, give init all of them, as in: --answer '{question[1]}=#1'")


def _answer(stated: str) -> tuple[str, object]:
    key, has_value, value = (part.strip() for part in stated.partition("="))
    if not (has_value and value):
        raise InputError(f'--answer "{stated}" needs a key and a value, as in --answer columns.rating=RATING.')
    return key, _value_of(key, value)


def _value_of(key: str, text: str) -> object:
    """The text is TOML, or else plain."""
    try:
        parsed = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return None if text == "none" else text
    return text if "columns." in key and not isinstance(parsed, str | list) else parsed


def _is_at_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def _ask(question: Question) -> Candidate | None:
    """A number picks a candidate. Anything else is a value for the question's key, or a key and its value."""
    print(printable(f"\n{question.portfolio}: {question.words}"))
    for number, candidate in enumerate(question.candidates, start=1):
        print(printable(f"  {number}. {candidate.words or ', '.join(as_lines(candidate.settings))}"))
        for line in as_lines(candidate.settings) if candidate.words else []:
            print(printable(f"       {line}"))
    prompt = f"Type a number, or {question.key} = and your own value or none. Enter leaves it open"
    while answer := click.prompt(prompt, default="", show_default=False).strip():
        if answer.isdecimal() and 1 <= int(answer) <= len(question.candidates):
            return question.candidates[int(answer) - 1]
        try:
            return Candidate(checked(dict([_answer(answer if "=" in answer else f"{question.key} = {answer}")])))
        except InputError as error:
            print(printable(str(error)))
    return None
