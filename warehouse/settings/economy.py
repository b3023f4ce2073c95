"""Settings for an economy's macro series."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, ValidationError

from warehouse.settings.base import Day, OneFile, Text, require_known

# A series' name is also its term in a regression, and part of a readjustment model's name.
RESERVED = re.compile(
    r"accuracy_ratio|anchor_mean|default_rate|gdp_gap|intercept|last_year|pca(_\w+)?|ratvol|cut:.*|.*\+.*"
)


def _kind_of_growth(stated: Any) -> Any:
    if stated in ("annualised", "annualized"):
        return "annualised"
    try:
        return TypeAdapter(bool).validate_python(stated)
    except ValidationError:
        raise ValueError(f'Write true, false or "annualised", not {stated!r}.') from None


class Series(OneFile):
    date: Text | None = None
    value: Text | None = None
    frequency: Literal["year", "quarter", "month"] | None = None
    annual: Literal["mean", "first", "last", "sum", "mean_change"] = "mean"
    growth: Annotated[bool | Literal["annualised"], BeforeValidator(_kind_of_growth)] = False
    history_until: Day | None = None
    minus: Text | None = None
    shift: Annotated[int, Field(strict=True, ge=-10, le=10)] = 0
    trend: bool | None = None
    order: Literal[0, 1, 2] | None = None


def _names_are_usable(economy: Mapping[str, Series]) -> Mapping[str, Series]:
    for name, series in economy.items():
        if RESERVED.fullmatch(name):
            raise ValueError(f'A series cannot be named "{name}", which has a meaning in the results. Rename it.')
        if series.minus:
            require_known(f"{name}.minus: the series", series.minus, economy)
            if economy[series.minus].minus:
                raise ValueError(f'{name}.minus names "{series.minus}", which has a minus of its own.')
    return economy


Economy = Annotated[dict[Text, Series], Field(min_length=1, max_length=200), AfterValidator(_names_are_usable)]
