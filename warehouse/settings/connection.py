"""A database that queries read from. Its address stays in the environment, since the settings are published."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from warehouse.settings.base import Section, Text


def _names_a_variable(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z_]\w*", name):
        raise ValueError("Give the name of an environment variable that holds the address, and not the address itself.")
    return name


Variable = Annotated[Text, AfterValidator(_names_a_variable)]


class Connection(Section):
    url_from: Variable
    timeout_seconds: Annotated[float, Field(gt=0, le=86_400)] = 1800
