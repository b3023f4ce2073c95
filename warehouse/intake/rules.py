"""The rules that a row must meet, and the words for breaking each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from warehouse.errors import did_you_mean
from warehouse.intake.layout import DATES, LABELS, NUMBERS, Field, Layout
from warehouse.sources.numbers import is_missing

UNDEFINED_RATIOS = (
    "inf", "-inf", "infinity", "-infinity", "#div/0!", "#num!", "#value!", "nm", "nmf", "n.m.", "n/m", "n.s.",
)  # fmt: skip
# For each role, what its cells must be, in words and as SQL about the number.
VALID_NUMBERS = {
    "pd": ("a probability from 0 to 1", "{0} between 0 and 1"),
    "exposure": ("an amount", "abs({0}) < 1e18"),
    "score": ("a number", "{0} is not null"),
    "spread": ("a spread above zero", "{0} > 0"),
    "ratio": ("a number", "{0} is not null"),
    "count": ("a count of obligors", "{0} between 0 and 1e15 and {0} = floor({0})"),
}


@dataclass(frozen=True)
class Rule:
    name: str
    broken: str
    """SQL that holds for a row that breaks the rule."""
    reason: str
    """What is wrong, with {} for the cell."""
    cell: str = "null"
    advice: Callable[[str], str] = lambda _: "Mend the file"


def rules_for(layout: Layout) -> list[Rule]:
    """The rules in the order that they are tried. A row counts under the first that it breaks."""
    return [
        Rule("malformed_row", "flaw is not null", "the row {}", "flaw"),
        *_filled_rules(layout),
        *_date_rules(layout),
        *(_label_rule(field, layout) for field in layout.having(*LABELS)),
        *map(_number_rule, layout.having(*NUMBERS)),
        *_count_rules(layout),
    ]


def _filled_rules(layout: Layout) -> Iterator[Rule]:
    for field in layout.having("entity", "rater", "date", "rating"):
        yield Rule(f"missing_{field.role}", f"{field.text} is null", f"{field.place} is empty")
    for field in layout.having("entity"):
        is_rounded = "contains(entity_text, 'E+') and regexp_full_match(entity_text, '\\d[.,]\\d+E\\+[1-9]\\d')"
        reason = f'"{{}}" in {field.place} is a long number that a spreadsheet has rounded'
        yield Rule("damaged_entity", is_rounded, reason, field.text, lambda _: "Export the ids as text")


def _date_rules(layout: Layout) -> Iterator[Rule]:
    date_format = layout.options.date_format
    like = f'in the form "{date_format}"' if date_format else "in the column's form"
    for field in layout.having(*DATES):
        unread = f"{field.key}_day is null and not {'false' if field.role == 'date' else is_missing(field.text)}"
        cell = f'"{{}}" in {field.place}'
        yield Rule("bad_date", unread, f"{cell} is not a date {like}", field.text, lambda _: "Check date_format")
        yield Rule("implausible_date", f"not {field.key}_is_plausible", f"{cell} has an implausible year", field.text)
    for field in layout.having("until"):
        reason = f'"{{}}" in {field.place} is before the rating date'
        yield Rule("until_before_date", "until_day < date_day", reason, field.text)


def _label_rule(field: Field, layout: Layout) -> Rule:
    scale = layout.scale

    def how_to_read(label: str) -> str:
        state = scale.read("".join(letter for letter in label if letter.isalnum() or letter in "+-"))
        nearest = f' Did you mean "{state}"?' if state else did_you_mean(label, scale.labels)
        return f"It is in {field.place}.{nearest} Add it to the scale's aliases"

    unknown = f"{field.text} is not null and {field.key}_is_known is null"
    if field.role == "rating_before_override":
        unknown += f" and not {is_missing(field.text)}"
    reason = f'{field.role.replace("_", " ")} "{{}}" is not on the scale "{scale.name}"'
    return Rule("unknown_rating", unknown, reason, field.text, how_to_read)


def _number_rule(field: Field) -> Rule:
    kind, is_valid = VALID_NUMBERS[field.role]
    broken = f"not coalesce({is_valid.format(f'{field.key}_value')}, false)"
    if field.role not in ("count", "spread"):
        broken += f" and not {is_missing(field.text)}"
    if field.role == "ratio":
        broken += f" and lower({field.text}) not in {UNDEFINED_RATIOS}"
    return Rule("bad_number", broken, f'"{{}}" in {field.place} is not {kind}', field.text)


def _count_rules(layout: Layout) -> Iterator[Rule]:
    if "count" in layout:
        yield Rule("exit_in_counts", "rating_rank is null", '"{}" is an exit, not a grade', "rating_text")
