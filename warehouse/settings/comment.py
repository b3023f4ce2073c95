"""A validator's comment on an assessment or a finding."""

from typing import Literal, Self

from pydantic import model_validator

from warehouse.settings.base import Day, Section, Text, require_known
from warehouse.settings.thresholds import Thresholds


class Comment(Section):
    portfolio: Text
    rater: Text | None = None
    assessment: Literal["data", "calibration", "discrimination", "stability"] | None = None
    finding: Text | None = None
    subject: Text | None = None
    date: Day
    status: Literal["green", "amber", "red", "none"]
    author: Text | None = None
    text: Text

    @model_validator(mode="after")
    def _is_on_one_thing(self) -> Self:
        if (self.assessment is None) == (self.finding is None):
            raise ValueError("Give exactly one of assessment and finding.")
        if self.finding:
            require_known("The finding", self.finding, list(Thresholds.model_fields))
        elif self.subject:
            raise ValueError("subject picks one of several findings. For an assessment, give rater.")
        return self
