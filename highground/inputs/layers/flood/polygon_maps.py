"""A flood map that is polygons, each with a depth or a hazard class."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pandas.api.types import is_numeric_dtype
from rasterio.features import rasterize
from rasterio.transform import Affine

from highground.arrays import Flags, Heights, Shapes
from highground.errors import InputError
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.datasets import datasets
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.flood_words import content_named, may_hold_labels, unit_named
from highground.inputs.formats.legends import NO_LEGEND, Legend, class_key, read_legend
from highground.inputs.formats.numbers import Quantity
from highground.inputs.formats.rows import as_text
from highground.inputs.formats.words import plain
from highground.inputs.layers.flood.class_order import HazardClass, doubt_labels
from highground.inputs.layers.flood.depths import (
    NO_FLOOD,
    Reading,
    Tally,
    is_usual_nodata,
    with_nodata,
)
from highground.inputs.layers.flood.doubts import doubt_name, doubt_values, unit_of
from highground.inputs.layers.flood.ground import Ground
from highground.inputs.layers.flood.resampling import Block, Water, blocks
from highground.inputs.loaded import Bounds, FloodMap, FloodTile
from highground.inputs.patches import Patches
from highground.inputs.region import FAR_M, Region
from highground.study.layers import FloodLayer
from highground.study.settings import Grid
from highground.wording import counted, listed

PIXELS_ACROSS = 1000


def read_zones(layer: FloodLayer, findings: Findings) -> Features:
    """The polygons, with the columns `depth_m`, `permanent` and `is_nodata`."""
    features = read_features(layer, findings)
    features.refuse(
        features.dimensions < 2,
        "this is not a polygon. A flood map is a raster or polygons. "
        f"Check {findings.key} path, or leave the row out with where.",
    )
    column = features.require("depth", layer.depth)
    names = [str(column.name), layer.layer or "", Path(features.file).stem]
    for name in names:
        if content := content_named(name):
            doubt_name([features.file], name, content, layer, findings)
            break
    legend, values = _legend(features, column, layer), pd.to_numeric(as_text(column), "coerce")
    for code in sorted({*values[values < 0]} - {*layer.nodata, *layer.permanent_water}):
        if is_usual_nodata(code) and not layer.classes:
            layer = with_nodata(layer, features.file, code, findings)
            features = replace(features, source=layer)
    if layer.classes:
        depth_m, permanent = _by_class(features, column, layer)
        _doubt_classes(features.file, legend, layer, findings)
    else:
        depth_m, permanent = _by_depth(features, column, layer, legend, names)
    depths = features.series(depth_m)
    marks = features.series(False if permanent is None else permanent)
    is_nodata = values.isin(layer.nodata).astype(bool)
    return features.with_values(depth_m=depths, permanent=marks, is_nodata=is_nodata)


def _legend(features: Features, column: pd.Series, layer: FloodLayer) -> Legend:
    """From a style file, or else from a column that has one label for each class."""
    for dataset in datasets(layer, features.key):
        if (legend := read_legend(dataset, column=str(column.name))).labels:
            return legend
    for header, cells in features.values.items():
        if header != column.name and may_hold_labels(str(header)) and not is_numeric_dtype(cells):
            both = pd.DataFrame({"code": as_text(column), "label": as_text(cells)})
            codes, labels = (part for _, part in both.dropna().drop_duplicates().items())
            if len(codes) > 1 and codes.is_unique and labels.is_unique:
                by_code = dict(zip(map(class_key, codes), labels, strict=True))
                return Legend(f"the column {header}", by_code)
    return NO_LEGEND


def _doubt_classes(file: str, legend: Legend, layer: FloodLayer, findings: Findings) -> None:
    """A class such as "High" is its own label."""
    if layer.is_depth:
        return
    depths = (layer.classes or {}).items()
    doubt_labels(file, "the file", [HazardClass(code, code, m) for code, m in depths], findings)
    labelled = [HazardClass(code, label, m) for code, m in depths if (label := legend.label(code))]
    doubt_labels(file, legend.file, labelled, findings)


def _by_class(features: Features, column: pd.Series, layer: FloodLayer) -> Water:
    def word(label: object) -> str:
        return f"-{plain(label)}" if str(label).startswith("-") else plain(label)

    permanent_words = [word(f"{code:g}") for code in layer.permanent_water]
    depths = {
        **{word(f"{code:g}"): 0.0 for code in layer.nodata},
        **{word(name): d * (d > layer.dry_below_m) for name, d in (layer.classes or {}).items()},
        **dict.fromkeys(permanent_words, layer.permanent_water_depth_m or 0),
    }
    labels = as_text(column).fillna("").map(word)
    features.refuse(
        ~labels.isin(list(depths)),
        f"which {features.key} classes does not list. Give it a depth in metres, 0 for dry.",
        column,
    )
    return Water(labels.map(depths).to_numpy(np.float32), labels.isin(permanent_words).to_numpy())


def _by_depth(
    features: Features, column: pd.Series, layer: FloodLayer, legend: Legend, names: list[str]
) -> Water:
    file, findings = features.file, features.findings
    own_unit = unit_named(plain(column.name).rpartition("_")[2])
    unit = unit_of(file, own_unit, names, features.crs, layer, findings)
    try:
        values = features.numbers(column, Quantity({unit or "m": 1}, small=unit != "mm"))
    except InputError as error:
        classes = listed(map(quoted, as_text(column).dropna().unique()))
        raise InputError(
            f"{error} If {classes} are classes, give their depths in {features.key} classes."
        ) from None
    features.refuse(column.isna(), "but each polygon needs a depth. Fill it in.", column)
    stored = values.to_numpy()
    if content_named(str(column.name)) == "depth":
        legend = NO_LEGEND  # such a column holds no classes, though another may label its depths
    reading = Reading(layer, file, features.key, unit, legend=legend)
    tally = Tally(reading, is_whole=bool((values.dropna() % 1 == 0).all()), things="polygons")
    tally.add(stored, np.isfinite(stored))
    tally.judge(findings)
    doubt_values(tally, unit == own_unit, findings)
    return reading.water(stored, np.isfinite(stored))


def polygon_map(
    zones: Features, layer: FloodLayer, region: Region, bounds: Bounds, grid: Grid
) -> FloodMap:
    """Polygons do not say where their survey ended, so all other ground counts as dry."""
    if not region.is_near(zones, FAR_M).any():
        raise region.missed_by(zones)
    placed = region.place(zones.only(region.is_near(zones, FAR_M)))
    near = placed.only(placed.values["depth_m"] > 0)
    polygons, row = single_parts(near.geometry, dimensions=2)
    depth_m = near.values["depth_m"].to_numpy(np.float32)[row]
    permanent = near.values["permanent"].to_numpy(bool)[row]
    inside = shapely.intersects(region.area, polygons)
    if inside.any():
        zones.findings.note(
            f"{counted(inside.sum(), 'flooded polygon')} in the region, "
            f"{depth_m[inside].min():.2f} to {depth_m[inside].max():.2f} m deep; the rest is dry"
        )
    else:
        zones.findings.warn(NO_FLOOD.format(zones.file))

    def tiles() -> Iterator[FloodTile]:
        tree = shapely.STRtree(polygons)
        for block in blocks(bounds, grid.cell_m, PIXELS_ACROSS // grid.pixels_per_cell):
            at = tree.query(shapely.box(*block.bounds(grid.cell_m)), "intersects")
            at = at[np.argsort(depth_m[at])]  # the deepest is burnt last
            if len(at):
                yield from _block_tiles(polygons[at], depth_m[at], permanent[at], block, grid)

    ground, deepest_m = _ground(placed, layer, bounds), float(depth_m.max(initial=0))
    return FloodMap(shapely.box(*bounds), tiles, *ground, deepest_m)


def _ground(zones: Features, layer: FloodLayer, bounds: Bounds) -> Ground:
    """A polygon with a code for nodata is unknown, unless the study says otherwise."""
    is_nodata, means = zones.values["is_nodata"].to_numpy(bool), layer.nodata_means or "unknown"
    is_water = zones.values["permanent"].to_numpy(bool) & (layer.permanent_water_depth_m is None)
    unknown = zones.geometry[is_nodata & (means == "unknown")]
    known = np.append(Patches.around(unknown, bounds).polygons, zones.geometry[~is_nodata])
    water = zones.geometry[is_water | is_nodata & (means == "water")]
    return Ground(known if len(unknown) else np.array([shapely.box(*bounds)]), water)


def _block_tiles(
    polygons: Shapes, depths_m: Heights, permanent: Flags, block: Block, grid: Grid
) -> Iterator[FloodTile]:
    side = grid.pixels_per_cell
    west, south, east, north = block.bounds(grid.cell_m)
    around = np.add((west, south, east, north), grid.pixel_m * np.array([-1, -1, 1, 1]))
    clipped = shapely.clip_by_rect(polygons, *around)
    place = Affine(grid.pixel_m, 0, west, 0, -grid.pixel_m, north)

    def burn(which: Flags, all_touched: bool) -> Heights:
        canvas = np.zeros((len(block.rows) * side, len(block.columns) * side), dtype=np.float32)
        if which.any():
            values = zip(clipped[which], depths_m[which].tolist(), strict=True)
            rasterize(values, out=canvas, transform=place, all_touched=all_touched)
        return canvas

    drawn = ~shapely.is_empty(clipped)
    depth_m = burn(drawn, all_touched=False)
    deepest_m = np.maximum(depth_m, burn(drawn, all_touched=True))
    touches_permanent = burn(drawn & permanent, all_touched=True) > 0
    for i, row in enumerate(reversed(block.rows)):
        for j, column in enumerate(block.columns):
            cell = np.s_[i * side : (i + 1) * side, j * side : (j + 1) * side]
            if deepest_m[cell].any():
                depths = depth_m[cell].copy(), deepest_m[cell].copy()
                yield FloodTile(column, row, *depths, touches_permanent[cell].copy()).lean()
