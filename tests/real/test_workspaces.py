"""Each workspace builds unchanged and alone. In a merged build, one portfolio fills the tables that another lacks."""

import pytest

from tests.nights.in_process import night


@pytest.mark.parametrize("name", ["benchmark", "loans", "moodys", "readjustment", "textbook"])
def test_it_builds_alone_and_concludes(real_data, tmp_path, name):
    """The workspaces cycle and projection have builds of their own."""
    published = night(real_data.parent / "workspaces" / f"{name}.toml", tmp_path / "output")
    assert published.value("select count(*) from conclusions") == published.value("select count(*) from raters") > 0
