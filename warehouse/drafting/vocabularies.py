"""Labels whose order and meaning are known, or can be told from their numbers."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import pandas as pd

from warehouse.errors import quoted
from warehouse.settings.scales import built_in, is_short_term
from warehouse.sources.numbers import MISSING
from warehouse.spelling import fold

DEFAULT_WORD = re.compile(
    r"(in)?def(ault(ed)?)?|ausfall|ausgefallen|npl|npe|non-?performing|loss|(.*status:)?(charged?|writ(e|ten))-?off"
)
EXIT_WORD = re.compile(
    r"nr|wr|wd|notrated|unrated|withdrawn|exit\w*|closed|(re|pre|fully)?paid(-?off|infull)?|sold|transferred|matured|settled"
    r"|(pre|re)payment|payoff|pif|.*status:fullypaid"
)
SOUND_WORD = re.compile(r"good|normal|current|performing|active|open|ok|(non?|not)-?default(ed)?|.*fullypaid")
_CURRENT = r"current|uptodate|notpastdue|performing"
# Each lists patterns for folded labels, best first.
_WORD_LADDERS = [
    ["pass|normal|standard", r"watch(list)?|pass/watch", "specialmention|oaem", "sub-?standard", "doubtful"],
    ["performing", "watch(list)?|under-?performing", "forborne|restructured"],
    ["strong", "good", "satisfactory", "weak"],
    ["excellent", "verygood", "good", "satisfactory|fair|average", "weak|poor", "verypoor|veryweak"],
    [f"{level}(risk)?" for level in ("verylow", "low", "(medium|moderate)", "high", "veryhigh")],
]
_STAGE = re.compile(r"(?:stage|stufe|s)_?([123])")
_BUCKET = re.compile(r"(?:dpd_?)?(>=?|over)?(\d+)(?:(?:-|_|to)(\d+)|(\+|_?plus))?_?(days?|dpd|d)?(?:pastdue|late)?")
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
DEFAULT_FROM_DAYS = 90
_LETTER_GRADE, _SIGNS = re.compile(r"(A{1,4}|B{1,4}|C{1,4})[+-]?"), {"+": -1, "-": 1}
OWN_GRADES_FROM = 0.02
"""The share of the rows from which labels that no agency has are no slips."""


@dataclass(frozen=True)
class Ladder:
    grades: list[str]
    defaults: list[str] = field(default_factory=list)
    exits: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    """The labels that fit nowhere."""
    source: str = ""
    """The vocabulary, in words. Without one, the grades may just as well run from worst to best."""
    built_in: str | None = None

    def ranks(self, labels: pd.Series) -> pd.Series:
        """NaN for all but the performing grades."""
        read = built_in("agency").read if self.built_in else str
        ranks = {fold(grade): rank for rank, grade in enumerate(self.grades, start=1)}
        found = {label: ranks.get(fold(read(label) or "")) for label in labels.dropna().unique()}
        return labels.map(found).astype(float)


def split(counts: pd.Series) -> Ladder:
    """The labels in no order, with those that are words for default or for leaving set apart."""
    labels = list({fold(label): label for label in counts.index[::-1]}.values())[::-1]
    defaults = sorted(label for label in labels if DEFAULT_WORD.fullmatch(fold(label).replace("_", "")))
    exits = sorted(
        label for label in labels if EXIT_WORD.fullmatch(fold(label).replace("_", "")) or label.lower() in MISSING
    )
    return Ladder([label for label in labels if label not in defaults + exits], defaults, exits)


def known_ladder(counts: pd.Series, is_stage: bool = False) -> Ladder | None:
    """`counts` has the rows of each label. `is_stage` says that 1, 2 and 3 are IFRS 9 stages."""
    if len(counts) > 150:
        return None
    rest = split(counts)
    return _agency(counts, rest) or _stages(rest, is_stage) or _buckets(rest) or _words(rest)


def _agency(counts: pd.Series, rest: Ladder) -> Ladder | None:
    """A, B, C and D alone prove nothing: D may be the fourth grade."""
    agency = built_in("agency")
    states = {label: state for label in counts.index if (state := agency.read(label))}
    grades = sorted({state for state in states.values() if state in agency.grades}, key=agency.ranks.__getitem__)
    known = {*states, *rest.defaults, *rest.exits, *filter(is_short_term, counts.index)}
    known |= set(filter(_LETTER_GRADE.fullmatch, counts.index))
    if counts[list(known)].sum() < 0.9 * counts.sum() or not any(own.startswith(("AA", "BB", "CC")) for own in grades):
        return None
    defaults = sorted({*rest.defaults, *(label for label, state in states.items() if state in agency.defaults)})
    exits = sorted({*rest.exits, *(label for label, state in states.items() if state in agency.exits)})
    strays = [label for label in rest.grades if label not in states]
    own = [label for label in strays if _LETTER_GRADE.fullmatch(label)]
    performing = [label for label in rest.grades if label not in defaults + exits]
    if (
        own
        and counts[own].sum() >= max(OWN_GRADES_FROM * counts.sum(), 2)
        and all(map(_LETTER_GRADE.fullmatch, performing))
    ):
        order = sorted(performing, key=lambda label: (label[0], -len(label.rstrip("+-")), _SIGNS.get(label[-1], 0)))
        return Ladder(order, defaults, exits, [], f"letters of your own, since no agency has {quoted(own)}")
    name = "agency_letter" if len(grades) > 3 and all(map(str.isalpha, grades)) else "agency"
    return Ladder(grades, defaults, exits, strays, "an agency's", name)


def _stages(rest: Ladder, is_stage: bool) -> Ladder | None:
    found = {
        label: _STAGE.fullmatch("s" * is_stage * label[0].isdigit() + fold(label).removesuffix(".0"))
        for label in rest.grades
    }
    stages = {label: int(match[1]) for label, match in found.items() if match and (is_stage or len(label) > 2)}
    strays = [label for label in rest.grades if label not in stages]
    if len(stages) < 2 or any(fold(label) != "poci" for label in strays):
        return None
    grades = sorted((label for label in stages if stages[label] < 3), key=stages.__getitem__)
    defaults = [label for label in stages if stages[label] == 3] + strays + rest.defaults
    return Ladder(grades, defaults, rest.exits, [], "IFRS 9 stages, of which the third is default")


def _buckets(rest: Ladder) -> Ladder | None:
    firsts, spans = {}, 0
    for label in rest.grades:
        if re.fullmatch(_CURRENT, fold(label)):
            firsts[label] = 0
        elif bucket := _BUCKET.fullmatch(fold(label)):
            firsts[label], spans = int(bucket[2]) + bool(bucket[1]), spans + any(bucket.group(1, 3, 4, 5))
    # Bands of age or size look alike, but do not start with those who are up to date and end at a month's days.
    limits = {int(number) for label in firsts for number in re.findall(r"\d+", label)}
    if not spans or len(firsts) < max(len(rest.grades), 2) or min(firsts.values()) > 1 or not limits & {29, 30}:
        return None
    order = sorted(firsts, key=firsts.__getitem__)
    defaults = [label for label in order if firsts[label] >= DEFAULT_FROM_DAYS]
    source = f"buckets of arrears, with default from {DEFAULT_FROM_DAYS} days"
    return Ladder([label for label in order if label not in defaults], defaults + rest.defaults, rest.exits, [], source)


def _words(rest: Ladder) -> Ladder | None:
    for patterns in _WORD_LADDERS:
        ranks = {
            label: rank for label in rest.grades for rank, own in enumerate(patterns) if re.fullmatch(own, fold(label))
        }
        if len(set(ranks.values())) == len(rest.grades) >= 2:
            return Ladder(sorted(ranks, key=ranks.__getitem__), rest.defaults, rest.exits, [], "a known scale of words")
    return None


def numbered_ladder(counts: pd.Series) -> Ladder | None:
    """Labels that count up, such as 1 to 12, R1 to R7, 3+ to 3-, A to G or A1 to C3. Which end is best is open."""
    rest = split(counts)
    families: dict[str, dict[str, tuple[float, ...]]] = {}
    for label in rest.grades:
        text, sign = fold(label).rstrip("+-"), -1 if label.endswith("+") else int(label.endswith("-"))
        if parts := re.fullmatch(r"(\D*?)(\d+(?:\.\d+)?)([a-e]?)", text):
            families.setdefault(parts[1], {})[label] = float(parts[2]), ord(parts[3] or "`"), sign
        if parts := re.fullmatch(r"([a-z])(\d?)", text):
            families.setdefault("letters", {})[label] = ord(parts[1]) - ord("a"), int(parts[2] or 0), sign
        if parts := re.fullmatch(r"(\d+)[-.):_]?[^\W\d_]{2}.*", text):
            families.setdefault("named", {})[label] = (float(parts[1]),)
        if text in _ROMAN:
            families.setdefault("roman", {})[label] = _ROMAN.index(text), sign
    letters = families.get("letters", {})
    if (
        len({place[0] for place in letters.values() if place[1]}) == 1
        and sum(bool(own[1]) for own in letters.values()) > 2
    ):
        # Among E1 to E4, a bare D is no further grade.
        del families["letters"]
    places = max(families.values(), key=len, default={})
    order = sorted(places, key=places.__getitem__)
    # A code far beyond the rest, such as 99 or X, is no grade.
    gaps = [places[later][0] - places[earlier][0] for earlier, later in pairwise(order)]
    usual = max(sorted(gaps)[(len(gaps) - 1) // 2], 1) if gaps else 1
    order = order[: next((at + 1 for at, gap in enumerate(gaps) if gap > 3 * usual), None)]
    strays = [label for label in rest.grades if label not in order]
    if len(order) < 2 or len(strays) > max(len(order) // 2, 2):
        return None
    plain_d = [label for label in strays if label in ("D", "d")]
    return Ladder(order, rest.defaults + plain_d, rest.exits, [own for own in strays if own not in plain_d])
