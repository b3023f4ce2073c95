"""Reads a column of numbers in SQL. Its decimal mark is decided from the whole column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.templates import literal

_MARKS = (".", "..", "...", "\u2026", "-", "--", "\u2013", "\u2014", ":")
MISSING = (*_MARKS, "na", "n/a", "n.a.", "nd", "no data", "nan", "null", "none")


def is_missing(text: str) -> str:
    """SQL that holds for an empty cell and for the usual marks of a missing number."""
    marks = ", ".join(map(literal, MISSING))
    # SAS and Stata have further missing values, such as .a.
    is_special = f"{text} glob '.[A-Za-z_]'"
    return f"({text} is null or lower({text}) in ({marks}) or starts_with(lower({text}), '#n/a') or {is_special})"


def _bare(text: str) -> str:
    """Without percent sign or spaces between thousands, and with an accountant's brackets as a minus."""
    signed = f"regexp_replace(translate({text}, '\u2212\u2013', '--'), '^\\((.*)\\)$', '-\\1')"
    return f"regexp_replace(rtrim({signed}, '% '), '[ _''\u2019](\\d{{3}})', '\\1', 'g')"


def _pattern(decimal: str) -> str:
    thousands = "," if decimal == "." else "."
    grouped = rf"[1-9]\d{{0,2}}(\{thousands}\d{{2,3}})*\{thousands}\d{{3}}"
    return rf"[-+]?((\d+|{grouped})(\{decimal}\d*)?|\{decimal}\d+)([eE][-+]?\d+)?"


def _plain(text: str, decimal: str) -> str:
    """SQL for the number in a clean cell, which DuckDB's own cast reads, and NULL for any other."""
    # The cast also takes +-1 and 1_0.
    is_clean = f"not starts_with({text}, '+') and not contains({text}, '_')"
    if decimal == ".":
        return f"case when {is_clean} then try_cast({text} as double) end"
    return f"case when {is_clean} and not contains({text}, '.') then try_cast(replace({text}, ',', '.') as double) end"


def _tolerant(text: str, decimal: str, percent: float) -> str:
    thousands = "," if decimal == "." else "."
    plain = f"replace(replace({_bare(text)}, '{thousands}', ''), '{decimal}', '.')"
    return f"""case when regexp_full_match({_bare(text)}, {literal(_pattern(decimal))})
        then try_cast({plain} as double) / if(suffix({text}, '%'), {1 / percent}, 1) end"""


def decimal_mark(db: DuckDBPyConnection, rows: str, key: str, place: str, is_point_likely: bool) -> str:
    """The decimal mark of the column `key` in the relation `rows`. `place` names its one file and its column."""
    for mark, other in [(".", ","), (",", ".")]:
        # A column with one kind of mark, once a cell, is settled by any cell in which that cannot be between thousands.
        if not _has(db, rows, f"contains({key}, '{other}') or {key} like '%{mark}%{mark}%'"):
            has_mark = f"contains({key}, '{mark}')"
            is_sure = f"regexp_full_match({key}, '{_surely_decimal(mark)}')"
            if _has(db, rows, f"{has_mark} and {is_sure}") or not _has(db, rows, has_mark):
                return mark
    return votes_in(db, rows, key).mark(place, is_point_likely)


def mark_shown(cells: Iterable[str | None]) -> str | None:
    """The decimal mark, if some of these cells leave no doubt of it and none has the other."""
    filled = list(filter(None, cells))
    marks = [mark for mark in ".," if mark in "".join(filled)]
    is_sure = len(marks) == 1 and any(re.fullmatch(_surely_decimal(marks[0]), cell) for cell in filled)
    return marks[0] if is_sure else None


def _surely_decimal(mark: str) -> str:
    return rf"-?(0\{mark}\d+|\d+\{mark}(\d\d?|\d{{4,}}))"


def _has(db: DuckDBPyConnection, rows: str, condition: str) -> bool:
    return bool(db.execute(f"select 1 from {rows} where {condition} limit 1").fetchall())


@dataclass(frozen=True)
class Votes:
    """How many cells are numbers only with a decimal point, and how many only with a comma."""

    points: int = 0
    commas: int = 0
    either: str | None = None
    """A cell that is a number with both."""
    either_has_comma: bool = False

    def __add__(self, other: "Votes") -> "Votes":
        either = min(filter(None, [self.either, other.either]), default=None)
        has_comma = self.either_has_comma or other.either_has_comma
        return Votes(self.points + other.points, self.commas + other.commas, either, has_comma)

    def mark(self, place: str, is_point_likely: bool) -> str:
        is_tie = bool(self.points) == bool(self.commas)
        if self.either and is_tie and (self.commas or self.either_has_comma or not is_point_likely):
            advice = 'Set decimal = "." or decimal = ",".'
            raise InputError(f'{place}: the mark in "{self.either}" could be decimal or between thousands. {advice}')
        return "," if self.commas > self.points else "."


def votes_in(db: DuckDBPyConnection, rows: str, key: str) -> Votes:
    """The patterns tell only zero from the other digits, so one cell is tried for all that have its shape."""
    [votes] = db.execute(
        f"""select coalesce(sum(cells) filter (point and not comma), 0),
            coalesce(sum(cells) filter (comma and not point), 0),
            min(text) filter (point and comma), coalesce(bool_or(point and comma and contains(text, ',')), false)
        from (
            select min({key}) as text, count(*) as cells, regexp_full_match({_bare(f"min({key})")}, $point) as point,
                regexp_full_match({_bare(f"min({key})")}, $comma) as comma
            from {rows} where contains({key}, '.') or contains({key}, ',')
            group by translate({key}, '23456789', '11111111')
        )""",
        {"point": _pattern("."), "comma": _pattern(",")},
    ).fetchall()
    return Votes(*votes)


def number(text: str, decimal: str, percent: float = 0.01) -> str:
    """SQL for the finite number in a cell, else NULL. A percent sign multiplies it by `percent`.

    Only a cell that is not clean goes through the tolerant rules.
    """
    plain, tolerant = _plain(text, decimal), _tolerant(text, decimal, percent)
    return f"case when isfinite({plain}) then {plain} when isfinite({tolerant}) then {tolerant} end"


def number_among_texts(text: str, decimal: str) -> str:
    """SQL for the number in a cell that may well be a word or a code, such as 007. It can be infinite or NaN."""
    is_code, has_letters = f"({text} >= '00' and {text} < '0:')", f"{text} glob '*[A-Za-z]*'"
    tolerant = f"case when not {has_letters} then {_tolerant(text, decimal, 0.01)} end"
    return f"case when not {is_code} then coalesce({_plain(text, decimal)}, {tolerant}) end"
