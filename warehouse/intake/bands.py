"""Grades from numbers. A column of PDs can have millions of different values, so SQL finds their bands."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from warehouse.intake.layout import Field, Layout
from warehouse.templates import literal

TOLERANCE = 1e-12
"""A number on a band's limit is in that band, even if reading it as 0.7% left it a hair above 0.007."""
NO_NUMBER = "'inf'::double"


@dataclass(frozen=True)
class Bands:
    number: str
    """SQL for the number in the field's cell."""
    field: Field
    layout: Layout

    @property
    def states(self) -> dict[str, str]:
        """Each band's grade or exit, under a key that no cell can hold, as cells have no outer spaces."""
        return {f" {index}": state for index, state in enumerate(self.layout.scale.bands)}

    @property
    def could_be_a_label(self) -> str:
        """SQL that holds for a cell that is no number, or is one that a label or alias spells."""
        scale, measures = self.layout.scale, [field.column for field in self.layout.having("pd", "score")]
        # A PD of 1 is not the grade "1".
        labels = scale.aliases if self.field.column in measures else scale.labels
        numbers = [label.replace(",", ".") for label in labels if re.fullmatch(r"[-+]?\d+([.,]\d+)?", label)]
        return f"coalesce({self.number} in ({', '.join(numbers) or NO_NUMBER}), true)"

    def key(self, labels: Collection[str]) -> str:
        """SQL for the cell itself if it is among the labels, else for the key of its band, else NULL."""
        tops = (top + abs(top) * TOLERANCE for top in self.layout.scale.bands.values())
        cases = " ".join(f"when value <= '{top!r}'::double then ' {index}'" for index, top in enumerate(tops))
        if self.layout.missing_codes and self.layout.is_score(self.field):
            cases = f"when {self.layout.is_missing_code('value')} then null {cases}"
        band = f"list_transform([{self.number}], lambda value: case {cases} end)[1]"
        text = self.field.text
        return f"if({text} in ({', '.join(map(literal, labels))}), {text}, {band})" if labels else band
