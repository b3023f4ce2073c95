"""Which scale a column of labels is on."""

import re

import pandas as pd

from warehouse.drafting.draft import Draft
from warehouse.errors import quoted
from warehouse.settings.scales import built_in
from warehouse.spelling import fold

DEFAULT_WORD = re.compile(r"def(ault\w*)?|ausfall|npl|npe|non-?performing|loss")
_EXIT = re.compile(r"nr|wr|notrated|unrated|withdrawn|exit\w*|closed|repaid|paid(off)?|sold|transferred")


def agency_scale(labels: pd.Series) -> str | None:
    """A built-in scale's name. A, B, C and D alone prove nothing: D may be the fourth grade."""
    agency, counts = built_in("agency"), labels.value_counts()
    known = {label: state for label in counts.index if (state := agency.read(label))}
    grades = {state for state in known.values() if state in agency.grades}
    if counts[list(known)].sum() < 0.6 * counts.sum() or not any(
        grade.startswith(("AA", "BB", "CC")) for grade in grades
    ):
        return None
    return "agency_letter" if len(grades) > 3 and all(grade.isalpha() for grade in grades) else "agency"


def aliases(built_in_name: str, labels: pd.Series) -> Draft | None:
    """For defaults and exits that are spelled out among an agency's labels."""
    unknown = sorted(label for label in labels.dropna().unique() if not built_in("agency").read(label))
    meanings = [(DEFAULT_WORD, "D"), (_EXIT, "NR")]
    found = {label: state for label in unknown for word, state in meanings if word.fullmatch(fold(label))}
    draft = Draft(f"scales.{built_in_name}")
    draft.guess("aliases", found, "These look like a default or the end of a rating.")
    return draft if found else None


def own_scale(name: str, labels: pd.Series, pds: pd.Series | None) -> Draft | None:
    """None where a built-in scale fits."""
    found = list({fold(label): label for label in labels.value_counts().index[::-1]}.values())
    draft, agency = Draft(f"scales.{name}"), built_in("agency")
    if built_in_name := agency_scale(labels):
        grades = sorted(
            (label for label in found if agency.read(label) in agency.grades),
            key=lambda label: agency.ranks[str(agency.read(label))],
        )
        letters = {built_in("agency_letter").read(grade) for grade in grades}
        if built_in_name == "agency_letter" or len(letters) < max(len(grades), 5):
            return None
        defaults = [
            label for label in found if agency.read(label) in agency.defaults or DEFAULT_WORD.fullmatch(fold(label))
        ]
        exits = [label for label in found if agency.read(label) in agency.exits or _EXIT.fullmatch(fold(label))]
        reason = 'Each letter has one label, so a step here is a letter. For notches, use scale = "agency" instead.'
    else:
        exits = sorted(label for label in found if _EXIT.fullmatch(fold(label)))
        defaults = sorted(label for label in found if DEFAULT_WORD.fullmatch(fold(label)))
        grades = sorted(set(found) - {*exits, *defaults} - {"N/A"}, key=_natural)
        reason = "The order is that of the labels' letters and numbers. It must run from best to worst."
        if pds is not None and (means := pds.groupby(labels).mean().reindex(grades)).notna().all():
            grades, reason = list(means.sort_values(kind="stable").index), "The order is that of the mean PDs."
            defaults += [grade for grade in grades if means[grade] == means.max() and means[grade] in (1, 100)]
        if "D" in grades and "E" not in grades and not defaults:
            defaults = ["D"]
        grades = [grade for grade in grades if grade not in defaults]
    draft.guess("grades", grades, reason)
    said = f"{quoted(defaults)} looks like default." if defaults else "No label looks like default."
    draft.guess("defaults", defaults, f"{said} Move here any grade that is one, or no default will be counted.")
    if exits:
        draft.guess("exits", exits, "These look like the end of a rating.")
    return draft


def _natural(label: str) -> list[tuple[int, float, str]]:
    """2 before 10, and 3+ before 3 before 3-."""
    parts = re.findall(r"\d+(?:\.\d+)?|[^\W\d]+", label.casefold())
    sign = -1 if label.endswith("+") else 1 if label.endswith("-") else 0
    return [*((1, float(part), "") if part[0].isdigit() else (2, 0.0, part) for part in parts), (0, sign, "")]
