"""The rules that a rating row must meet, and the words for breaking each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from duckdb import DuckDBPyConnection

from warehouse.database import literal
from warehouse.errors import did_you_mean
from warehouse.intake.cells import LoadedFile, day_text, number_in, wanted_columns
from warehouse.intake.reading import Reading
from warehouse.settings.scales import Scale
from warehouse.sources.numbers import is_missing

MOST_LISTED = 20
UNDEFINED_RATIOS = (
    "inf",
    "-inf",
    "infinity",
    "-infinity",
    "#div/0!",
    "#num!",
    "#value!",
    "nm",
    "nmf",
    "n.m.",
    "n/m",
    "n.s.",
)
SET_ASIDE = 'set bad_rows = "set_aside".'


@dataclass(frozen=True)
class Rule:
    name: str
    broken: str
    """SQL that holds for a row that breaks the rule."""
    reason: str
    """What is wrong, with {} for the cell."""
    cell: str = "null"
    advice: Callable[[str], str] = lambda _: "Mend the file"


def rules_for(portfolio: Reading, scale: Scale) -> list[Rule]:
    """The rules in the order that they are tried. A row counts under the first that it breaks."""
    columns = {key.removesuffix("_text"): f'column "{name}"' for key, name in wanted_columns(portfolio).items()}

    def how_to_read(column: str, label: str) -> str:
        bare = "".join(letter for letter in label if letter.isalnum() or letter in "+-")
        state = scale.read(bare)
        nearest = f' Did you mean "{state}"?' if state else did_you_mean(label, scale.labels)
        return f"It is in {column}.{nearest} Add it to the scale's aliases"

    rules = [Rule("malformed_row", "flaw is not null", "the row {}", "flaw")]
    for role in ("entity", "rater", "date", "rating"):
        if role in columns:
            rules.append(Rule(f"missing_{role}", f"{role}_text is null", f"{columns[role]} is empty"))
    if "entity" in columns:
        is_rounded = "contains(entity_text, 'E+') and regexp_full_match(entity_text, '\\d[.,]\\d+E\\+[1-9]\\d')"
        reason = f'"{{}}" in {columns["entity"]} is a long number that a spreadsheet has rounded'
        rules.append(Rule("damaged_entity", is_rounded, reason, "entity_text", lambda _: "Export the ids as text"))
    for role in ("date", "until"):
        if role in columns:
            cell = f"{role}_text"
            unread = f"{role}_day is null and not {is_missing(cell) if role == 'until' else 'false'}"
            like = f'in the form "{portfolio.date_format}"' if portfolio.date_format else "in the column's form"
            reason = f'"{{}}" in {columns[role]}'
            rules += [
                Rule("bad_date", unread, f"{reason} is not a date {like}", cell, lambda _: "Check date_format"),
                Rule("implausible_date", f"not {role}_is_plausible", f"{reason} has an implausible year", cell),
            ]
    if "until" in columns:
        reason = f'"{{}}" in {columns["until"]} is before the rating date'
        rules.append(Rule("until_before_date", "until_day < date_day", reason, "until_text"))
    for role in ("rating", "rating_before_override"):
        if role in columns:
            cell = f"{role}_text"
            unknown = f"{cell} is not null and not {role}_is_known"
            if role != "rating":
                unknown += f" and not {is_missing(cell)}"
            reason = f'{role.replace("_", " ")} "{{}}" is not on the scale "{scale.name}"'
            rules.append(Rule("unknown_rating", unknown, reason, cell, partial(how_to_read, columns[role])))
    kinds = {
        "pd": ("a probability from 0 to 1", "{0} between 0 and 1"),
        "exposure": ("an amount", "abs({0}) < 1e18"),
        "score": ("a number", "{0} is not null"),
        "spread": ("a spread above zero", "{0} > 0"),
        "ratio": ("a number", "{0} is not null"),
        "count": ("a count of obligors", "{0} between 0 and 1e15 and {0} = floor({0})"),
    }
    for role in number_roles(portfolio):
        kind, is_valid = kinds[role.split("_")[0]]
        broken = f"not coalesce({is_valid.format(f'{role}_value')}, false)"
        if not role.startswith(("count", "spread")):
            broken += f" and not {is_missing(f'{role}_text')}"
        if role.startswith("ratio"):
            broken += f" and lower({role}_text) not in {UNDEFINED_RATIOS}"
        rules.append(Rule("bad_number", broken, f'"{{}}" in {columns[role]} is not {kind}', f"{role}_text"))
    if portfolio.columns.count:
        rules.append(Rule("exit_in_counts", "rating_rank is null", '"{}" is an exit, not a grade', "rating_text"))
    return rules


def number_roles(portfolio: Reading) -> list[str]:
    named = [role for role in ("pd", "exposure", "score", "spread", "count") if role in portfolio.columns.named()]
    named += [f"ratio_{at}" for at in range(len(portfolio.ratios))]
    return named + [f"count_{at}" for at in range(len(portfolio.count_columns))]


def judged(db: DuckDBPyConnection, file: LoadedFile, portfolio: Reading, rules: list[Rule]) -> str:
    """A relation of the file's kept rows: cells, their meanings, and the index of the `broken` rule."""
    named = portfolio.columns.named()
    values = [f"{number_in(db, file, f'{r}_text', portfolio)} as {r}_value" for r in number_roles(portfolio)]
    joins = []
    for role in sorted({"date", "until"}.intersection(named)):
        values += [f"{role}s.day as {role}_day", f"{role}s.is_plausible as {role}_is_plausible"]
        joins.append(
            f"left join (from {role}_meanings where file_id = {file.file_id}) as {role}s "
            f"on {day_text(f'{role}_text', portfolio)} = {role}s.text"
        )
    for role in sorted({"rating", "rating_before_override"}.intersection(named)):
        values += [
            f"{role}s.rank as {role}_rank",
            f"{role}s.is_default as {role}_is_default",
            f"{role}s.exit_reason as {role}_exit_reason",
            f"{role}s.text is not null as {role}_is_known",
        ]
        joins.append(f"left join label_meanings as {role}s on {role}_text = {role}s.text")
    tried = " ".join(f"when {rule.broken} then {at}" for at, rule in enumerate(rules))
    return f"""(select *, case {tried} end as broken
        from (select {", ".join(["cells.*", *values])} from {file.kept} as cells {" ".join(joins)}))"""


def broken_rows(rows: str, rules: list[Rule]) -> str:
    """A query for the rows of a `judged` relation that break a rule, with the reason in words."""

    def by_rule(sql: Callable[[Rule], str]) -> str:
        return f"case broken {' '.join(f'when {at} then {sql(rule)}' for at, rule in enumerate(rules))} end"

    def reason(rule: Rule) -> str:
        before, gap, after = rule.reason.partition("{}")
        return f"concat({literal(before)}, {f'left({rule.cell}, 80)' if gap else 'null'}, {literal(after)})"

    return f"""select source_row, broken, {by_rule(lambda rule: literal(rule.name))} as rule,
        {by_rule(reason)} as reason, {by_rule(lambda rule: f"{rule.cell}::varchar")} as cell
        from {rows} where broken is not null"""


def describe(db: DuckDBPyConnection, name: str, broken: str, rules: list[Rule]) -> list[str]:
    """A message for each distinct fault in a table of `broken_rows`, in file order."""
    faults = db.execute(
        f"""select min(source_row), count(*), arg_min(reason, source_row), arg_min(cell, source_row),
            broken, count(distinct reason) = 1, count(*) over ()
        from {broken} group by broken, if(rule = 'unknown_rating', cell, null) order by 1 limit {MOST_LISTED}"""
    ).fetchall()
    messages = []
    for row, rows, reason, cell, at, are_alike, _ in faults:
        others = f" ({rows:,} rows {'have it' if are_alike else 'are like it'})" if rows > 1 else ""
        messages.append(f"{name}, row {row}: {reason}{others}.\n  {rules[at].advice(cell or '')}, or {SET_ASIDE}")
    if faults and faults[0][-1] > MOST_LISTED:
        messages.append(f"{name}: {faults[0][-1] - MOST_LISTED:,} more kinds of fault are not listed.")
    return messages
