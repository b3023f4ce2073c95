"""Zip archives that hold one table."""

import lzma
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from warehouse.errors import InputError, quoted
from warehouse.sources.text import require_usual_expansion
from warehouse.sources.workbook import LARGEST_UNPACKED


def is_workbook(path: Path) -> bool:
    """A damaged one is not, so that it is called a damaged archive."""
    try:
        with zipfile.ZipFile(path) as archive:
            return bool({"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()))
    except zipfile.BadZipFile:
        return False


def unpack(path: Path, name: str, folder: Path) -> Path:
    """Writes the one file in the archive to the folder, under a name of its own."""
    try:
        with zipfile.ZipFile(path) as archive:
            files = [own for own in archive.infolist() if not own.is_dir() and not _is_hidden(own.filename)]
            if len(files) != 1:
                held = quoted((own.filename for own in files), most=5) or "nothing"
                raise InputError(f"{name} must hold one table, and holds {held}. Unpack it, and name the file.")
            if files[0].flag_bits & 1:
                raise InputError(f"{name} is encrypted. Unpack it, and name the file.")
            # The library gives no more bytes than are declared here.
            if files[0].file_size > LARGEST_UNPACKED:
                raise InputError(f"{name} unpacks to more than the limit of 2 GB. Unpack it, and name the file.")
            require_usual_expansion(files[0].compress_size, files[0].file_size)
            with archive.open(files[0]) as packed, (folder / "table").open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
    except NotImplementedError:
        raise InputError(f"{name} is packed by a method that cannot be read. Unpack it, and name the file.") from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError) as error:
        raise InputError(f"{name} is a zip archive or a workbook that is cut off or damaged: {error}.") from None
    return folder / "table"


def _is_hidden(member: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part not in (".", "..") for part in PurePosixPath(member).parts)
