import re
from pathlib import Path

import pytest

from tests import guide
from tests.warehouse.reading import intake
from warehouse.schema.catalog import published_tables

ROOT = Path(__file__).parent.parent
QUERIES = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "bi.md").read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("query", QUERIES, ids=lambda query: query.splitlines()[0][3:40])
def test_each_query_of_the_bi_guide_has_rows_on_the_demo(demo, query, monkeypatch):
    monkeypatch.chdir(demo.folder.parent)
    assert len(QUERIES) == 3 and demo.rows(query)


def test_the_tables_by_question_exist_and_thirteen_are_marked():
    text = (ROOT / "docs" / "bi.md").read_text(encoding="utf-8").partition("## Three queries")[0]
    assert set(re.findall(r"`(\w+)`", text)) <= published_tables().keys() and text.count("**`") == 13


@pytest.mark.parametrize("recipe", guide.RECIPES.split("\n### ")[1:], ids=lambda recipe: recipe.splitlines()[0])
def test_each_recipe_reads_its_file(tmp_path, recipe):
    rows, settings = re.findall(r"```(?:csv|toml)\n(.*?)```", recipe, re.DOTALL)
    db = intake(tmp_path, rows, f'[portfolios.p]\nfiles = "r.csv"\n{settings}')
    query = "select source_row from raw.rating_rows union select source_row from raw.count_rows"
    assert len(db.execute(query).fetchall()) == 2
