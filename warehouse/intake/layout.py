"""What to take from a source: which columns, and the role that each plays."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from warehouse.settings.base import FileOptions
from warehouse.settings.portfolio import CompanyFile
from warehouse.settings.root import Settings
from warehouse.settings.scales import Scale

DATES = ("date", "until")
LABELS = ("rating", "rating_before_override")
NUMBERS = ("pd", "exposure", "score", "spread", "ratio", "count")
DESCRIPTIONS = ("segment", "ratio", "filter")
"""The roles that describe a company. A filter is a column that a benchmark's `exclude` looks at."""


@dataclass(frozen=True)
class Field:
    key: str
    """Its name in SQL: the role, and a number where several fields can have that role."""
    role: str
    column: str

    @property
    def text(self) -> str:
        """The name of its cell in SQL."""
        return f"{self.key}_text"

    @property
    def place(self) -> str:
        return f'column "{self.column}"'


@dataclass(frozen=True)
class Layout:
    options: FileOptions
    scale: Scale
    fields: list[Field]
    sets_aside: bool
    """Whether bad rows are set aside, rather than stop the build."""
    actions: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_ratings(cls, settings: Settings, name: str) -> "Layout":
        portfolio = settings.portfolios[name]
        fields = _named(portfolio.columns.named())
        fields += _numbered("count", portfolio.count_columns.values())
        fields += _numbered("segment", portfolio.segments) + _numbered("ratio", portfolio.ratios)
        fields += _numbered("filter", settings.filters_of(name))
        return cls(portfolio, settings.scale_of(name), fields, portfolio.bad_rows == "set_aside", portfolio.actions)

    def of_companies(self, file: CompanyFile) -> "Layout":
        """For a company file that may hold any of the columns that describe a company here."""
        fields = _named({"entity": file.entity, "date": file.date}) + self.having(*DESCRIPTIONS)
        return Layout(file, self.scale, fields, self.sets_aside)

    def described_by(self, columns: Collection[str]) -> "Layout":
        """The same with only these of the columns that describe a company."""
        return replace(self, fields=[f for f in self.fields if f.role not in DESCRIPTIONS or f.column in columns])

    def having(self, *roles: str) -> list[Field]:
        return [field for role in roles for field in self.fields if field.role == role]

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}

    def __contains__(self, key: str) -> bool:
        return key in self.by_key

    @property
    def columns(self) -> dict[str, str]:
        """The source's columns, by the names that they have once loaded."""
        return {field.text: field.column for field in self.fields}


def _named(columns: Mapping[str, str | None]) -> list[Field]:
    return [Field(role, role, column) for role, column in columns.items() if column]


def _numbered(role: str, columns: Iterable[str]) -> list[Field]:
    return [Field(f"{role}_{index}", role, column) for index, column in enumerate(columns)]
