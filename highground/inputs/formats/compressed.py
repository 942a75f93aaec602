"""Gzipped files. Each is unpacked to a temporary folder, so that any reader can open it."""

import shutil
import threading
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.files import files_behind, open_unpacked, without_packing

_CHUNK = 1 << 22
# GDAL goes by a file's content, not its name, and what these point to would escape the hashes.
_POINTERS = (
    *(b"<vrtdataset", b"<ogrvrtdatasource", b"<ogrwfsdatasource", b"wfs_capabilities"),
    b"gdal_streamed_alg",
)

Stamp = list[tuple[Path, int, int]]
_copies: dict[Path, tuple[Stamp, TemporaryDirectory[str]]] = {}  # removed when Python exits
_lock = threading.Lock()


def unpacked(file: Path) -> Path:
    """The unpacked copy, with the files that belong to it. It is made again if any has changed."""
    inner = without_packing(file)
    if inner.suffix.lower() in (".tar", ".zip", ".vrt"):
        raise InputError(f"{file.name} stands for other files. Unpack it, and name one of them.")
    parts = files_behind(file, "its")
    stamp = [(part, part.stat().st_size, part.stat().st_mtime_ns) for part in parts]
    with _lock:
        made, folder = _copies.get(file.absolute(), (None, None))
        if folder is None or made != stamp or not Path(folder.name, inner.name).exists():
            folder = TemporaryDirectory(prefix="highground-", ignore_cleanup_errors=True)
            for part in parts:
                _unpack(part, Path(folder.name, without_packing(part).name))
            _copies[file.absolute()] = stamp, folder
    return Path(folder.name, inner.name)


def _unpack(file: Path, copy: Path) -> None:
    size = 0
    try:
        with open_unpacked(file) as content, copy.open("wb") as out:
            while chunk := content.read(_CHUNK):
                if not size and any(mark in chunk[:4096].lower() for mark in _POINTERS):
                    raise InputError(
                        f"{file.name} holds no data, only the address of other data. "
                        "Name the file that holds the data."
                    )
                # The size that a gzip file states wraps at 4 GB, so it is counted.
                size += len(chunk)
                limits.UNZIPPED_BYTES.enforce(
                    size, f"{file.name} unzips to at least", "Keep only the region."
                )
                if shutil.disk_usage(copy.parent).free < 2 * _CHUNK:
                    raise InputError(
                        f"There is no room to unzip {file.name} in {copy.parent.parent}. "
                        "Unzip it yourself, and name the unzipped file."
                    )
                out.write(chunk)
    except (OSError, EOFError, zlib.error) as error:
        cause = "it is cut short" if isinstance(error, EOFError) else error
        raise InputError(f"{file.name} cannot be unzipped: {cause}. Download it again.") from None
