"""Who hears of a failed night or a changed colour. Addresses that may hold a secret stay in the environment."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from warehouse.settings.base import Section, as_list
from warehouse.settings.connection import Variable

Address = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[^\s@,<>]+@[^\s@,<>]+$")]
Event = Literal["failure", "change"]


class Notices(Section):
    on: Annotated[list[Event], BeforeValidator(as_list)] = ["failure", "change"]
    mail_to: Annotated[list[Address], BeforeValidator(as_list)] = []
    mail_from: Address | None = None
    smtp_url_from: Variable | None = None
    webhook_url_from: Variable | None = None
    webhook_format: Literal["text", "adaptive_card"] | None = None
    timeout_seconds: Annotated[float, Field(gt=0, le=60)] = 10

    @model_validator(mode="after")
    def _mail_has_all_it_needs(self) -> Self:
        if len({bool(self.mail_to), bool(self.mail_from), bool(self.smtp_url_from)}) > 1:
            raise ValueError("mail_to, mail_from and smtp_url_from need one another.")
        return self

    def wants(self, event: Event) -> bool:
        return event in self.on and bool(self.mail_to or self.webhook_url_from)
