"""What becomes of rows: accepted, filtered, set aside or refused."""

import pytest

from tests.warehouse.reading import COLUMNS, intake, portfolio, ratings, refusal

HEADER = "id,date,rating\n"


def test_rows_keep_their_file_and_row_and_files_are_read_by_name(tmp_path):
    files = {
        "r2.csv": HEADER + "b,2020-01-01,A\n",
        "r1.csv": "Title\n\nrating,id,date\nAA,a,2020-01-01\n\nB,c,2020-01-01\n",
    }
    found = intake(tmp_path, files).execute(
        "select source_file, source_row, entity_id from raw.rating_rows join raw.rating_files using (file_id) "
        "order by row_id"
    )
    assert found.fetchall() == [("r1.csv", 4, "a"), ("r1.csv", 6, "c"), ("r2.csv", 2, "b")]


def test_an_unknown_rating_says_where_what_and_what_to_do(tmp_path):
    message = refusal(tmp_path, HEADER + "a,2020-01-01,A\nb,2020-01-01,BBB*\nc,2020-01-01,BBB*\n")
    assert message == (
        'r.csv, row 3: rating "BBB*" is not on the scale "agency" (2 rows have it).\n'
        '  It is in column "rating". Did you mean "BBB"? Add it to the scale\'s aliases, or set bad_rows = "set_aside".'
    )


BAD = HEADER + ",2020-01-01,A\nb,2020-13-01,A\nc,0202-01-01,A\nd,2020-01-01,N/A\ne,2020-01-01,\nf,2020-01-01,A,x\n"


def test_all_problems_of_all_files_are_listed_at_once(tmp_path):
    message = refusal(tmp_path, {"r1.csv": BAD, "r2.csv": "id,day,rating\na,2020-01-01,A\n", "r3.csv": ""})
    for words in [
        *(f"r1.csv, row {row}:" for row in range(2, 8)),
        'r2.csv: there is no column "date"',
        "r3.csv is empty",
    ]:
        assert words in message


def test_bad_rows_can_be_set_aside(tmp_path):
    db = intake(tmp_path, BAD + "g,2020-01-01,A\n", portfolio('bad_rows = "set_aside"'))
    assert db.execute("select source_row, rule from raw.bad_rows order by 1").fetchall() == [
        (2, "missing_entity"),
        (3, "bad_date"),
        (4, "implausible_date"),
        (5, "unknown_rating"),
        (6, "missing_rating"),
        (7, "malformed_row"),
    ]
    assert db.execute("select entity_id from raw.rating_rows").fetchall() == [("g",)]


def test_keep_filters_before_the_rules_apply(tmp_path):
    text = "id,date,rating,kind\na,2020-01-01,A,Long term\nb,2020-01-01,P-1,short\n"
    db = intake(tmp_path, text, portfolio('keep = { kind = "long*" }'))
    assert db.execute("select data_rows, filtered_rows from raw.rating_files").fetchall() == [(2, 1)]
    assert 'holds "Long term", "short"' in refusal(tmp_path, text, portfolio('keep = { kind = "other" }'))


def test_ids_stay_text(tmp_path):
    ids = ["007", "7", "7.0", "NA", "null", "1e3", "O'Brien"]
    assert [row[0] for row in ratings(tmp_path, HEADER + "".join(f"{id},2020-01-01,A\n" for id in ids))] == ids


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEADER, "has a header but no rows"),
        (HEADER + "a,2020-01-01,A\nb,2020-0", "row 3: the row is cut off after 2 of 3 fields"),
        (HEADER + 'a,2020-01-01,A\n"b,2020-01-01,A\n', "row 3: a quotation mark opens"),
        ("id,x,date,rating\na,1,2020-01-01,A\nb,1\n", "row 3: the row is cut off after 2 of 4 fields"),
        (HEADER + "a,2020-01-01,A\nb,0202-01-01,A\n", 'row 3: "0202-01-01" in column "date" has an implausible year'),
        (b"", "r.csv is empty"),
        (HEADER + "a,01/02/2020,A\n", "Set date_format"),
        ("id,date,rating,Rating ,rating\na,2020-01-01,A,A,A\n", 'columns are named "rating"'),
        (b"\x00\x01\x02\x00\x00" * 50, "is not a CSV, Parquet or Excel file"),
        (b"PAR1 cut", "is not a whole Parquet file"),
        (b"PK\x03\x04 cut", "a workbook that is cut off or damaged"),
        (b"\x1f\x8b\x08\x00", "gzip data is cut off"),
        ({}, '"r*" matches no file'),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, content, words):
    assert words in refusal(tmp_path, content)


def test_a_pd_in_percent_needs_its_sign(tmp_path):
    settings, header = portfolio(columns=COLUMNS + ', pd = "pd"'), "id,date,rating,pd\n"
    assert ratings(tmp_path, header + "a,2020-01-01,A,2.5%\nb,2020-01-01,A,\n", settings, "pd") == [(0.025,), (None,)]
    assert "is not a probability" in refusal(tmp_path, header + "a,2020-01-01,A,2.5\n", settings)


def test_amounts_are_cut_into_deciles_and_codes_are_not(tmp_path):
    text = "id,date,rating,sales,code\n" + "".join(f"{n},2020-01-01,A,{n},{n}\n" for n in range(1, 41))
    db = intake(tmp_path, text, portfolio('segments = ["sales", "code"]\ncoded_segments = ["code"]'))
    sizes = db.execute(
        "select segment_type, segment, count(*) from raw.rating_rows join raw.segment_sets using (segment_set) "
        "group by all order by all"
    ).fetchall()
    assert sizes[40:] == [("sales", f"{n:02}: up to {4 * n}", 4) for n in range(1, 11)]


def test_counts_read_alike_from_columns_and_from_rows(tmp_path):
    query = "select rating_date::varchar, grade_rank, obligors from raw.count_rows order by all"
    wide = portfolio('history = "counts"\ncount_columns = { AAA = "x", B = "y" }', 'date = "year"')
    long = portfolio('history = "counts"', 'date = "year", rating = "grade", count = "n"')
    expected = [("2019-12-31", 1, 5), ("2019-12-31", 15, 7)]
    assert intake(tmp_path, "year,x,y\n2019.0,5,7\n", wide).execute(query).fetchall() == expected
    assert intake(tmp_path, "year,grade,n\n2019,AAA,5\n2019,B,7\n", long).execute(query).fetchall() == expected
    assert "already counted at r.csv, row 2" in refusal(tmp_path, "year,x,y\n2019,5,7\n2019,5,7\n", wide)
    assert "is not a count" in refusal(tmp_path, "year,x,y\n2019,5,-7\n", wide)


def test_an_action_overrules_the_rating_beside_it(tmp_path):
    text = "id,date,rating,class\na,2020-01-01,A,NW\nb,2020-01-01,WR,wd\nc,2020-01-01,,WE\nd,2020-01-01,B,WO\n"
    settings = portfolio('actions = { WD = "D", WE = "PIF", WO = "WO" }', COLUMNS + ', action = "class"')
    assert ratings(tmp_path, text, settings, "label, grade_rank, exit_reason") == [
        ("A", 6, None),
        ("WR [wd]", 22, None),
        ("[WE]", None, "paid_off"),
        ("B [WO]", None, "withdrawn"),
    ]


@pytest.mark.parametrize(
    ("last_rows", "words"),
    [
        ("900,pending,Default\n", 'row 3: "pending" in column "date" is not a date'),
        ("4.00123E+12,2020-01-01,A\n", "a spreadsheet has rounded"),
        ("".join(f"a,2020-0{n}-11,A\na,2{n}/01/2020,A\n" for n in range(1, 6)), "may have swapped their day and month"),
    ],
)
def test_damage_that_could_pass_for_data_or_a_footer(tmp_path, last_rows, words):
    assert words in refusal(tmp_path, "id,date,rating\na,2020-01-01,A\n" + last_rows)


def test_prose_after_a_blank_line_is_a_footer_whatever_its_commas(tmp_path):
    assert len(ratings(tmp_path, "id,date,rating\na,2020-01-01,A\n\nFrom Acme, Inc., all rights reserved\n")) == 1
