"""Vintages, cures, roll rates and stages against plain computations on the same rows."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.loans import books, plainly
from tests.running import command, explain

CURVE = "select vintage, months_on_book, [loans, defaults, cumulative_amount_rate]"


@pytest.fixture(scope="module")
def rows():
    found = books.snapshots()
    return found.assign(loan=found.id + "|" + found.facility, is_bad=found.stage == "3")


def assert_curves(published, query, expected):
    found = {(vintage, age): figures for vintage, age, figures in published.rows(f"{query} and defaults is not null")}
    assert found.keys() == expected.keys() and sum(own[1] for own in expected.values()) > 100
    assert [found[key] for key in expected] == [pytest.approx(own) for own in expected.values()]


def test_a_tapes_curves(loan_build):
    tape = books.tape()
    assert_curves(
        loan_build, f"{CURVE} from vintage_curves where portfolio = 'tape'", plainly.curves(tape, books.AS_OF, "Y")
    )
    north = plainly.curves(tape[tape.region == "N"], books.AS_OF, "Y")
    assert_curves(loan_build, f"{CURVE} from segment_vintage_curves where portfolio = 'tape' and segment = 'N'", north)


def test_a_tapes_loans_at_risk(loan_build):
    tape = books.tape().query("made.dt.year == 2020")
    ended = plainly.months(tape.defaulted.fillna(tape.repaid)) - plainly.months(tape.made)
    query = "select at_risk, new_defaults from vintage_curves where portfolio = 'tape' and year(vintage) = 2020"
    expected = (~(ended < 20)).sum(), ((ended == 20) & tape.defaulted.notna()).sum()
    assert loan_build.row(f"{query} and months_on_book = 20") == expected


def test_a_tape_is_judged_on_each_loans_first_year_and_gets_no_verdict_on_moves(loan_build):
    tape = books.tape().query("made.dt.year < 2023")
    is_bad = plainly.months(tape.defaulted) - plainly.months(tape.made) <= 12
    query = "select year(cohort_date), sum(defaults) from default_rates where portfolio = 'tape' group by 1"
    assert dict(loan_build.rows(query)) == is_bad.groupby(tape.made.dt.year).sum().to_dict()
    verdicts = dict(loan_build.rows("select question, status from assessments where portfolio = 'tape'"))
    assert verdicts["stability"] is None and verdicts["calibration"] in ("amber", "red")
    assert loan_build.rows("select distinct segment from weak_spots where portfolio = 'tape' and is_named") == [("84",)]
    assert not loan_build.rows("from findings where portfolio = 'tape' and (study = 'migration' or test ~ 'stale.*')")


def test_every_row_of_a_tape_is_accounted_for(loan_build):
    late = int((books.tape().made > books.AS_OF).sum())
    assert dict(loan_build.rows("select rule, rows from intake_summary where portfolio = 'tape'")) == {
        "used": 9000 - late,
        "after_as_of": late,
        **dict.fromkeys(["default_before_origination", "closed_before_origination", "bad_number", "missing_date"], 1),
    }


def test_the_curves_of_snapshots(loan_build, rows):
    expected = plainly.curves(plainly.loans_of(rows), books.AS_OF, "Q", books.MONTHS[0])
    assert_curves(loan_build, f"{CURVE} from vintage_curves where portfolio = 'staged'", expected)
    older = "from vintage_curves where portfolio = 'staged' and vintage < '2019-07-01'"
    assert loan_build.row(f"select count(loans), count(completed_rate), sum(at_risk) > 0 {older}") == (0, 0, True)


def test_loans_with_faults_are_counted_and_a_late_one_is_never_new(loan_build):
    query = "select loan_id, fault, year(vintage), seen_late is not null from loans where portfolio = 'faulty'"
    assert {loan: own for loan, *own in loan_build.rows(query)} == {
        "sound": [None, 2021, False],
        "defaults": [None, 2021, False],
        "redated": ["origination_date_changes", 2021, False],
        "undated": ["no_origination_date", None, True],
        "before": ["default_before_origination", None, False],
        "bought": [None, 2021, True],
        "old": [None, 2018, True],
        "returns": [None, 2019, True],
    }
    query = "select loans, defaults, at_risk from vintage_curves where portfolio = ? and year(vintage) = 2021"
    assert loan_build.rows(f"{query} and months_on_book in (7, 8, 12, 21, 22)", "faulty") == [
        (3, 0, 3),
        (3, 1, 3),
        (3, 2, 3),
        (3, 2, 2),
        (3, None, 2),
    ]
    assert [own[1] for own in loan_build.rows(f"{query} and months_on_book in (12, 13)", "gap")] == [2, None]
    assert loan_build.value("select value from findings where portfolio = 'faulty' and test = 'faulty_loans'") == 3 / 8
    assert 'origination changes (1, such as "redated")' in loan_build.printed


def test_stage_transfers(loan_build, rows):
    found = loan_build.frame("from stage_transfers where portfolio = 'staged'").groupby("period_end")
    assert list(found.groups) == books.MONTHS[12:]
    for end, cells in found:
        expected = {key: pytest.approx(own, abs=0.005) for key, own in plainly.transfers(rows, end).items()}
        assert {
            (own.from_stage, own.to_stage): [own.loans, own.closing_exposure] for own in cells.itertuples()
        } == expected


def test_each_line_of_the_reconciliation(loan_build, rows):
    start, end = (rows[rows.day == day].set_index("loan") for day in ("2021-12-31", "2022-12-31"))
    firsts = rows.drop_duplicates("loan").set_index("loan")
    new = end[~end.index.isin(start.index) & end.index.isin(plainly.loans_of(rows).index)]
    expected = [
        start.balance[start.stage == "1"].sum(),
        new.balance[firsts.stage[new.index] == "1"].sum(),
        start.balance[(start.stage == "1") & ~start.index.isin(end.index)].sum(),
        end.balance[end.stage == "1"].sum(),
    ]
    query = """select opening, new_lending, derecognised, closing from stage_reconciliations
        where portfolio = 'staged' and period_end = '2022-12-31' and stage = '1'"""
    assert min(expected) > 0 and loan_build.row(query) == pytest.approx(expected, abs=0.005)


def test_a_loan_that_is_bought_or_returns_is_no_new_lending(loan_build):
    query = "select loan_id, movement from stage_moves where portfolio = 'faulty' and year(period_end) = 2021"
    found = dict(loan_build.rows(query))
    assert (found["bought"], found["sound"], found["old"], found.get("defaults")) == ("not_new", "new", "held", None)


@pytest.mark.parametrize("day", ["2020-12-31", "2022-02-28"])
def test_the_backtest_of_staging(loan_build, rows, day):
    members = plainly.cohort(rows, day := pd.Timestamp(day))
    is_bad, is_two = members.defaulted.notna(), members.stage == "2"
    found = loan_build.frame("from staging_backtests where portfolio = 'staged' and cohort_date = ?", day)
    found, rise = found.set_index("rule"), (members.pd / members.first_pd).round(6)
    for rule, held in {"own": is_two, "3": rise >= 3, "4": rise >= 4}.items():
        figures = list(found.loc[rule, ["capture_rate", "hit_rate", "stage_2_share"]])
        assert figures == pytest.approx([held[is_bad].mean(), is_bad[held].mean(), held.mean()])
    paths = rows.pivot(index="day", columns="loan", values="stage").fillna("-")
    before = ["".join(paths[own.loan][paths.index < own.defaulted]) for own in members[is_bad].itertuples()]
    ahead = paths[paths.index > day].head(6)
    expected = {
        "direct_moves": sum(path.endswith("1") for path in before),
        "mean_months_in_stage_2": np.mean([len(own) - len(own.rstrip("2")) for own in before if own.endswith("2")]),
        "return_rate": (ahead[members.loan[is_two]] == "1").any().mean(),
        "not_in_arrears_share": (members.late[is_two] == 0).mean(),
        "overdue_in_stage_1": (members.late[~is_two] > 30).sum(),
    }
    assert found.loc["own", list(expected)].to_dict() == pytest.approx(expected)


def states_of(rows):
    """Each borrower's months as text: D for a default, p for performing, and a dash for an absence."""
    bad = rows.groupby(["id", "day"]).is_bad.any().map({True: "D", False: "p"}).unstack(fill_value="-")
    return ["".join(own) for own in bad.to_numpy()]


@pytest.mark.parametrize("months", [6, 12, 24])
def test_cures_in_snapshots(loan_build, rows, months):
    cured, again = [], []
    for path in states_of(rows):
        for at in range(1, len(path) - months):
            ahead = path[at : at + months + 1]
            if path[at] == "D" != path[at - 1]:
                cured.append(ahead.lstrip("D").startswith("p"))
            if path[at - 1 : at + 1] == "Dp" and set(path[:at]) != {"D"}:
                again.append("D" in ahead)
    query = (
        "select defaults, cures, followed_cures, redefaults from cure_rates where portfolio = ? and horizon_months = ?"
    )
    assert loan_build.row(query, "staged", months) == (len(cured), sum(cured), len(again), sum(again))
    assert 0 < sum(again) < sum(cured) < len(cured)


def test_cures_among_events(loan_build):
    query = (
        "select horizon_months, defaults, cures, followed_cures, redefaults from cure_rates where portfolio = 'events'"
    )
    assert loan_build.rows(query) == [(6, 5, 2, 3, 0), (12, 4, 2, 3, 1), (24, 4, 2, 3, 1)]


def test_the_roll_rate_forecast_and_its_backtest(loan_build, rows):
    borrowers = rows.groupby(["day", "id"]).agg({"grade": "max", "is_bad": "any", "balance": "sum"})
    grades = borrowers.grade.mask(borrowers.is_bad, "DEFAULT").unstack(fill_value="EXIT")
    balances, states = borrowers.balance.unstack(), [*books.GRADES, "DEFAULT", "EXIT"]
    for at, is_backtest in [(len(books.MONTHS) - 1, False), (len(books.MONTHS) - 13, True)]:
        moved = pd.DataFrame(0.0, states, states)
        for month in range(at - 12, at):
            for start, end, balance in zip(
                grades.iloc[month], grades.iloc[month + 1], balances.iloc[month], strict=True
            ):
                if start in books.GRADES:
                    moved.loc[start, end] += balance
        moved.loc["DEFAULT", "DEFAULT"] = moved.loc["EXIT", "EXIT"] = 1
        held = balances.iloc[at].where(grades.iloc[at].isin(books.GRADES))
        book = held.groupby(grades.iloc[at]).sum().reindex(states, fill_value=0)
        expected = (book.to_numpy() @ np.linalg.matrix_power(moved.div(moved.sum(axis=1), axis=0), 12))[3]
        actual = held[(grades.iloc[at + 1 :] == "DEFAULT").any()].sum() if is_backtest else None
        query = """select balance, loss, actual_balance, is_backtest from roll_rate_forecasts
            where start_date = ? and months_ahead = 12 and state = 'DEFAULT'"""
        assert loan_build.row(query, books.MONTHS[at]) == pytest.approx(
            (expected, 0.45 * expected, actual, is_backtest)
        )


def test_explain_leads_from_a_point_of_a_curve_to_its_rows(loan_build):
    found = explain(loan_build, portfolio="tape", vintage=2020, segment="S", **{"months-on-book": 18})
    tape = books.tape().query("made.dt.year == 2020 and region == 'S'")
    expected = tape[plainly.months(tape.defaulted) - plainly.months(tape.made) <= 18]
    assert {own["source_row"]: own["loan_id"] for own in found} == dict(
        zip(expected.index + 2, expected.id, strict=True)
    )
    assert len(explain(loan_build, portfolio="faulty", vintage="2021-01")) == 3


def test_explain_leads_from_a_transfer_to_its_rows(loan_build, rows):
    found = explain(loan_build, portfolio="staged", **{"from-stage": "S1", "to-stage": 2, "period-end": 2022})
    assert len(found) == plainly.transfers(rows, pd.Timestamp(2022, 12, 31))["1", "2"][0]
    for own in found:
        start, end = rows.loc[own["start_row"] - 2], rows.loc[own["end_row"] - 2]
        assert (start.loan, start.stage, end.loan, end.stage) == (own["loan_id"], "1", own["loan_id"], "2")
        assert end.day.date() == date(2022, 12, 31)
    assert explain(loan_build, portfolio="staged", **{"from-stage": 3, "to-stage": "derecognised"})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--portfolio tape --vintage 2023 --months-on-book 12", "Not every loan of the vintage has reached this age"),
        ("--portfolio staged --vintage 2021", "names just one"),
        ("--portfolio faulty --vintage 2018", "only the loans that survived"),
        ("--portfolio staged --from-stage 4 --to-stage 1", '--from-stage "4" is not one of'),
        ("--portfolio staged --from-stage 1", "Give --to-stage"),
        ("--vintage 2020 --from-stage 1", "--vintage traces a vintage"),
    ],
)
def test_explain_refuses_what_has_no_figure(loan_build, options, words):
    result = command(loan_build, "explain", *options.split())
    assert result.exit_code == 2 and words in result.stderr
