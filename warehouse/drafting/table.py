"""A table whose columns are being given their roles."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from warehouse.drafting.column import Column, joined
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.sample import Sample
from warehouse.errors import InputError, did_you_mean, quoted
from warehouse.settings.base import as_list
from warehouse.sources.partitions import FILE_DATE

MOST_CANDIDATES = 6


class NoHistoryError(InputError):
    def __init__(self, sample: Sample, lacking: str) -> None:
        where = sample.names[0] + "".join(f' (sheet "{sheet}")' for sheet in sample.sheets[:1])
        if not sample.headings[1:]:
            lacking += ", as the file has only one. Separate its columns by commas, semicolons, bars or tabs"
        super().__init__(
            f"{where} does not look like a rating history: no column was found for {lacking}. "
            f"It has {quoted(sample.headings)}. If it is one, start from docs/reference/recipes.md."
        )


@dataclass
class Table:
    sample: Sample
    draft: Draft
    barred: list[Column] = field(default_factory=list)
    """The columns that can have no further role, such as those that give the defaults away."""

    def __getitem__(self, role: str) -> Column | None:
        """The column that plays the role so far."""
        if not (setting := self.draft[f"columns.{role}"]):
            return None
        self.sample = self.sample.deriving(self.draft.under("derived"))
        for name in as_list(setting):
            if not self.sample.find(name):
                hint = did_you_mean(name, self.sample.headings) or f" It has {quoted(self.sample.headings)}."
                raise InputError(f'{role}: {self.sample.names[0]} has no column "{name}".{hint}')
        return joined([column for name in as_list(setting) if (column := self.sample.find(name))])

    @property
    def free(self) -> list[Column]:
        """The columns that hold anything, and have no role yet."""
        cast = [self[role] for role in self.draft.under("columns")]
        taken = {name for own in [*cast, *self.barred] if own for name in (own.name, *own.sources)}
        taken |= {FILE_DATE, *(self.draft["keep"] or {})}
        return [own for own in self.sample.columns if own.distinct and own.name not in taken]

    def is_settled(self, *roles: str) -> bool:
        return any(f"columns.{role}" in self.draft.settled for role in roles)

    def fill(self, role: str, column: Column | None, reason: str = "") -> Column | None:
        """Returns the column that then plays the role, since the user's word wins."""
        if column:
            self.draft.guess({f"columns.{role}": column.setting}, reason or column.described)
        return self[role]

    def ask(self, role: str, question: str, columns: Iterable[Column], none: str = "") -> Column | None:
        """`none` words the answer that no column plays the role, if that leaves something to build."""
        if offered := candidates(role, columns):
            self.draft.choose(f"columns.{role}", question, offered + [Candidate({}, none)] * bool(none))
        return self[role]

    def require(self, column: Column | None, lacking: str) -> Column:
        if not (column and column.distinct):
            raise NoHistoryError(self.sample, lacking)
        return column


def candidates(role: str, columns: Iterable[Column]) -> list[Candidate]:
    listed = list({own.name: own for own in columns}.values())[:MOST_CANDIDATES]
    return [Candidate({f"columns.{role}": own.setting}, own.described) for own in listed]
