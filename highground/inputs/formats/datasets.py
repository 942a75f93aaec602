"""The files that a layer reads, on disk, gzipped, or inside a zip, which is never unpacked."""

import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.files import (
    PACKINGS,
    RASTER_SUFFIXES,
    data_files,
    files_behind,
    starts_as_grid,
    without_packing,
)
from highground.inputs.formats.compressed import unpacked
from highground.study.layers import Source
from highground.wording import listed

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SHEET_SUFFIXES = (".xlsx", ".xlsm")
OSM_SUFFIXES = (".pbf", ".osm")
PARQUET_SUFFIXES = (".parquet", ".geoparquet")
VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gml", ".fgb", ".gdb")
_ZIPPED_SUFFIXES = (
    *(".shp", ".gpkg", ".geojson", ".kml", ".gml", ".fgb", *PARQUET_SUFFIXES),
    *(".csv", ".tsv", ".ods", *SHEET_SUFFIXES, ".tif", ".tiff", ".asc"),
)
_MOST_BYTES_BESIDE = 20_000_000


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
    def inner_name(self) -> str:
        """The name that it would have, once unzipped."""
        return Path(self.member or without_packing(self.file)).name

    @property
    def suffix(self) -> str:
        """In lower case, with its dot. That of people.csv.gz is .csv."""
        return Path(self.inner_name).suffix.lower()

    @property
    def on_disk(self) -> Path:
        """`file`, or its unpacked copy if it is gzipped."""
        return unpacked(self.file) if self.file.suffix.lower() in PACKINGS else self.file

    @cached_property
    def is_raster(self) -> bool:
        if self.suffix in RASTER_SUFFIXES:
            return True
        if self.suffix == ".gpkg":
            rasters = [name.casefold() for name in self.raster_tables]
            is_named = (self.layer or "").casefold() in rasters
            return is_named or (bool(rasters) and "features" not in self._tables.values())
        if self.file.is_dir():
            return False
        with self.open() as content:
            return starts_as_grid(content)

    @property
    def raster_tables(self) -> list[str]:
        """The rasters of a GeoPackage that is not in a zip."""
        kinds = ("tiles", "2d-gridded-coverage")
        return [name for name, kind in self._tables.items() if kind in kinds]

    @cached_property
    def _tables(self) -> dict[str, str]:
        if self.suffix != ".gpkg" or self.member:
            return {}
        address = f"{self.on_disk.absolute().as_uri()}?immutable=1"  # writes nothing beside it
        try:
            with closing(sqlite3.connect(address, uri=True)) as database:
                return dict(database.execute("select table_name, data_type from gpkg_contents"))
        except sqlite3.Error:
            return {}  # the reader of vectors says what is wrong with it

    @property
    def gdal_path(self) -> str:
        file = self.on_disk.absolute()
        return f"/vsizip/{file}/{self.member}" if self.member else str(file)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            if self.member:
                with zipfile.ZipFile(self.file) as archive, archive.open(self.member) as content:
                    yield content
            else:
                with self.on_disk.open("rb") as content:
                    yield content
        except (OSError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
            raise self.unreadable(error) from None

    def beside(self, name: str) -> bytes | None:
        """The bytes of another file in the same folder, if there is one that can be read."""
        member = self.member and str(PurePosixPath(self.member).with_name(name))
        other = Dataset(self.file, member) if member else Dataset(self.file.with_name(name))
        try:
            with other.open() as content:
                return content.read(_MOST_BYTES_BESIDE)
        except (InputError, KeyError):
            return None

    def unreadable(self, cause: object) -> InputError:
        """The error for a file that is damaged, or is not what its name says."""
        try:
            with self.on_disk.open("rb") as content:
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
        files_behind(file, key)  # refuses a VRT whose sources are missing
        if file.suffix.lower() == ".zip":
            found += _choose(file, zip_members(file) or _grids_in(file), source.layer, key)
        else:
            found.append(dataset := Dataset(file, layer=source.layer))
            if dataset.suffix in (".kmz", ".ods", *SHEET_SUFFIXES):
                zip_members(dataset.on_disk)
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
    size, fix = sum(entry.file_size for entry in entries), "Unzip only the layer that you need."
    limits.UNZIPPED_BYTES.enforce(size, f"{file.name} unzips to", fix)
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(f"{file.name} is locked with a password. Unzip it first.")
    paths = [PurePosixPath(entry.filename) for entry in entries]
    return sorted(
        str(path)
        for path in paths
        if path.suffix.lower() in _ZIPPED_SUFFIXES and not path.name.startswith(".")
    )


def _grids_in(file: Path) -> list[str]:
    with zipfile.ZipFile(file) as archive:
        members = sorted(entry.filename for entry in archive.infolist() if not entry.is_dir())
    others = [each for each in members if Path(each).suffix.lower() not in RASTER_SUFFIXES]
    return [member for member in others if Dataset(file, member).is_raster]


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
