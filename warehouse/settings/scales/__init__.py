"""Rating scales. The built-in ones are the TOML files beside this module."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.resources import files

from warehouse.spelling import fold

BUILT_IN = ("agency", "agency_letter")


@dataclass(frozen=True)
class Scale:
    name: str
    grades: Sequence[str]
    defaults: Sequence[str] = ()
    exits: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    decorations: Sequence[str] = ()
    default_suffix: str | None = None
    agency_notches: Mapping[str, int] = field(default_factory=dict)
    """Each performing grade's rank on the agency scale, if the scale can be compared with it."""
    exit_reasons: Mapping[str, str] = field(default_factory=dict)
    master_scale: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Rank 1 is the best grade, and the default grades follow the worst performing one."""
        return {grade: rank for rank, grade in enumerate([*self.grades, *self.defaults], start=1)}

    @cached_property
    def labels(self) -> dict[str, str]:
        """Every label as it is spelled, with the grade or exit that it stands for."""
        return {state: state for state in [*self.ranks, *self.exits]} | dict(self.aliases)

    @cached_property
    def _folded_labels(self) -> dict[str, str]:
        meanings: dict[str, set[str]] = {}
        for label, state in self.labels.items():
            meanings.setdefault(fold(label), set()).add(state)
        # Where "a" and "A" are different grades, only the exact spelling will do.
        return {label: states.pop() for label, states in meanings.items() if len(states) == 1}

    def read(self, label: str) -> str | None:
        """The grade or exit that a label stands for, or None if it is not on this scale."""
        if label in self.labels:
            return self.labels[label]
        bare, is_default = fold(label), False
        while bare not in self._folded_labels:
            before = bare
            if self.default_suffix and bare.endswith(self.default_suffix):
                bare, is_default = bare.removesuffix(self.default_suffix), True
            for decoration in self.decorations:
                bare = re.sub(decoration, "", bare, count=1)
            # Spreadsheets and data frames write the grade 7 as 7.0.
            bare = re.sub(r"^(\d+)[.,]0+$", r"\1", bare)
            if bare == before:
                return None
        return self.defaults[0] if is_default else self._folded_labels[bare]


@cache
def built_in(name: str) -> Scale:
    data = tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
    if "folds" in data:
        notches = built_in(data["folds"])
        letter_of = {notch: letter for letter, group in data["letters"].items() for notch in group}
        aliases = {label: letter_of.get(state, state) for label, state in notches.labels.items()}
        middle = {letter: notches.ranks[letter] for letter in data["letters"]}
        return replace(notches, name=name, grades=list(data["letters"]), aliases=aliases, agency_notches=middle)
    aliases = {label: grade for grade, labels in data.pop("spellings").items() for label in labels}
    ranks = {grade: rank for rank, grade in enumerate(data["grades"], start=1)}
    return Scale(name=name, aliases=aliases, agency_notches=ranks, **data)


def agency_letters() -> dict[str, str]:
    """Each performing grade of the agency scale, best first, with its letter."""
    return {grade: built_in("agency_letter").labels[grade] for grade in built_in("agency").grades}
