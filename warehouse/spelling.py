"""Compares names and labels as people type them."""

import unicodedata

DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_PLAIN_DASHES = str.maketrans(dict.fromkeys(DASHES, "-"))


def fold(label: str) -> str:
    """A label without the differences that typing brings: case, spaces and kinds of dash."""
    plain = unicodedata.normalize("NFKC", label).translate(_PLAIN_DASHES)
    return "".join(plain.split()).replace("\u200b", "").casefold()
