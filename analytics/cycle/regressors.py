"""What a multivariate fit regresses on."""

import pandas as pd

from analytics.frames import is_constant


def controls_for(outcome: str, years: pd.DataFrame, macro_annual: pd.DataFrame) -> pd.DataFrame:
    """The regressors of an outcome's multivariate fit, with the gap first."""
    others = macro_annual[(macro_annual.economy == years.economy.iloc[0]) & (macro_annual.series != "gdp")]
    series = others.pivot(index="year", columns="series", values="value").reindex(years.index)
    own = ["default_rate", *(["ratvol"] if outcome == "accuracy_ratio" else [])]
    return pd.concat([years[["gdp_gap"]], series, years[own]], axis="columns")


def compared_series(years: pd.DataFrame, macro_annual: pd.DataFrame) -> pd.DataFrame:
    """Every regressor, and the accuracy ratio."""
    return controls_for("accuracy_ratio", years, macro_annual).assign(accuracy_ratio=years.accuracy_ratio)


def usable(controls: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """The complete years of the regressors that can be used, and why each of the others cannot."""
    # One short series would otherwise take most years away from all the others.
    cover = controls.dropna(subset="gdp_gap").notna().mean()
    left_out = {name: "it covers under half the years" for name in controls.columns[1:] if cover[name] < 0.5}
    if len(x := controls.drop(columns=list(left_out)).dropna()) > 1:
        left_out |= {name: "it is the same in every year" for name in x.columns[1:] if is_constant(x[name])}
    return x.drop(columns=list(left_out), errors="ignore"), left_out
