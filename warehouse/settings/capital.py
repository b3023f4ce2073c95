"""How a portfolio's risk-weighted amounts are worked out."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from warehouse.settings.base import Section

LGD, MATURITY, PD_FLOOR = 0.45, 2.5, 0.0005
REVOLVING_PD_FLOOR = 0.001
"""Basel's floor for revolvers (CRE32.58). Transactors have the usual one."""


class Capital(Section):
    model_config = ConfigDict(serialize_by_alias=True)

    exposure_class: Literal["corporate", "mortgage", "revolving", "other_retail"] = Field(alias="class")
    lgd: Annotated[float, Field(gt=0, le=1)] = LGD
    maturity: Annotated[float, Field(ge=1, le=5)] = MATURITY
    sales: Annotated[float, Field(gt=0, le=1000)] | None = None
    """In millions of euros."""
    pd_floor: Annotated[float, Field(ge=0, le=0.03)] = PD_FLOOR

    @model_validator(mode="before")
    @classmethod
    def _floor_suits_its_class(cls, data: Any) -> Any:
        is_revolving = isinstance(data, dict) and data.get("class") == "revolving"
        return {"pd_floor": REVOLVING_PD_FLOOR} | data if is_revolving else data

    @model_validator(mode="after")
    def _suits_its_class(self) -> Self:
        if self.exposure_class != "corporate" and (self.sales or self.maturity != MATURITY):
            raise ValueError('sales and maturity count only for class = "corporate". Remove them.')
        return self
