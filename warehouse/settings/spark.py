"""Settings for the Spark engine."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from warehouse.settings.base import Section, Text, as_text

_SECRET = re.compile(r"secret|password|token|credential|(access|account|private)[._]?key", re.IGNORECASE)


def _dotted(config: object, prefix: str = "") -> object:
    """TOML reads spark.executor.memory = "8g" as nested tables."""
    if not isinstance(config, dict):
        return config
    flat: dict[str, object] = {}
    for key, value in config.items():
        inner = _dotted(value, f"{prefix}{key}.")
        flat |= inner if isinstance(inner, dict) else {prefix + key: str(as_text(value))}
    return flat


class Spark(Section):
    master: Text = "local[*]"
    folder: Text | None = None
    database: Text = "notchwork"
    timeout_seconds: Annotated[float, Field(gt=0, le=86_400)] = 900
    config: Annotated[dict[Text, str], BeforeValidator(_dotted)] = {}

    @property
    def is_local(self) -> bool:
        return self.master.startswith("local")

    @field_validator("database")
    @classmethod
    def _is_a_plain_name(cls, value: str) -> str:
        if not re.fullmatch(r"[a-z][a-z0-9_]*", value):
            raise ValueError(f'"{value}" is not a name of small letters, digits and underscores.')
        return value

    @field_validator("config")
    @classmethod
    def _holds_no_secret(cls, value: dict[str, str]) -> dict[str, str]:
        if secret := next(filter(_SECRET.search, value), None):
            raise ValueError(f'"{secret}" would be published with the settings. Put it in spark-defaults.conf.')
        return value

    @model_validator(mode="after")
    def _can_reach_the_cluster(self) -> Self:
        if self.master.startswith("sc://"):
            raise ValueError('Spark Connect is not supported. Give a master such as "yarn" or "spark://host:7077".')
        if not self.is_local and not self.folder:
            raise ValueError('A cluster needs a folder that all its machines see, as in folder = "hdfs:///notchwork".')
        if self.folder and not re.match(r"/|\w+:/", self.folder):
            raise ValueError(f'folder must be a full path or a URI, and "{self.folder}" is neither.')
        return self
