"""The files that a layer reads, on disk or inside a zip, which is never unpacked."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.files import RASTER_SUFFIXES, data_files, files_behind
from highground.study.layers import Source
from highground.wording import listed

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SHEET_SUFFIXES = (".xlsx", ".xlsm")
OSM_SUFFIXES = (".pbf", ".osm")
PARQUET_SUFFIXES = (".parquet", ".geoparquet")
VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gml", ".fgb", ".gdb")
_ZIPPED_SUFFIXES = (
    *(".shp", ".gpkg", ".geojson", ".kml", ".gml", ".fgb", ".csv", ".tsv", ".tif", ".tiff", ".asc"),
    *SHEET_SUFFIXES,
    *PARQUET_SUFFIXES,
)


@dataclass(frozen=True)
class Dataset:
    """A file, or one member of a zip."""

    file: Path
    member: str | None = None
    layer: str | None = None  # inside the dataset

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"{self.file.name}/{Path(self.member).name}" if self.member else self.file.name

    @property
    def suffix(self) -> str:
        """In lower case, with its dot."""
        return Path(self.member or self.file).suffix.lower()

    @property
    def is_raster(self) -> bool:
        """Whether it holds pixels, not rows."""
        return self.suffix in RASTER_SUFFIXES

    @property
    def gdal_path(self) -> str:
        """What GDAL opens."""
        file = self.file.absolute()
        return f"/vsizip/{file}/{self.member}" if self.member else str(file)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Its bytes."""
        try:
            if self.member:
                with zipfile.ZipFile(self.file) as archive, archive.open(self.member) as content:
                    yield content
            else:
                with self.file.open("rb") as content:
                    yield content
        except (OSError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
            raise self.unreadable(error) from None

    def unreadable(self, cause: object) -> InputError:
        """The error for a file that is damaged, or is not what its name says."""
        try:
            with self.file.open("rb") as content:
                start = content.read(200).lstrip().lower()
        except OSError as error:
            start, cause = b"?", error.strerror
        if not start:
            cause = "it is empty"
        elif start.startswith((b"<!doctype html", b"<html")):
            cause = "it is a web page, not the data"
        elif start.startswith((b"\xff\xfe", b"\xfe\xff")):
            cause = "it is in UTF-16, and this format needs UTF-8"
        elif start.startswith(b"version https://git-lfs"):
            cause = "it is a Git LFS pointer, not the data"
        reason = " ".join(str(cause).split(";")[0].split()).rstrip(".")
        return InputError(f"{self.name} cannot be read: {reason}. Download or save it again.")


def datasets(source: Source, key: str) -> list[Dataset]:
    """What a layer's `path` and `layer` name: one dataset, or several tiles of a raster."""
    found = []
    for file in data_files(source, key):
        files_behind(file, key)  # refuses a VRT that would fetch from elsewhere
        if file.suffix.lower() == ".zip":
            found += _choose(file, zip_members(file), source.layer, key)
        else:
            if file.suffix.lower() in (".kmz", ".ods", *SHEET_SUFFIXES):
                zip_members(file)
            found.append(Dataset(file, layer=source.layer))
    if len(found) > 1 and not all(dataset.is_raster for dataset in found):
        raise InputError(
            f"{key} path names {listed(dataset.name for dataset in found)}, "
            "but only a raster may come as several files. Name one."
        )
    return found


def zip_members(file: Path) -> list[str]:
    """The members that may be a layer. Refuses a zip that is too large once unzipped."""
    try:
        with zipfile.ZipFile(file) as archive:
            entries = archive.infolist()
    except (OSError, zipfile.BadZipFile) as error:
        raise Dataset(file).unreadable(error) from None
    limits.UNZIPPED_BYTES.enforce(
        sum(entry.file_size for entry in entries),
        f"{file.name} unzips to",
        "Unzip only the layer that you need.",
    )
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(f"{file.name} is locked with a password. Unzip it first.")
    paths = [PurePosixPath(entry.filename) for entry in entries]
    return sorted(
        str(path)
        for path in paths
        if path.suffix.lower() in _ZIPPED_SUFFIXES and not path.name.startswith(".")
    )


def _choose(file: Path, members: list[str], layer: str | None, key: str) -> list[Dataset]:
    if not members:
        raise InputError(
            f"{file.name} holds no layer that can be read from a zip. "
            f"Unzip it, and name the layer's file in {key} path."
        )
    named = [m for m in members if layer in (m, PurePosixPath(m).name, PurePosixPath(m).stem)]
    if len(named) == 1:
        return [Dataset(file, named[0])]
    everything = [Dataset(file, member, layer) for member in members]
    if len(members) == 1 or (not layer and all(dataset.is_raster for dataset in everything)):
        return everything
    names = [PurePosixPath(member).stem for member in members]
    choices = names if len(set(names)) == len(names) else members
    raise InputError(f"{file.name} holds {listed(choices, 30)}. Name one of them with {key} layer.")
