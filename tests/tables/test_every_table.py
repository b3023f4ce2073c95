import re
from pathlib import Path

from warehouse.schema.catalog import published_tables


def test_every_published_table_is_named_in_a_test_file():
    files = Path(__file__).parent.parent.rglob("test_*.py")
    words = {word for file in files for word in re.findall(r"\w+", file.read_text(encoding="utf-8"))}
    assert sorted(published_tables().keys() - words) == []
