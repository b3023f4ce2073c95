import pytest

from tests.conftest import REAL_WORKSPACES


@pytest.mark.parametrize("name", REAL_WORKSPACES)
@pytest.mark.usefixtures(*(f"real_{name}" for name in REAL_WORKSPACES))
def test_each_rater_has_a_conclusion(request, name):
    published = request.getfixturevalue(f"real_{name}")
    assert published.value("select count(*) from conclusions") == published.value("select count(*) from raters") > 0
