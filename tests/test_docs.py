import re
from pathlib import Path

import pytest

from tests.warehouse.reading import intake
from warehouse.schema.catalog import published_tables

ROOT = Path(__file__).parent.parent
BI = (ROOT / "docs" / "reference" / "bi.md").read_text(encoding="utf-8")
QUERIES = re.findall(r"```sql\n(.*?)```", BI, re.DOTALL)
RECIPES = (ROOT / "docs" / "reference" / "recipes.md").read_text(encoding="utf-8").split("\n## ")[1:]


@pytest.mark.parametrize("query", QUERIES, ids=lambda query: query.splitlines()[0][3:40])
def test_each_query_of_the_bi_guide_has_rows_on_the_demo(demo, query, monkeypatch):
    monkeypatch.chdir(demo.folder.parent)
    assert len(QUERIES) == 3 and demo.rows(query)


def test_the_tables_by_question_exist_and_thirteen_are_marked():
    text = BI.partition("## Three queries")[0]
    assert set(re.findall(r"`(\w+)`", text)) <= published_tables().keys() and text.count("**`") == 13


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.splitlines()[0])
def test_each_recipe_reads_its_file(tmp_path, recipe):
    rows, settings = re.findall(r"```(?:csv|toml)\n(.*?)```", recipe, re.DOTALL)
    db = intake(tmp_path, rows, f'[portfolios.p]\nfiles = "r.csv"\n{settings}')
    query = "select source_row from raw.rating_rows union select source_row from raw.count_rows"
    assert len(db.execute(query).fetchall()) == 2


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """Those that GitHub makes of its headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_relative_link_and_anchor_resolves():
    def resolves(page, link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", prose(page))]
    assert links
    assert [f"{page.relative_to(ROOT)}: {link}" for page, link in links if not resolves(page, link)] == []
