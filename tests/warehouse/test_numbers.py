"""A clean cell takes a fast path. It must give what the tolerant rules would."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse import database
from warehouse.errors import InputError
from warehouse.sources import numbers

DB = database.connect()
CELLS = st.lists(
    st.one_of(
        st.from_regex(r"-?[0-9]{0,5}[.,]?[0-9]{0,4}", fullmatch=True),
        st.from_regex(r"[-+]?[0-9]{1,20}[.,][0-9]{1,20}([eE][-+]?[0-9]{1,3})?", fullmatch=True),
        st.text("0123456789.,-+eE%() '_infa", max_size=9).map(str.strip),
    ).filter(bool),
    min_size=20,
    max_size=60,
)


def both(cells, fast, tolerant):
    query = f"select cell, {fast}, {tolerant} from (select unnest(?::varchar[]) as cell)"
    return [row for row in DB.execute(query, [cells]).fetchall() if row[1] is not None]


@pytest.mark.parametrize("mark", ".,")
@given(cells=CELLS)
def test_both_paths_read_the_same_number(mark, cells):
    fast = f"case when isfinite({numbers._plain('cell', mark)}) then {numbers._plain('cell', mark)} end"
    rows = both([*cells, f"1{mark}5"], fast, numbers._tolerant("cell", mark, 0.01))
    assert rows and [row for row in rows if row[1] != row[2]] == []


def by_the_votes_of_two_halves(db, rows, key, place, is_point_likely):
    first, second = (numbers.votes_in(db, f"(from {rows} where rowid % 2 = {half})", key) for half in (0, 1))
    return (first + second).mark(place, is_point_likely)


@given(cells=CELLS, mark=st.sampled_from(".,"), size=st.integers(1, 8), is_point_likely=st.booleans())
def test_both_paths_find_the_same_decimal_mark(cells, mark, size, is_point_likely):
    def outcome(decide):
        try:
            return decide(DB, "cells", "cell", "here", is_point_likely)
        except InputError as error:
            return str(error)

    for column in (cells[:size], [re.sub("[.,]", mark, cell) for cell in cells[:size]]):
        DB.execute("create or replace table cells as select unnest(?::varchar[]) as cell", [column])
        assert outcome(numbers.decimal_mark) == outcome(by_the_votes_of_two_halves)
