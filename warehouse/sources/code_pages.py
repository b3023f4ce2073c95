"""Tells whether text that is not Unicode is Western European.

On lists of names, the detector alone takes Italian for Czech and Czech for Danish. So each word must also be one that
some Western language could spell. No other code page is read on the detector's word, since a wrong one garbles ids.
"""

import codecs
import re
from collections.abc import Collection, Sequence
from math import inf

WESTERN = "cp1252"
LATIN = ("cp1250", "cp1254", "cp1257")
OTHERS = (
    "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp850", "cp866", "koi8-r", "mac-roman",
    "gb18030", "cp932", "cp949", "big5", "euc-jp",
)  # fmt: skip
LEAST_LIKELIHOOD = 0.6
"""How likely Windows-1252 must be for well-spelled words, as a share of its likeliest rival."""
STRAY_SHARE = 0.02
"""A few foreign names do not make a file foreign."""

# German, French, Spanish and Catalan, Portuguese, Italian, Dutch, and the Scandinavian languages.
_ALPHABETS = ["äöüßé", "àâçéèêëîïôûùüœÿ", "áéíóúñüàèòïç", "áâãàçéêíóôõú", "àèéìòù", "éèëïöü", "åäöæøéü"]
_LETTER = r"[^\W\d_ªºµƒˆ²³¹¼½¾]"
_NOT_A_LETTER = r"[^\x00-\x7f\u00c0-\u00ffœšž\u00a0\u00ad\u00b4\u00b7\u2013\u2014\u2018\u2019…]"
_NEVER_WESTERN = re.compile(rf"[^\x00-\x7f]{{4}}|\ufffd|{_LETTER}{_NOT_A_LETTER}{_LETTER}|^[ƒ£¯¥]{_LETTER}{{3}}")
_MISPLACED = re.compile(
    r"iæ\b|ñ(?![aeiouáéíóú])|ã[^oesi\W]|ç[^aeiouãõéâôóú\W]|\bè[aeiou]|[aeiou]ò[aeiou]"
    # The circumflex and the diaeresis have few neighbours, where Polish and Baltic letters stand anywhere.
    r"|ê[bdgkwz]|[wzk]ê|[^aeiou\W]ë|î(?![tnml]|ch)|û(?![tl]|ch|[rnm][eisé]|r?\b)|â\b|[a-z][¹³¿]+[a-z¹³¿]"
)
_ICELANDIC, _SHARED_WITH_TURKISH = re.compile("[áéíóúæ]"), re.compile("[ðýþ]")
_SAYS_NOTHING = re.compile(
    r"(?<=[a-z]{2})[àèìòù]\b|(?<![^\x00-\x7f])(?:[€°®\u00a0\u2013\u2014\u2019]|[£¥§©±ºª](?![a-z]))(?![^\x00-\x7f])"
)
"""An accent that ends an Italian word, and a symbol that stands alone."""


def likelier_than_western(words: Collection[bytes]) -> str | None:
    """None if these words, each with a byte above 127, are Windows-1252. Otherwise the likeliest other code page."""
    texts = [word.decode(WESTERN, "replace").lower() for word in words]
    if not (telling := [text for text in texts if not _SAYS_NOTHING.sub("", text).isascii()]):
        return None
    strays = STRAY_SHARE * len(texts)
    if sum(bool(_NEVER_WESTERN.search(text)) for text in telling) > strays:
        return _best_rival(b" ".join(words), [*LATIN, *OTHERS])[0]
    # The detector's models hardly know capitals.
    rival, odds = _best_rival(" ".join(telling).encode(WESTERN, "ignore"), LATIN)
    misspelled = [text for text in telling if not _is_well_spelled(text)]
    if len(misspelled) <= strays:
        return None if odds >= LEAST_LIKELIHOOD else rival
    could_be_turkish = any(map(_SHARED_WITH_TURKISH.search, misspelled)) and not any(map(_ICELANDIC.search, telling))
    are_few = sum(bool(_MISPLACED.search(text)) for text in misspelled) <= len(telling) / 5
    return None if odds > 1 and len(telling) > 2 and are_few and not could_be_turkish else rival


def _best_rival(sample: bytes, rivals: Sequence[str]) -> tuple[str, float]:
    """The likeliest code page that reads the sample otherwise, and how many times likelier Windows-1252 is."""
    import chardet

    western, rival, confidence = 0.0, rivals[0], 0.0
    for guess in chardet.detect_all(sample, ignore_threshold=True, include_encodings=[WESTERN, *rivals]):
        if not (name := guess["encoding"]):
            continue
        if sample.decode(name, "replace") == sample.decode(WESTERN, "replace"):
            western = max(western, guess["confidence"])
        elif guess["confidence"] > confidence:
            rival, confidence = codecs.lookup(name).name, guess["confidence"]
    return rival, western / confidence if confidence else inf


def _is_well_spelled(word: str) -> bool:
    parts = ({letter for letter in part if not letter.isascii()} for part in re.findall(rf"{_LETTER}+", word))
    is_in_one_alphabet = all(any(letters.issubset(alphabet) for alphabet in _ALPHABETS) for letters in parts)
    return is_in_one_alphabet and not _MISPLACED.search(word)
