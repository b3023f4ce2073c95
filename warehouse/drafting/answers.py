"""Takes what the user says, and drafts anew after each answer."""

import re
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError

from warehouse.drafting.draft import GENERAL, Ask, Candidate, Draft, Question, Values
from warehouse.errors import InputError, did_you_mean
from warehouse.settings.columns import Columns
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.root import Settings
from warehouse.settings.scale import ScaleSettings

KEYS = [*GENERAL, *Portfolio.model_fields, *ScaleSettings.model_fields]
_NUMBERED = re.compile(r"#(\d+)")


def answered(draft_with: Callable[[Values], Draft], said: Values, ask: Ask) -> Draft:
    """The draft once nobody answers any further question. In `said`, "#2" stands for a question's second candidate."""
    numbers = {key: int(found[1]) for key, own in said.items() if (found := _NUMBERED.fullmatch(str(own)))}
    said, passed = checked({key: own for key, own in said.items() if key not in numbers}), set()
    if said.get("columns.defaults_later") and "outcome_months" not in numbers:
        # The role is defined for the setting's default.
        said.setdefault("outcome_months")
    while True:
        draft = draft_with(said)
        for question in (own for own in draft.questions if own.key not in passed):
            if answer := _numbered(question, numbers.pop(question.key)) if question.key in numbers else ask(question):
                said |= {question.key: None} | checked(answer.settings)
                break
            passed.add(question.key)
        else:
            for key in numbers:
                raise InputError(f"There is no question on {key}, so it has no candidates. Give its value.")
            return draft


def _numbered(question: Question, number: int) -> Candidate:
    if not 1 <= number <= len(question.candidates):
        raise InputError(f"{question.key} has {len(question.candidates)} candidates, and no number {number}.")
    return question.candidates[number - 1]


def checked(said: Values) -> Values:
    """With `columns` and `derived` as dotted keys, and any other table whole. Refuses what no setting can be."""
    nested: dict[str, Any] = {}
    for key, value in said.items():
        name, _, inner = key.partition(".")
        if name not in KEYS or (name == "columns" and inner and inner not in Columns.model_fields):
            known = [*KEYS, *(f"columns.{role}" for role in Columns.model_fields)]
            raise InputError(f'"{key}" is no setting.{did_you_mean(key, known)}')
        before = nested[name] if isinstance(nested.get(name), dict) else {}
        nested[name] = before | {inner: value} if inner else before | value if isinstance(value, dict) else value
    flat: Values = {}
    for name, value in nested.items():
        given = {key: own for key, own in value.items() if own is not None} if isinstance(value, dict) else value
        if given is not None:
            _require_valid(name, given)
        is_dotted = name in ("columns", "derived")
        flat |= {f"{name}.{key}": own for key, own in (value or {}).items()} if is_dotted else {name: given}
    return flat


def _require_valid(key: str, value: Any) -> None:
    model = Settings if key in GENERAL else Portfolio if key in Portfolio.model_fields else ScaleSettings
    try:
        model.model_validate({key: value})
    except ValidationError as error:
        for fault in (own for own in error.errors() if own["loc"][:1] == (key,)):
            cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(f"{key}: {cause}, not {value!r}.") from None
