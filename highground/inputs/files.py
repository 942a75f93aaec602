"""Which files a layer's `path` stands for. Imports no GIS library, so that it is quick."""

import bz2
import glob
import gzip
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, cast
from xml.etree import ElementTree

from highground.errors import InputError
from highground.study.layers import FloodLayer, Source
from highground.wording import did_you_mean

RASTER_SUFFIXES = (
    *(".tif", ".tiff", ".vrt", ".asc", ".img", ".nc", ".nc4", ".jp2"),
    *(".bil", ".flt", ".sdat", ".rst", ".grd", ".adf", ".png"),
)
_RASTER_SIDE_CARS = (".prj", ".tfw", ".tifw", ".pgw", ".wld", ".hdr", ".aux", ".sgrd", ".rdc")
_SIDE_CARS: Mapping[str, tuple[str, ...]] = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".gml": (".xsd",),
    **dict.fromkeys(RASTER_SUFFIXES, _RASTER_SIDE_CARS),
}
_APPENDED_SIDE_CARS = (".aux.xml", ".msk", "-wal")
LEGENDS = (".qml", ".sld", ".vat.dbf")  # read only for flood maps
PACKINGS = (".gz", ".bz2")
_JRC_TILE = re.compile(r"(ID\d+_[NS]\d+_[EW]\d+)_RP\d+_depth")
_GRID_LINE = re.compile(rb"(?im)^[ \t]*(ncols|nrows|cols:|rows:)[ \t]*\d+[ \t]*\r?$")


def without_packing(file: Path) -> Path:
    """The name that a file has once it is unpacked: depth.tif for depth.tif.gz."""
    return file.with_suffix("") if file.suffix.lower() in PACKINGS else file


def open_unpacked(file: Path) -> IO[bytes]:
    if file.suffix.lower() == ".gz":
        return cast(IO[bytes], gzip.open(file))
    return bz2.open(file) if file.suffix.lower() == ".bz2" else file.open("rb")


def starts_as_grid(content: IO[bytes]) -> bool:
    """Whether it has the header of an ASCII grid, which flood models save under any suffix."""
    return len(_GRID_LINE.findall(content.read(400))) == 2


def is_ascii_grid(file: Path) -> bool:
    """The same, for a file on disk. Its reader reports one that cannot be read."""
    try:
        with open_unpacked(file) as content:
            return starts_as_grid(content)
    except (OSError, EOFError, zlib.error):
        return False


def names_beside(name: str, ending: str) -> list[str]:
    """What a file that goes with `name` may be called: depth.qml, or depth.tif.qml."""
    stems = (name.rpartition(".")[0] or name, name)
    return list(dict.fromkeys(stem + end for stem in stems for end in (ending, ending.upper())))


def data_files(source: Source, key: str) -> list[Path]:
    """The files that `path` names: itself, a list, a pattern's matches or a folder's tiles."""
    files = list(dict.fromkeys(file for path in source.paths for file in _expand(path, key)))
    # A folder of flood tiles may hold their masks too.
    return [f for f in files if f in source.paths or not is_spurious_mask(f.name)] or files


def is_spurious_mask(name: str) -> bool:
    """Whether a file is named as JRC's mask of the depths that its flood maps have wrong."""
    return "spurious" in name.lower()


def mask_of(flood: FloodLayer, key: str) -> FloodLayer | None:
    """The raster of `unknown_path`, or else the masks that JRC publishes with the flood's tiles."""
    if flood.unknown_path:
        return FloodLayer(path=flood.unknown_path)
    masks = [
        mask
        for file in data_files(flood, key)
        if (tile := _JRC_TILE.match(file.name))
        for folder in (file.parent, file.absolute().parent.parent / "Spurious_Depths")
        if (mask := folder / f"{tile[1]}_spurious_depth_areas.tif").is_file()
    ]
    return FloodLayer(path=tuple(masks)) if masks else None


def files_behind(file: Path, key: str) -> list[Path]:
    found: dict[Path, Path] = {}
    waiting = [file]
    while waiting:
        current = waiting.pop()
        if current.resolve() not in found:
            found[current.resolve()] = current
            waiting.extend(_needed_by(current, key))
    return sorted(path for path in found.values() if path.is_file())


def _suffix(file: Path) -> str:
    return without_packing(file).suffix.lower()


def _expand(path: Path, key: str) -> list[Path]:
    if path.is_file() or (path.is_dir() and path.suffix.lower() == ".gdb"):
        return [path]
    if path.is_dir():
        visible = sorted(file for file in path.iterdir() if not file.name.startswith("."))
        tiles = [file for file in visible if _suffix(file) in (".tif", ".tiff", ".asc")]
        shapefiles = [file for file in visible if _suffix(file) == ".shp"]
        if files := tiles or shapefiles or list(filter(is_ascii_grid, visible)):
            return files
        raise InputError(f"{path} is a folder without tiles. Name one file in {key} path.")
    # Brackets are commoner in folders' names than in patterns, so only * and ? are wild.
    pattern = str(path).replace("[", "[[]")
    matches = sorted(map(Path, glob.glob(pattern, recursive=True)))  # noqa: PTH207
    side_cars = (*_RASTER_SIDE_CARS, *_SIDE_CARS[".shp"], *_APPENDED_SIDE_CARS, *LEGENDS, ".ovr")
    data = [m for m in matches if not without_packing(m).name.lower().endswith(side_cars)]
    if files := [match for match in data if match.is_file()]:
        return files
    beside = [file.name for file in path.parent.glob("*")]
    hint = did_you_mean(path.name, beside) or "Paths start from the study file's folder."
    raise InputError(f"{path}: no such file. Fix {key} path. {hint}")


def _needed_by(file: Path, key: str) -> Iterator[Path]:
    if file.is_dir():
        yield from (inner for inner in file.iterdir() if inner.suffix != ".lock")
        return
    inner = without_packing(file)
    endings = _SIDE_CARS.get(_suffix(file)) or ((".prj",) if is_ascii_grid(file) else ())
    beside = [inner.with_suffix(spelt) for ending in endings for spelt in (ending, ending.upper())]
    beside += [inner.with_name(inner.name + ending) for ending in _APPENDED_SIDE_CARS]
    if inner != file:
        beside += [other.with_name(other.name + file.suffix) for other in beside]
    # A new style for the roads changes no result, and must not start a new run.
    if key.lstrip("[").startswith("flood"):
        beside += [inner.with_name(n) for end in LEGENDS for n in names_beside(inner.name, end)]
    yield from (other for other in beside if other.is_file() and other.stat().st_size)
    if file.suffix.lower() == ".vrt":
        yield from _vrt_sources(file, key)
    elif _starts_as_vrt(file):
        # GDAL goes by content. What is wrong with such a file is for its reader to say.
        with suppress(ElementTree.ParseError):
            yield from (source for _, source in _named_in(file) if source.is_file())


def _starts_as_vrt(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as content:
        return bool(re.search(rb"(?i)<(ogrvrtdatasource|vrtdataset)", content.read(1024)))
    return False


def _vrt_sources(vrt: Path, key: str) -> Iterator[Path]:
    try:
        named = list(_named_in(vrt))
    except (ElementTree.ParseError, OSError) as error:
        raise InputError(f"{vrt.name} cannot be read: {error}. Build it again.") from None
    for text, source in named:
        if not source.is_file():
            raise InputError(
                f"{vrt.name} refers to {text}, which is not on this machine. "
                f"Add that file, or name the tiles in {key} path."
            )
        yield source


def _named_in(vrt: Path) -> Iterator[tuple[str, Path]]:
    for element in ElementTree.parse(vrt).iter():
        if element.tag in ("SourceFilename", "SourceDataset", "SrcDataSource"):
            relative = "1" in (element.get("relativeToVRT"), element.get("relativetoVRT"))
            text = (element.text or "").strip()
            yield text, (vrt.parent if relative else Path()) / text
