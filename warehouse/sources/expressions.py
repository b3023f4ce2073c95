"""Turns a user's SQL expression into one that can see nothing but a row's cells.

DuckDB's parser gives the expression as a tree. Only the listed kinds of node and functions may be in it, and the SQL
that runs is written from the tree, never from the user's text.
"""

import json
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import duckdb

from warehouse.database import connect
from warehouse.errors import InputError, did_you_mean

Node = dict[str, Any]

NODES = {
    "BETWEEN",
    "CASE",
    "CAST",
    "COLUMN_REF",
    "COMPARISON",
    "CONJUNCTION",
    "CONSTANT",
    "FUNCTION",
    "OPERATOR",
    "TYPE",
}
_OPERATORS = "+ - * / // % ** ^ || ^@ ~ ~~ !~~ ~~* !~~* ~~~ like_escape not_like_escape ilike_escape not_ilike_escape"
_TEXT = """ascii char_length character_length chr concat concat_ws contains ends_with format instr lcase left len length
    lower lpad ltrim md5 position prefix printf regexp_extract regexp_extract_all regexp_full_match regexp_matches
    regexp_replace regexp_split_to_array replace reverse right rpad rtrim sha256 split split_part starts_with str_split
    string_split string_split_regex string_to_array strip_accents strlen strpos substr substring suffix translate trim
    ucase upper"""
_NUMBERS = """abs ceil ceiling exp floor fmod greatest isfinite isinf isnan least ln log log10 log2 mod pow power round
    round_even sign sqrt trunc"""
_DATES = """date_add date_diff date_part date_sub date_trunc datediff datepart datesub datetrunc day dayofmonth
    dayofweek dayofyear epoch epoch_ms isodow isoyear last_day make_date make_timestamp make_timestamp_ms month
    monthname quarter strftime strptime to_days to_hours to_minutes to_months to_quarters to_seconds to_timestamp
    to_weeks to_years try_strptime week year"""
_CHOICES = "if nullif array_extract list_contains list_element list_extract list_position list_value"
FUNCTIONS = frozenset(" ".join([_OPERATORS, _TEXT, _NUMBERS, _DATES, _CHOICES]).split())


def rewritten(expression: str, key_of: Callable[[str], str]) -> str:
    """SQL for the expression, in which each column that it names has become `key_of` that name.

    Raises an InputError, without a place, if the expression is not valid or not allowed.
    """
    with _sealed().cursor() as db:
        tree, (plain, _), keys = _parsed(db, expression), _parsed(db, "1"), set()
        statement, root = tree
        if _frame(statement) != _frame(plain) or root["alias"]:
            raise InputError("It must be a single expression, such as \"status = 'Default'\".")
        for node in _nodes(root):
            _require_allowed(node)
            if node["class"] == "COLUMN_REF":
                node["column_names"] = [key_of(node["column_names"][0])]
                keys.update(node["column_names"])
        [(query,)] = db.execute("select json_deserialize_sql(?::json)", [json.dumps(statement)]).fetchall()
        safe = f"({query.removeprefix('SELECT ')})"
        cells = ", ".join(f"null::varchar as {key}" for key in ["cell", *keys])
        try:
            db.execute(f"describe select try({safe}::varchar) from (select {cells})")
        except duckdb.Error as error:
            raise InputError(f"{_cause(error)} Cells are text, so cast a number or a date, as in days::int.") from None
    return safe


@cache
def _sealed() -> duckdb.DuckDBPyConnection:
    return connect(enable_external_access=False, autoload_known_extensions=False)


def _parsed(db: duckdb.DuckDBPyConnection, expression: str) -> tuple[Node, Node]:
    """The tree of a query that selects the expression, and within it the expression's own."""
    [(text,)] = db.execute("select json_serialize_sql(?::varchar)", [f"select {expression}"]).fetchall()
    tree = json.loads(text)
    if tree["error"] and tree["error_type"] == "parser":
        raise InputError(f"It is not valid SQL: {tree['error_message']}.")
    selected = [] if tree["error"] else tree["statements"][0]["node"].get("select_list", [])
    return tree, selected[0] if len(selected) == 1 else {"alias": "several"}


def _frame(tree: Node) -> list[Node]:
    """All of a query's tree but what it selects, and where in the text each part stands."""
    nodes = (statement["node"] for statement in tree.get("statements", []))
    return [{key: own for key, own in node.items() if key != "select_list" and "location" not in key} for node in nodes]


def _nodes(tree: Any) -> Iterator[Node]:
    if isinstance(tree, dict) and "class" in tree:
        yield tree
    for inner in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from _nodes(inner)


def _require_allowed(node: Node) -> None:
    only_cells = "An expression sees only the cells of its own row."
    if node["class"] not in NODES:
        raise InputError(f"It has a {node['class'].lower().replace('_', ' ')}. {only_cells}")
    if node["class"] == "COLUMN_REF" and len(parts := node["column_names"]) > 1:
        raise InputError(f'Write a column with a dot in its name between double quotes: "{".".join(parts)}".')
    if node["class"] == "FUNCTION":
        name = ".".join(filter(None, [node.get("catalog"), node.get("schema"), node["function_name"].lower()]))
        if name.removeprefix("main.") not in FUNCTIONS:
            raise InputError(f'The function "{name}" is not allowed. {only_cells}{did_you_mean(name, FUNCTIONS)}')


def _cause(error: duckdb.Error) -> str:
    first_sentence = str(error).partition(": ")[2].splitlines()[0].split(". ")[0]
    return f"{first_sentence.rstrip('.')}."
