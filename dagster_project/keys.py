"""The keys of a workspace's assets."""

from collections.abc import Iterable
from dataclasses import dataclass

import dagster as dg

from warehouse.schema.table import Table


@dataclass(frozen=True)
class Keys:
    prefix: str | None = None
    """Stands before each, so that several workspaces can share a deployment."""

    def __call__(self, name: Table | str | Iterable[str]) -> dg.AssetKey:
        """A published table's key is its name, and a raw table's has its schema in front."""
        if isinstance(name, Table):
            name = name.name if name.schema == "marts" else [name.schema, name.name]
        path = [name] if isinstance(name, str) else list(name)
        return dg.AssetKey([self.prefix, *path] if self.prefix else path)
