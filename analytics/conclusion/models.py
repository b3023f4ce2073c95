"""For each model: whether it is fit for use, what is wrong, and what to do next."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from analytics.assessments.checks import ORDER, QUESTIONS
from analytics.assessments.versions import IN_USE_FROM
from analytics.conclusion.advice import ACTIONS, BREACHES, CORRECT_DATA, EXPLAIN_BREACH, WATCH
from analytics.diagnosis.telling import name_of
from analytics.frames import rater_name
from analytics.wording import listed, plural, sentences

Read = Callable[..., pd.DataFrame]
"""Gives a published table, or with keywords its matching rows."""
FAULTS = ("red", "amber")
SUBJECTS = {"data": "data", "calibration": "PDs", "discrimination": "ranking of risk", "stability": "stability"}
PASSED = {
    "data": "Its data passes.",
    "calibration": "Its PDs pass.",
    "discrimination": "Its ranking of risk passes.",
    "stability": "Its stability passes.",
}
MOST_SPOTS = 5
BY_CHANCE = {
    True: "This is too large to be chance.",
    False: "This breaches your threshold, but chance or an ordinary bad year could explain it.",
}
_FIRST_CLAIM = re.compile(r"(.*?) \(p [=<] [\d.]+\)\. ?(.*)", re.DOTALL)
_P_VALUE = re.compile(r" \([^()]*\bp [=<] [^()]*\)")
_ONE_VERSION = re.compile(r" This is about the model .*? alone\.")
_WORST_VERSION = re.compile(r"This is about the model .*?, the worst of the \d+ in use\.")


@dataclass(frozen=True)
class Point:
    status: str | None
    title: str
    """A whole sentence. It names no obligor, so that a notice can carry it."""
    evidence: str
    topic: str
    """Where the evidence is: a question, `weak_spots` or `thresholds`."""
    action: str = ""
    comment: str = ""
    is_proven: bool = True
    """False for a breach of a threshold that may be chance."""


@dataclass(frozen=True)
class Model:
    portfolio: str
    rater: str | None
    """None for a study that belongs to no one rater, such as a benchmark."""
    name: str
    points: list[Point]
    """The worst first."""
    verdicts: dict[str, str | None] = field(default_factory=dict)
    version: str = ""

    @property
    def faults(self) -> list[Point]:
        return [point for point in self.points if point.status in FAULTS]

    @property
    def actions(self) -> list[str]:
        actions = dict.fromkeys(point.action for point in self.faults if point.action)
        if not actions and self._unconfirmed:
            return [WATCH]
        return sorted(actions, key=lambda action: action == EXPLAIN_BREACH)

    @property
    def status(self) -> str | None:
        if "red" in self.verdicts.values():
            return "red"
        if "amber" in self.verdicts.values() or any(point.is_proven for point in self.faults) or not self.verdicts:
            return "amber"
        return None if self._unconfirmed else "green"

    @property
    def headline(self) -> str:
        if not self.verdicts:
            return "It breaches your thresholds."
        if self.verdicts["data"] == "red":
            return "It cannot be judged until its data is corrected."
        if self.status == "red":
            return "It is not fit for use as it stands."
        if self._unconfirmed:
            if self.status == "amber":
                return f"It needs corrections, and its {self._unconfirmed} could not be confirmed."
            return f"Its {self._unconfirmed} could not be confirmed, though no fault is proven."
        if "amber" in self.verdicts.values():
            return "It is fit for use only with corrections."
        if self.status == "amber":
            return "It is fit for use, but it breaches your thresholds."
        if self.faults:
            return "It is fit for use, though it breaches a threshold in a way that may be chance."
        return "It is fit for use: no fault was found."

    @property
    def _unconfirmed(self) -> str:
        return listed([SUBJECTS[own] for own in ("calibration", "discrimination") if not self.verdicts[own]])


def conclusions(read: Read) -> list[Model]:
    """The worst first."""
    raters = read("assessments")[["portfolio", "rater"]].drop_duplicates().itertuples(index=False)
    models = [_of_rater(read, *names) for names in raters]
    told = {point.evidence for model in models for point in model.points}
    rows, raters_told = _breaches(read("findings")), {(model.portfolio, model.rater) for model in models}
    is_other = [(row.portfolio, row.rater) not in raters_told and row.sentence not in told for row in rows.itertuples()]
    for (portfolio, subject), own in rows.loc[is_other].groupby(["portfolio", "subject"]):
        models.append(Model(portfolio, None, subject, _in_order(_of_findings(own))))

    return sorted(models, key=_urgency)


def _urgency(model: Model) -> tuple[int, ...]:
    """Of those without a fault, the confirmed ones come first."""
    if not model.faults:
        return 1, -ORDER[model.status]
    return 0, ORDER[model.status], "amber" not in model.verdicts.values(), ORDER[model.faults[0].status]


def overall(models: list[Model]) -> str:
    """One sentence on all of them. With one model, its own headline says all."""
    judged = [model for model in models if model.verdicts]
    if len(judged) < 2:
        return ""
    states = {
        "red": ("cannot be relied on", "cannot be relied on"),
        "amber": ("needs attention", "need attention"),
        "green": ("is fit for use", "are fit for use"),
        None: ("could not be confirmed", "could not be confirmed"),
    }
    counts = Counter(model.status for model in judged)
    parts = [f"{counts[status]} {words[counts[status] > 1]}" for status, words in states.items() if counts[status]]
    return f"Of {plural(len(judged), 'rating model')}, {listed(parts)}."


def cautions(read: Read) -> dict[str, str]:
    """A sentence for each projection that did worse in its backtest than no projection."""
    words = "Do not rely on the lifetime PDs of {}. In past years, the long-run average did better."
    return {
        row.projection: words.format(row.projection) for row in read("projections").itertuples() if row.error_ratio > 1
    }


def _of_rater(read: Read, portfolio: str, rater: str) -> Model:
    own = partial(read, portfolio=portfolio, rater=rater)
    verdicts = {row.question: row for row in own("assessments").itertuples()}
    points = [point for question in QUESTIONS for point in _of_verdict(verdicts[question], own, read)]
    told = {point.evidence for point in points}
    findings = _breaches(own("findings"))
    points += _of_findings(findings[~findings.sentence.isin(told)])
    statuses = {str(question): _text(verdicts[question].status) or None for question in QUESTIONS}
    name = rater_name(portfolio, rater)
    return Model(portfolio, rater, name, _in_order(iter(points)), statuses, _version(own("model_version_moves")))


def _of_verdict(verdict: Any, own: Read, read: Read) -> Iterator[Point]:
    """A point for each fault that gives it its colour, or else one for the verdict itself."""
    question, comment = verdict.question, _text(verdict.comment)
    if verdict.status not in FAULTS:
        title = PASSED[question] if verdict.status == "green" else f"Its {SUBJECTS[question]} could not be confirmed."
        yield Point(
            _text(verdict.status) or None, title, _ONE_VERSION.sub("", verdict.sentence), question, comment=comment
        )
        return
    points, rest = [], verdict.sentence
    which = "".join(_WORST_VERSION.findall(verdict.sentence))
    for test in own("assessment_tests", question=question).itertuples():
        if test.status in FAULTS and (claim := _FIRST_CLAIM.fullmatch(test.sentence)):
            rest = rest.replace(test.sentence, "")
            whole = Point(test.status, f"{claim[1]}.", sentences(claim[2], which), question, ACTIONS.get(test.test, ""))
            points += list(_weak_spots(own("weak_spots"))) or [whole] if test.test == "weak_spots" else [whole]
    if question == "data":
        for row in read("findings", portfolio=verdict.portfolio, study="data").itertuples():
            if row.status in FAULTS and row.sentence in rest and _text(row.rater) in ("", verdict.rater):
                rest = rest.replace(row.sentence, "")
                points.append(Point(row.status, f"{BREACHES[row.test]}.", row.sentence, "data", CORRECT_DATA))
    if not points or (question == "data" and rest.strip()):
        title, action = f"Its {SUBJECTS[question]} did not pass.", CORRECT_DATA * (question == "data")
        status = "amber" if any(point.status == verdict.status for point in points) else verdict.status
        points.append(Point(status, title, rest.strip(), question, action))
    yield from points[:-1]
    last = points[-1]
    yield replace(last, comment="\n".join(filter(None, [last.comment, comment])))


def _weak_spots(spots: pd.DataFrame) -> Iterator[Point]:
    leading = spots[spots.is_leading.eq(True) & (spots.status == "amber")].sort_values("p_value", kind="stable")
    names = list(map(name_of, leading.segment_type, leading.segment))
    fault = "The PDs are too low" if leading.pd_expected_defaults.notna().any() else "The grades understate the risk"
    point = partial(Point, "amber", topic="weak_spots", action=ACTIONS["weak_spots"])
    for name, row in zip(names, leading.head(MOST_SPOTS).itertuples(), strict=False):
        yield point(f"{fault} for {name}.", row.sentence, comment=_text(row.comment))
    if others := names[MOST_SPOTS:]:
        yield point(f"{fault} in {len(others)} more.", f"They are {listed(others)}.")


def _breaches(findings: pd.DataFrame) -> pd.DataFrame:
    """The red findings, and the amber ones that are too large to be chance. The verdict on the data weighs its own."""
    is_proven = (findings.status == "amber") & findings.beyond_chance.eq(True) & (findings.study != "data")
    return findings[(findings.status == "red") | is_proven]


def _of_findings(findings: pd.DataFrame) -> Iterator[Point]:
    """Those of one test and one colour are one point, as when several grades fail."""
    is_proven = findings.beyond_chance.ne(False)
    for (test, status, proven), rows in findings.groupby(["test", "status", is_proven], sort=False):
        title, evidence = BREACHES.get(test, test), _P_VALUE.sub("", " ".join(rows.sentence))
        if test == "jeffreys_grade":
            grades = [row.subject.removeprefix(f"{row.rater}, grade ") for row in rows.itertuples()]
            title += f" in grade{'s' * (len(rows) > 1)} {listed(grades)}"
            evidence = evidence * (len(rows) == 1)
        chance = BY_CHANCE[proven] * bool(rows.beyond_chance.notna().all() and rows.study.iloc[0] != "data")
        comment = "\n".join(rows.comment.dropna())
        action = EXPLAIN_BREACH
        yield Point(status, f"{title}.", sentences(evidence, chance), "thresholds", action, comment, bool(proven))


def _in_order(points: Iterator[Point]) -> list[Point]:
    """Reds first. Within a colour, the verdicts' own faults come before the thresholds'."""
    later = {"data": 1, "thresholds": 2}
    return sorted(points, key=lambda point: (ORDER[point.status], later.get(point.topic, 0), not point.is_proven))


def _version(moves: pd.DataFrame) -> str:
    latest = moves[moves.period_end == moves.period_end.max()].groupby("model_version").obligors.sum()
    in_use = list(latest.index[latest >= IN_USE_FROM * latest.sum()])
    if not (retired := sorted(set(moves.model_version) - set(in_use))) or not in_use:
        return f"The models {listed(in_use)} are in use, and each verdict is that of the worst." * (len(in_use) > 1)
    year = moves.period_end[moves.model_version.isin(in_use)].min().year
    new = listed(in_use)
    return f"The model changed in {year}, from {listed(retired)} to {new}. The verdicts are about {new} alone."


def _text(value: Any) -> str:
    return "" if pd.isna(value) else str(value)
