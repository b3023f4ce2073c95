"""Reads a column of numbers in SQL. Its decimal mark is decided from the whole column."""

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.sources.source import Source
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
    return f"regexp_replace(rtrim({signed}, '% '), '[ ''\u2019](\\d{{3}})', '\\1', 'g')"


def _pattern(decimal: str) -> str:
    thousands = "," if decimal == "." else "."
    grouped = rf"[1-9]\d{{0,2}}(\{thousands}\d{{2,3}})*\{thousands}\d{{3}}"
    return rf"[-+]?((\d+|{grouped})(\{decimal}\d*)?|\{decimal}\d+)([eE][-+]?\d+)?"


def decimal_mark(db: DuckDBPyConnection, rows: str, key: str, source: Source, column: str) -> str:
    """The decimal mark of the column `key` in the relation `rows`, all from one file."""
    [(points, commas, either, either_comma)] = db.execute(
        f"""select count(*) filter (point and not comma), count(*) filter (comma and not point),
            min(text) filter (point and comma), bool_or(point and comma and contains(text, ','))
        from (
            select {key} as text, regexp_full_match({_bare(key)}, $point) as point,
                regexp_full_match({_bare(key)}, $comma) as comma
            from {rows} where contains({key}, '.') or contains({key}, ',')
        )""",
        {"point": _pattern("."), "comma": _pattern(",")},
    ).fetchall()
    if either and (bool(points) == bool(commas)) and (commas or either_comma or not source.decimal_point_likely):
        raise InputError(
            f'{source.name}, column "{column}": the mark in "{either}" could be decimal or between '
            'thousands. Set decimal = "." or decimal = ",".'
        )
    return "," if commas > points else "."


def number(text: str, decimal: str, percent: float = 0.01) -> str:
    """SQL for the finite number in a cell, else NULL. A percent sign multiplies it by `percent`."""
    thousands = "," if decimal == "." else "."
    plain = f"replace(replace({_bare(text)}, '{thousands}', ''), '{decimal}', '.')"
    careful = f"""case when regexp_full_match({_bare(text)}, {literal(_pattern(decimal))})
        then try_cast({plain} as double) / if(suffix({text}, '%'), {1 / percent}, 1) end"""
    value = f"coalesce(try_cast({text} as double), {careful})" if decimal == "." else careful
    return f"case when isfinite({value}) then {value} end"
