import pytest
from hypothesis import given
from hypothesis import strategies as st

from warehouse.settings.scales import Scale, built_in

MOODYS = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C".split()  # noqa: SIM905
AGENCY = built_in("agency")


@pytest.mark.parametrize(
    ("label", "state"),
    [
        ("(P)Baa1", "BBB+"),
        ("Caa1-PD", "CCC+"),
        ("Caa1-PD/LD", "D"),
        ("AAu", "AA"),
        ("AAA (sf)", "AAA"),
        ("BB+ *-", "BB+"),
        ("BBB\u2212", "BBB-"),
        ("A (low)", "A-"),
        ("AA- (Negative)", "AA-"),
        ("Baa", "BBB"),
        ("SD", "D"),
        ("WR", "WR"),
        *((label, None) for label in ["Aa2.br", "P-1", "A-1+", "N/A", "", "CC+", "BBB*", "F1"]),
    ],
)
def test_agency_labels(label, state):
    assert AGENCY.read(label) == state


@given(
    rank=st.integers(1, 21),
    prefix=st.sampled_from(["", "(P)", " ", "\u00a0"]),
    suffix=st.sampled_from(["", "-PD", "\u2013PD", " (sf)", "u", " *+", " /*-"]),
    case=st.sampled_from([str, str.lower, str.upper]),
)
def test_decorations_case_and_spaces_never_move_a_grade(rank, prefix, suffix, case):
    assert AGENCY.ranks[AGENCY.read(case(prefix + MOODYS[rank - 1] + suffix))] == rank


def test_letters_fold_the_notches():
    letters = built_in("agency_letter")
    assert [letters.read(label) for label in ["Aa3", "BBB+", "Ca", "C", "RD"]] == ["AA", "BBB", "CCC", "CCC", "D"]


def test_a_custom_scale_assumes_nothing():
    scale = Scale("own", ["A", "a", "NA", "D", "7"])
    assert [scale.read(label) for label in ["A", "a", "NA", "d", "7.0"]] == ["A", "a", "NA", "D", "7"]
    assert [scale.read(label) for label in ["NR", "SD", "(P)D", "Du"]] == [None] * 4
