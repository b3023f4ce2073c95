"""Columns that an expression gives."""

import json

import pytest

from tests.warehouse.reading import intake, portfolio, ratings, refusal

ROWS = "id,date,raw\na-1,2020-01-01,a\nb-2,2020-01-01,bbb\n"


def deriving(**expressions):
    return portfolio("\n".join(f"derived.{name} = {json.dumps(text)}" for name, text in expressions.items()))


def test_an_expression_may_use_an_earlier_one_and_replace_a_column(tmp_path):
    settings = deriving(id="split_part(ID, '-', 2)", loud="upper(raw)", rating="loud || if(id = '2', '-', '')")
    assert ratings(tmp_path, ROWS, settings, "entity_id, label") == [("1", "A"), ("2", "BBB-")]


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("(select content from read_text('notchwork.toml'))", "only the cells of its own row"),
        ("raw from read_csv('r.csv')", "a single expression"),
        ("raw; copy (select 1) to 'made.csv'", "a single expression"),
        ("raw) as x, (1", "not valid SQL"),
        ("raw, raw", "a single expression"),
        ("current_setting('home_directory')", '"current_setting" is not allowed'),
        ("getenv('HOME')", '"getenv" is not allowed'),
        ("now()", '"now" is not allowed'),
        ("current_date", 'no column "current_date"'),
        ("random()", '"random" is not allowed'),
        ("max(raw)", '"max" is not allowed'),
        ("lag(raw) over ()", "only the cells of its own row"),
        ("columns(*)", "only the cells of its own row"),
        ("raw + 1", "Cells are text"),
        ("rwa", 'no column "rwa". Did you mean "raw"?'),
    ],
)
def test_an_expression_sees_only_its_rows_cells(tmp_path, monkeypatch, expression, words):
    monkeypatch.chdir(tmp_path)
    assert words in refusal(tmp_path, ROWS, deriving(rating=expression))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notchwork.toml", "r.csv"]


def test_a_bad_expression_is_refused_before_any_file_is_looked_for(tmp_path):
    assert refusal(tmp_path, {}, deriving(rating="random()")).startswith("portfolios.p.derived.rating: ")


def test_a_row_on_which_it_fails_is_a_bad_row(tmp_path):
    rows = "id,date,days\na,2020-01-01,3\nb,2020-01-01,many\n"
    settings = deriving(rating="if(days::int > 90, 'D', 'A')")
    assert 'r.csv, row 3: derived "rating" fails where days is "many"' in refusal(tmp_path, rows, settings)
    db = intake(tmp_path, rows, settings + 'bad_rows = "set_aside"')
    assert db.execute("select source_row, rule from raw.bad_rows").fetchall() == [(3, "failed_expression")]
