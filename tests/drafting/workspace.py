"""Drafts each random book alone, and joins the drafts that ask nothing, since a build's cost is mostly fixed."""

import os
import tomllib

from tests.drafting.random_books import Book
from warehouse.drafting.draft import as_lines
from warehouse.drafting.workspace import draft_settings
from warehouse.errors import InputError

FIRST, LAST = map(int, os.environ.get("NOTCHWORK_BOOKS", "0-23").split("-"))
SEEDS = range(FIRST, LAST + 1)


def write(folder):
    tables = {"portfolios": {}, "scales": {}}
    for book in map(Book, SEEDS):
        try:
            text, is_ready = draft_settings(list(map(str, book.write(folder / book.name))), folder, lambda _: None)
        except InputError as error:
            text, is_ready = f"# {error}", False
        (folder / f"{book.name}.toml").write_text(text)
        if is_ready:
            drafted = tomllib.loads(text)
            [portfolio] = drafted["portfolios"].values()
            if "grades" in (scale := drafted.get("scales", {}).get(portfolio.get("scale"), {})):
                tables["scales"][book.name], portfolio["scale"] = scale, book.name
            tables["portfolios"][book.name] = portfolio
    (folder / "notchwork.toml").write_text("\n".join(as_lines(tables)))
    return folder / "notchwork.toml"
