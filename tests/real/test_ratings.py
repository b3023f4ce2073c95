"""Figures on public histories, against values from a separate implementation."""

import numpy as np
import pytest

TEXTBOOK_STATES = ["AAA", "AA+", "A+", "BBB+", "BB+", "B+", "CCC+", "DEFAULT", "EXIT"]
TEXTBOOK_COUNTS = [
    [87, 1, 0, 0, 1, 0, 0, 0, 7],
    [11, 613, 62, 1, 0, 1, 0, 0, 30],
    [2, 43, 1247, 82, 5, 2, 0, 1, 58],
    [0, 0, 48, 1089, 78, 13, 1, 4, 47],
    [0, 0, 4, 46, 434, 65, 10, 6, 43],
    [0, 1, 2, 4, 38, 392, 42, 9, 32],
    [0, 0, 0, 0, 3, 13, 112, 19, 36],
]


def test_textbook_regulatory_matrix(real_textbook):
    cells = real_textbook.frame(
        """from transition_matrices where portfolio = 'textbook' and convention = 'regulatory'
        and horizon_months = 12 and cycle_phase = 'all'"""
    ).pivot(index="from_grade", columns="to_state", values="obligors")
    assert cells.loc[TEXTBOOK_STATES[:7], TEXTBOOK_STATES].to_numpy().tolist() == TEXTBOOK_COUNTS


def test_year_end_states_alone_find_21_of_the_39_defaults(real_textbook):
    query = """select sum(obligors) from transition_counts where portfolio = 'textbook' and convention = 'snapshot'
        and horizon_months = 12 and from_grade <> 'D' and to_state = 'D'"""
    assert real_textbook.value(query) == 21


@pytest.mark.parametrize(
    ("portfolio", "year", "expected"),
    [
        ("textbook", 1999, (505, 3, 0.701195, 477, 0.518019, 0.385807, 0.345683, 0.002469, None)),
        ("textbook", 2001, (1060, 14, 0.774993, 1005, 0.515433, 0.220808, 0.465742, 0.003298, 0.001649)),
        ("textbook", 2003, (1257, 2, 0.893227, 1214, 0.358470, 0.275286, 0.229605, 0.000765, 0.006116)),
        ("moodys", 2015, (2908, 46, 0.768473, 2976, 0.946840, 0.336510, 0.885023, 0.022937, 0.006371)),
        ("moodys", 2019, (4156, 75, 0.672557, 4348, 0.965242, 0.260033, 0.929557, 0.018157, 0.012181)),
    ],
)
def test_accuracy_and_stability(real_textbook, real_moodys, portfolio, year, expected):
    found = (real_textbook if portfolio == "textbook" else real_moodys).row(
        """select obligors, defaults, accuracy_ratio, pairs, ratvol, ratvol_up, ratvol_down, large_change_rate,
            reversal_rate
        from rating_accuracy join rating_stability using (portfolio, rater)
        where portfolio = ? and year(cohort_date) = ? and horizon_months = 12
            and year(period_end) = year(cohort_date) + 1""",
        portfolio,
        year,
    )
    assert found == pytest.approx(expected, abs=5e-7)


def test_the_sovereigns_ten_bad_labels_are_set_aside(real_moodys):
    assert real_moodys.value("select count(*) from rejected_rows where portfolio = 'sovereigns'") == 10


def test_every_moodys_row_is_accounted_for(real_moodys):
    assert real_moodys.value("select sum(rows) from intake_summary where portfolio = 'moodys'") == 164_043


def test_textbook_supervisory_tables_follow_from_its_matrix(real_textbook):
    counts = np.array(TEXTBOOK_COUNTS)
    query = """select sum(obligors) from supervisory_matrices where portfolio = 'textbook' and form = 'ecb'
        and to_state = 'TERMINATED' and unstated_exits = obligors"""
    assert real_textbook.value(query) == counts[:, -1].sum()
    query = "select sum(downgrades), sum(upgrades) from migration_bandwidth where portfolio = 'textbook'"
    assert real_textbook.row(query) == (np.triu(counts[:, :7], 1).sum(), np.tril(counts, -1).sum())
    query = """select observed_default_rate, markov_default_rate from default_curves
        where portfolio = 'textbook' and grade = 'CCC+' and years = 1"""
    assert real_textbook.row(query) == pytest.approx((19 / 147, 19 / 147))


def test_without_pds_the_calibration_tests_carry_a_note(real_moodys):
    query = """select count(jeffreys_p_value), bool_and(contains(note, 'master_scale')) from calibration_tests
        where portfolio = 'moodys' and obligors > 0"""
    assert real_moodys.row(query) == (0, True)
