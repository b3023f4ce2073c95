import pytest

MODEL = "where readjustment = 'sp_three' and model = 'gdp+t_bill+unemployment'"


def test_three_series_on_the_sp_counts(real_readjustment):
    terms = real_readjustment.frame(f"from readjustment_coefficients {MODEL}").set_index("term")
    slopes, cuts = terms.loc[["gdp", "t_bill", "unemployment"]], terms.loc[["cut:A", "cut:BBB", "cut:BB", "cut:B"]]
    assert list(slopes.estimate) == pytest.approx([-0.055173, -0.064163, -0.331858], abs=2e-6)
    assert list(slopes.std_error) == pytest.approx([0.022678, 0.019700, 0.029237], abs=2e-6)
    assert list(cuts.estimate) == pytest.approx([-0.395429, 0.692495, 1.599438, 4.271644], abs=2e-6)
    fit = real_readjustment.row(f"select log_likelihood, deviance from readjustment_models {MODEL}")
    assert fit == pytest.approx((-38313.6854, 263.9364), abs=1e-4)
    shares = dict(
        real_readjustment.rows(f"select grade, readjusted_share from readjusted_distribution {MODEL} and year = 1981")
    )
    assert shares == pytest.approx(
        {"A": 0.485757, "BBB": 0.251341, "BB": 0.137022, "B": 0.116028, "CCC": 0.009853}, abs=2e-6
    )
