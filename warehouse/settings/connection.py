"""A database that queries read from. Its address stays in the environment, since the settings are published."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field

from warehouse.settings.base import Section, Text


def _names_a_variable(name: object) -> object:
    """It sees the value first, since pydantic's own complaint about a table would quote the secrets in it."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z_]\w*", name.strip())):
        raise ValueError("Give the name of an environment variable, and not the address itself or a secret.")
    return name


Variable = Annotated[Text, BeforeValidator(_names_a_variable)]


class Connection(Section):
    url_from: Variable
    connect_args_from: Variable | None = None
    timeout_seconds: Annotated[float, Field(gt=0, le=86_400)] = 1800
