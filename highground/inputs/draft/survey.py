"""Look at every file of a folder that might be a layer."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np
import shapely

from highground.errors import InputError
from highground.inputs.draft.names import Role, suggests
from highground.inputs.files import RASTER_SUFFIXES, is_ascii_grid, without_packing
from highground.inputs.findings import Findings
from highground.inputs.flood.contents import likely_content, named_content
from highground.inputs.formats import datasets as formats
from highground.inputs.formats.coordinates import locate, position_columns, without_remarks
from highground.inputs.formats.features import Features, read_features, read_rows
from highground.inputs.formats.flood_words import Content, content_named
from highground.inputs.formats.raster_files import variables_of
from highground.inputs.formats.rasters import Raster, open_rasters
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.vectors import layer_names
from highground.inputs.formats.words import plain
from highground.inputs.loaded import Bounds
from highground.inputs.region import box_of
from highground.study.layers import FloodLayer, Layer

Form = Literal["raster", "osm", "point", "line", "polygon", "table", "unreadable"]
MOST_FILES = 2000
_SUFFIXES = {
    *RASTER_SUFFIXES,
    *formats.TEXT_SUFFIXES,
    *formats.SHEET_SUFFIXES,
    *formats.OSM_SUFFIXES,
    *formats.PARQUET_SUFFIXES,
    *formats.VECTOR_SUFFIXES,
    ".ods",
    ".zip",
    ".xls",
} - {".png", ".txt"}


@dataclass(eq=False)
class Download:
    """One layer of one file, as far as it can be read without being told anything."""

    file: Path
    layer: str | None
    form: Form
    rows: Rows | None = None
    raster: Raster | None = None
    problem: str = ""
    folders: str = ""  # between the folder that is searched and the file

    @cached_property
    def words(self) -> str:
        """Its name and its layer's, as plain words."""
        return plain(f"{without_packing(self.file).stem} {self.layer or ''}")

    @property
    def name_without_place(self) -> str:
        """What the names of a raster's tiles share, such as "depth_" in "depth_n18w073"."""
        return re.sub(r"(?<![a-z])[nsewrcxy]?\d+[nsew]?(?![a-z]{2})|[ew]\d+", "", self.words)

    def is_named(self, role: Role) -> bool:
        """Whether its name suggests the role."""
        return suggests(self.words, role)

    @property
    def is_places(self) -> bool:
        """Whether it holds points or polygons."""
        return self.form in ("point", "polygon")

    @property
    def size(self) -> int:
        """Its rows."""
        return len(self.rows) if self.rows else 0

    @property
    def features(self) -> Features | None:
        """Its rows, if they could be placed."""
        return self.rows if isinstance(self.rows, Features) else None

    @cached_property
    def box(self) -> Bounds | None:
        """Where it lies, in degrees."""
        if self.raster:
            return self.raster.box
        return box_of(self.features) if self.features else None

    @cached_property
    def said_content(self) -> Content | None:
        """Whether its names say that it holds depths, levels or something else."""
        if self.raster:
            return named_content(self.raster)[0]
        return content_named(self.layer or "", self.file.name)

    @cached_property
    def content(self) -> Content | None:
        """The same, by its unit and its values too."""
        try:
            return likely_content(self.raster) if self.raster else self.said_content
        except InputError:
            return None  # if it is chosen, checking the draft names the fault


def survey(folder: Path) -> list[Download]:
    """What a folder holds, with its sub-folders and zips."""
    files = list(islice(_files(folder), MOST_FILES + 1))
    if len(files) > MOST_FILES:
        raise InputError(
            f"{folder} holds over {MOST_FILES:,} data files. Name a folder of one study's files."
        )
    found = []
    for file in files:
        try:
            found += [_look_at(file, layer) for layer in _layers(file)]
        except InputError as error:
            found.append(Download(file, None, "unreadable", problem=str(error)))
    for download in found:
        download.folders = " ".join(download.file.parent.relative_to(folder).parts)
    return found


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        databases = [name for name in folders if name.lower().endswith(".gdb")]
        folders[:] = sorted(n for n in folders if n[0] not in "._" and n not in databases)
        for name in sorted(names + databases):
            if name.isprintable() and name[0] not in ".~" and _may_be_data(Path(parent, name)):
                yield Path(parent, name)


def _may_be_data(file: Path) -> bool:
    suffix = without_packing(file).suffix.lower()
    return suffix in _SUFFIXES or (file.is_file() and is_ascii_grid(file))


def _layers(file: Path) -> Sequence[str | None]:
    dataset, names = formats.Dataset(file), []
    if file.suffix.lower() == ".zip":
        names = formats.zip_members(file)
    elif dataset.suffix in (".nc", ".nc4"):
        names = [variable.name for variable in variables_of(dataset)]
    elif dataset.suffix in (".gpkg", ".gdb"):
        names = dataset.raster_tables + ([] if dataset.is_raster else layer_names(dataset))
    if len(names) > 1:
        return names
    return [None]


def _look_at(file: Path, name: str | None) -> Download:
    if formats.Dataset(file).suffix in formats.OSM_SUFFIXES:
        return Download(file, name, "osm")
    findings = Findings("the layer's")
    layer = Layer(path=file, layer=name)
    try:
        if formats.datasets(layer, findings.key)[0].is_raster:
            rasters = findings.attempt(open_rasters, FloodLayer(path=file, layer=name), findings)
            return Download(file, name, "raster", raster=rasters[0] if rasters else None)
        rows = findings.attempt(read_features, layer, findings, may_lack_geometry=True)
        return _by_shape(file, name, rows or read_rows(layer, findings), layer)
    except InputError as error:
        return Download(file, name, "unreadable", problem=str(error))


def _by_shape(file: Path, name: str | None, rows: Rows, layer: Layer) -> Download:
    """A layer with a problem still has a shape, and the draft can ask for the fix."""
    if rows.geometry is None:
        try:
            columns = position_columns(rows, layer)
        except InputError as error:
            return Download(file, name, "table", rows, problem=str(error))
        if len(columns) == 2:
            return Download(file, name, "point", rows)
        rows = locate(without_remarks(rows, columns), layer)
    dimensions = shapely.get_dimensions(np.asarray(rows.geometry))
    if (dimensions == 1).sum() > len(rows) / 2:
        return Download(file, name, "line", rows)
    return Download(file, name, "polygon" if 2 in dimensions else "point", rows)
