"""Look at every file of a folder that might be a layer, for the draft to choose among."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Literal

import numpy as np
import shapely

from highground.errors import InputError
from highground.inputs.draft.names import suggests, words_of
from highground.inputs.files import RASTER_SUFFIXES, is_ascii_grid, without_packing
from highground.inputs.findings import Findings
from highground.inputs.formats import datasets as formats
from highground.inputs.formats.coordinates import locate, position_columns, without_remarks
from highground.inputs.formats.features import Features, read_features, read_rows
from highground.inputs.formats.raster_files import variables_of
from highground.inputs.formats.rasters import Raster, open_rasters
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.vectors import layer_names
from highground.inputs.loaded import Bounds
from highground.inputs.projection import WGS84
from highground.inputs.region import box_of, overlaps
from highground.study.layers import FloodLayer, Layer

Form = Literal["raster", "osm", "point", "line", "polygon", "table", "unreadable"]
MOST_FILES = 2000
_SUFFIXES = {
    *(*RASTER_SUFFIXES, *formats.VECTOR_SUFFIXES, *formats.OSM_SUFFIXES, *formats.PARQUET_SUFFIXES),
    *(*formats.TEXT_SUFFIXES, *formats.SHEET_SUFFIXES, ".xls", ".ods", ".zip"),
} - {".png", ".txt"}
_LAYERS = ("flood", "population", "wealth", "boundary", "existing", "candidates", "roads")
_TOPICS = (*_LAYERS, "buildings", "water", "other")
_ANY_CRS = "EPSG:3857"


@dataclass(eq=False)
class Download:
    """One layer of one file, as far as it can be read without being told anything."""

    file: Path
    layer: str | None
    form: Form
    rows: Rows | None = None
    raster: Raster | None = None
    problem: str = ""
    has_crs: bool = True  # if not, `raster` is only good for its values
    folders: tuple[str, ...] = ()  # below the one that was searched, the nearest first
    layers_in_file: int = 1

    @cached_property
    def own_names(self) -> list[str]:
        """What its layer and its file are called, the most exact name first."""
        member = self.raster.dataset.member if self.raster else None
        if self.file.suffix.lower() == ".zip" and (inner := member or self.layer):
            path = PurePosixPath(inner)
            return [path.stem, *reversed(path.parent.parts), self.file.stem]
        return [*filter(None, [self.layer]), without_packing(self.file).stem]

    @property
    def names(self) -> list[str]:
        """Those, and then its folders."""
        return [*self.own_names, *self.folders]

    def is_named(self, *topics: str) -> bool:
        """By its own names. If they say nothing, by a folder of one word, such as "2_roads"."""
        own = " ".join(self.own_names)
        if suggests(own, *_TOPICS, *topics):
            return suggests(own, *topics)
        short = (f for f in self.folders if sum(not w.isdecimal() for w in words_of(f)) == 1)
        return suggests(next((f for f in short if suggests(f, *_TOPICS)), ""), *topics)

    @cached_property
    def box(self) -> Bounds | None:
        """Where it lies, in degrees, if that is known."""
        if self.raster and self.has_crs:
            return self.raster.box
        return box_of(self.features) if self.features else None

    def may_overlap(self, others: Sequence["Download"]) -> bool:
        """False only if it is known to lie apart from them all."""
        boxes = [other.box for other in others if other.box]
        return not (self.box and boxes) or bool(overlaps(boxes, self.box, WGS84).any())

    @property
    def size(self) -> int:
        return len(self.rows) if self.rows else 0

    @property
    def features(self) -> Features | None:
        """Its rows, if they could be placed."""
        return self.rows if isinstance(self.rows, Features) else None


def survey(folder: Path) -> list[Download]:
    files = list(islice(_files(folder), MOST_FILES + 1))
    if len(files) > MOST_FILES:
        fix = "Name a folder of one study's files."
        raise InputError(f"{folder} holds over {MOST_FILES:,} data files. {fix}")
    found = []
    for file in files:
        folders = tuple(reversed(file.parent.relative_to(folder).parts))
        try:
            layers = _layers(file)
            for each in (_look_at(file, layer) for layer in layers):
                found.append(replace(each, folders=folders, layers_in_file=len(layers)))
        except InputError as error:
            found.append(Download(file, None, "unreadable", problem=str(error)))
    return found


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        databases = [name for name in folders if name.lower().endswith(".gdb")]
        folders[:] = sorted(n for n in folders if n[0] not in "._" and n not in databases)
        for name in sorted(names + databases):
            file = Path(parent, name)
            if name.isprintable() and name[0] not in ".~" and _may_be_a_layer(file):
                yield file


def _may_be_a_layer(file: Path) -> bool:
    inner = without_packing(file)
    if inner != file and inner.exists():  # it would be a rival of its own unpacked copy
        return False
    return inner.suffix.lower() in _SUFFIXES or (file.is_file() and is_ascii_grid(file))


def _layers(file: Path) -> Sequence[str | None]:
    dataset = formats.Dataset(file)
    names = []
    if file.suffix.lower() == ".zip":
        names = formats.zip_members(file)
    elif dataset.suffix in (".nc", ".nc4"):
        names = [variable.name for variable in variables_of(dataset)]
    elif dataset.suffix in (".gpkg", ".gdb"):
        names = [*dataset.raster_tables, *([] if dataset.is_raster else layer_names(dataset))]
    return [*names] if len(names) > 1 else [None]


def _look_at(file: Path, name: str | None) -> Download:
    if formats.Dataset(file).suffix in formats.OSM_SUFFIXES:
        return Download(file, name, "osm")
    findings = Findings("the layer's")
    layer = Layer(path=file, layer=name)
    try:
        if formats.datasets(layer, findings.key)[0].is_raster:
            return _as_raster(file, name, findings)
        rows = findings.attempt(read_features, layer, findings, may_lack_geometry=True)
        return _by_shape(file, name, rows or read_rows(layer, findings), layer)
    except InputError as error:
        return Download(file, name, "unreadable", problem=str(error))


def _as_raster(file: Path, name: str | None, findings: Findings) -> Download:
    """A model's grid often has no CRS. Its values still show whether it holds depths."""
    for crs in (None, _ANY_CRS):
        layer = FloodLayer(path=file, layer=name, crs=crs)
        if rasters := findings.attempt(open_rasters, layer, findings):
            return Download(file, name, "raster", raster=rasters[0], has_crs=not crs)
    return Download(file, name, "raster", problem=" ".join(findings.problems[:1]))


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


@dataclass(eq=False)
class Choice:
    """The files of a table, its other keys, and what its reader should know."""

    downloads: list[Download]  # several are read as one raster
    keys: dict[str, str | float] = field(default_factory=dict)
    rivals: Sequence[Download] = ()
    notes: list[str] = field(default_factory=list)  # why it was chosen
    edits: list[str] = field(default_factory=list)  # doubts that `check` cannot have
    needs_total: bool = False
    masks: Sequence[Download] = ()  # of a flood's spurious depths
