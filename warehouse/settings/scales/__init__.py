"""Rating scales. The built-in ones are the TOML files beside this module."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.resources import files

from warehouse.spelling import fold

BUILT_IN = ("agency", "agency_letter")
UNGRADED = "ALL"
"""The one grade of a book that has only PDs or scores."""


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
    bands: Mapping[str, float] = field(default_factory=dict)
    """The highest number that stands for each grade or exit, lowest first."""
    groupings: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    """For each grouping, its groups with their grades, best first."""

    @property
    def is_graded(self) -> bool:
        return len(self.grades) > 1

    def with_default_grade(self) -> "Scale":
        """This scale, with a default grade if it has none."""
        return self if self.defaults else replace(self, defaults=["DEFAULT" if self.read("D") else "D"])

    def groups(self, grouping: str) -> dict[str, str]:
        """Each grade's group, best first. A default grade that is in none stays as it is."""
        listed = {grade: group for group, grades in self.groupings[grouping].items() for grade in grades}
        return {grade: listed.get(grade, grade) for grade in self.ranks}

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
            # Spreadsheets and data frames write the grade 7 as 7.0 or 07.
            bare = re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", bare)
            if bare == before:
                return None
        return self.defaults[0] if is_default else self._folded_labels[bare]

    def read_end(self, label: str) -> str | None:
        """As `read`, for where a transition ends, which may also be DEFAULT or EXIT as a published matrix has them."""
        ends = {"default": next(iter(self.defaults), None), "exit": "EXIT"}
        return self.read(label) or ends.get(fold(label))


def is_short_term(label: str) -> bool:
    """Whether it is a label that only the agencies' short-term scales have. Those have B, C and D too."""
    return bool(
        re.fullmatch(r"(\(p\))?(a-[123]\+?|p-[123]|np|notprime|f-?[123]\+?|r-[1-5](\(\w+\))?|b-[123])u?", fold(label))
    )


def ungraded() -> Scale:
    return Scale("ungraded", [UNGRADED])


@cache
def built_in(name: str) -> Scale:
    data = tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
    if "folds" in data:
        notches = built_in(data["folds"])
        letter_of, letters = notches.groups(data["by"]), list(notches.groupings[data["by"]])
        aliases = {label: letter_of.get(state, state) for label, state in notches.labels.items()}
        middle = {letter: notches.ranks[letter] for letter in letters}
        groupings = {
            grouping: {group: [grade for grade in grades if grade in letters] for group, grades in groups.items()}
            for grouping, groups in notches.groupings.items()
        }
        return replace(notches, name=name, grades=letters, aliases=aliases, agency_notches=middle, groupings=groupings)
    aliases = {label: grade for grade, labels in data.pop("spellings").items() for label in labels}
    ranks = {grade: rank for rank, grade in enumerate(data["grades"], start=1)}
    return Scale(name=name, aliases=aliases, agency_notches=ranks, **data)


def agency_letters() -> dict[str, str]:
    """Each performing grade of the agency scale, best first, with its letter."""
    return {grade: built_in("agency_letter").labels[grade] for grade in built_in("agency").grades}
