"""The hashes of a table's files, wherever Spark keeps them."""

from pathlib import Path

from warehouse.hashing import file_hash
from warehouse.output import Output
from warehouse.settings.base import is_uri
from warehouse.settings.root import Settings
from warehouse.spark.session import lasting_folder, on_spark


def local_folder(location: str) -> Path | None:
    """None if this machine cannot read it as a plain folder."""
    path = location.removeprefix("file:")
    return Path(path) if not is_uri(path) and Path(path).parent.parent.is_dir() else None


def hashes_at(location: str, settings: Settings) -> dict[str, str]:
    """The SHA-256 of each Parquet file, by its name. On a cluster's storage, the executors compute them."""
    if folder := local_folder(location):
        return {file.name: file_hash(file) for file in sorted(folder.glob("*.parquet"))}
    with on_spark(settings, Output(lasting_folder())) as session:
        if not session.file_system(location).exists(session.path(location)):
            return {}
        files = session.spark.read.format("binaryFile").option("pathGlobFilter", "*.parquet").load(location)
        found = files.selectExpr("path", "sha2(content, 256)").collect()
    return dict(sorted((path.rpartition("/")[2], digest) for path, digest in found))
