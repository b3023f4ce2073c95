import pytest


@pytest.mark.parametrize(
    ("level", "expected"), [("notch", (1.675676, 0.586873, 4.664093)), ("letter", (0.544402, 0.173745, 0.675676))]
)
def test_egan_jones_against_the_average(real_benchmark, level, expected):
    found = real_benchmark.row(
        """select companies, mad, bias, mse from benchmark_metrics
        where benchmark = 'egan_jones' and against = 'average' and level = ? and segment_type = 'all'""",
        level,
    )
    assert found == pytest.approx((259, *expected), abs=5e-7)


def test_the_challenger_beats_the_median_grade(real_benchmark):
    mad, naive = real_benchmark.row("select mad, median_grade_mad from challenger_performance where level = 'letter'")
    assert mad <= 0.75 and mad <= 0.8 * naive


def test_every_funnel_accounts_for_all_686_companies(real_benchmark):
    assert (
        real_benchmark.rows("select sum(companies) from benchmark_funnel group by benchmark, against") == [(686,)] * 3
    )
