import pytest

from tests.tables.plainly import Plain


@pytest.fixture(scope="session")
def plain(demo):
    return Plain(demo.folder.parent)
