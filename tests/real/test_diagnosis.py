import pytest

OF_LENDING_CLUB = "portfolio = 'lending_club_2018'"


def test_lending_clubs_small_business_loans_are_named(real_more_loans):
    query = f"select segment, [obligors, defaults, expected_defaults], is_named from weak_spots where {OF_LENDING_CLUB}"
    rows = real_more_loans.rows(f"{query} and (is_named or segment in ('n/a', 'NY')) order by segment")
    assert rows == [
        ("NY", pytest.approx([2441, 803, 641.589], abs=1e-3), False),
        ("n/a", pytest.approx([2830, 975, 727.581], abs=1e-3), False),
        ("small_business", pytest.approx([360, 160, 98.514], abs=1e-3), True),
    ]
    query = f"select status, sentence from assessments where {OF_LENDING_CLUB} and question = 'discrimination'"
    status, sentence = real_more_loans.row(query)
    assert status == "amber" and "Purpose small_business had 160 defaults" in sentence


def test_its_information_values(real_more_loans):
    found = dict(
        real_more_loans.rows(
            f"select risk_driver, information_value from risk_driver_monitoring where {OF_LENDING_CLUB}"
        )
    )
    expected = {"purpose": 0.029263, "term": 0.093417, "emp_length": 0.033827}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-6)
