import re

from tests import guide


def test_the_guide_shows_what_its_commands_print(followed_guide):
    def untimed(text):
        return re.sub(r" +[\d.]+ s$|^  (\d+ of|Writing).*\n", "", text, flags=re.MULTILINE)

    assert len(guide.STEPS) >= 5
    assert [untimed(shown) for _, shown in guide.STEPS] == list(map(untimed, followed_guide))
