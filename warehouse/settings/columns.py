"""The roles that a portfolio's columns can play, and which of them each shape of history takes."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator

from warehouse.errors import quoted
from warehouse.settings.base import Parts, Section, Text


def _at_most_three(parts: list[str]) -> list[str]:
    if len(parts) > 3:
        raise ValueError("A date has at most three columns: the year, the month or quarter, and the day.")
    return parts


DateParts = Annotated[Parts, AfterValidator(_at_most_three)]


class Columns(Section):
    date: DateParts | None = None
    entity: Parts | None = None
    rating: Text | None = None
    rater: Text | None = None
    pd: Text | None = None
    exposure: Text | None = None
    score: Text | None = None
    rating_before_override: Text | None = None
    until: Text | None = None
    count: Text | None = None
    spread: Text | None = None
    action: Text | None = None
    in_default: Text | None = None
    default_date: Text | None = None
    defaults_later: Text | None = None
    defaults: Text | None = None
    to: Text | None = None
    model_version: Text | None = None
    lgd: Text | None = None
    originated: Text | None = None
    loan: Text | None = None
    amount: Text | None = None
    closed: Text | None = None
    stage: Text | None = None
    days_past_due: Text | None = None
    pd_at_origination: Text | None = None
    rated_on: Text | None = None
    excluded: Text | None = None
    weight: Text | None = None

    def named(self) -> dict[str, str | list[str]]:
        return self.model_dump(exclude_none=True)

    def require_companions(self) -> None:
        """Refuses a role that has no effect without another, or none that makes sense beside another."""
        if self.lgd and not self.exposure:
            raise ValueError("An lgd needs an exposure in columns.")
        if self.loan and not (self.originated or self.stage):
            raise ValueError("A loan is followed for its vintage or its stage. Name originated or stage in columns.")
        for role in ("days_past_due", "pd_at_origination"):
            if getattr(self, role) and not self.stage:
                raise ValueError(f"{role} is for the backtest of staging, and needs a stage in columns.")
        if self.stage and self.rater:
            raise ValueError("A loan has one stage, whoever rates it. Give the stages a portfolio without a rater.")
        if self.stage and self.defaults_later:
            raise ValueError("Stages need the month of each default, which defaults_later does not give.")


@dataclass(frozen=True)
class Shape:
    words: str
    needs: str
    """The roles that must be named. Of those joined by a bar, one will do."""
    takes: str
    """The further roles that may be."""

    def require(self, columns: Columns) -> None:
        named, needs = set(columns.named()), [choices.split("|") for choices in self.needs.split()]
        if unused := sorted(named.difference(self.takes.split(), *needs)):
            raise ValueError(f"columns names {quoted(unused)}, which {self.words} cannot use.")
        if missing := [choices for choices in needs if named.isdisjoint(choices)]:
            others = [role for first, *rest in missing if first == "rating" for role in rest]
            instead = f" A {' or a '.join(others)} can stand in for the rating." if others else ""
            raise ValueError(f"columns must name {quoted(sorted(first for first, *_ in missing))}.{instead}")


_RATED, _FIGURES = "rating|pd|score", "rater exposure rating_before_override action model_version lgd originated"
_FOLLOWED = f"{_FIGURES} in_default default_date rated_on excluded"
EVENTS = Shape("a history of events", f"entity date {_RATED}", f"{_FOLLOWED} until")
SNAPSHOTS = Shape(
    "a history of snapshots",
    f"{EVENTS.needs}|stage",
    f"{_FOLLOWED} defaults_later loan amount days_past_due pd_at_origination",
)
TAPE = Shape(
    "a tape of loans",
    "originated|date",
    "entity rating pd score rating_before_override model_version default_date closed amount",
)
SPREADS = Shape("a history of spreads", "entity date spread", "exposure until")
SPREAD_SNAPSHOTS = Shape("snapshots of spreads", SPREADS.needs, "exposure")
PERIODS_ACROSS = Shape("a file with period_columns", "", "entity rater exposure default_date lgd originated")
SAMPLE = Shape("a sample", f"defaults_later {_RATED}", f"entity date {_FIGURES} in_default weight")
COUNTS = Shape("a history of counts", "rating count", "date rater defaults pd")
COUNTS_ACROSS = Shape("a history of counts with count_columns", "", "date rater")
TRANSITIONS = Shape("a table of transitions", "rating to", "date rater count entity exposure pd")
TRANSITIONS_ACROSS = Shape("a table of transitions with count_columns", "rating", "date rater pd")
