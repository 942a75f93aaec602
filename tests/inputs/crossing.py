"""A generated road that crosses the town in three lines, of which the middle is 300 m long."""

import json

import osmium
import pyarrow
import pyarrow.parquet
import shapely
from pyproj import CRS

from highground.inputs.findings import Findings
from highground.inputs.layers.roads.layer import read_roads
from highground.inputs.region import Region
from highground.study.layers import RoadLayer
from tests.inputs.town import UTM, all_said, box, line, moved

WEST_ROAD = line((0, 1000), (850, 1000))
SPAN = line((850, 1000), (1150, 1000))
EAST_ROAD = line((1150, 1000), (2000, 1000))
LINES = [WEST_ROAD, SPAN, EAST_ROAD]
WHOLE = line((0, 1000), (500, 1000), (1000, 1000), (2000, 1000))


class Read:
    """Only the roads of a study, which is much quicker than all its layers."""

    def __init__(self, town, name, **keys):
        findings = Findings("[roads]")
        region = Region(CRS(UTM), box(0, 0, 2000, 2000), True, "boundary")
        layer = RoadLayer(path=town.folder / name, **keys)
        _, self.arcs = read_roads(layer, findings, region, 10_000)
        self.facts, self.warnings = (
            "\n".join(findings.facts["[roads]"]),
            "\n".join(all_said(findings)),
        )
        length_m = shapely.length(self.arcs["geometry"].to_numpy())
        self.road_m = round(length_m.sum())
        self.bridge_m = round(length_m[self.arcs["bridge"]].sum())
        self.tunnel_m = round(length_m[self.arcs["tunnel"]].sum())


def crossing(town, span, others=None, name="roads.geojson", **keys):
    """Read the three lines. `span` has the tags of the middle one, and `others` of the rest."""
    tags = [others or {}, span, others or {}]
    return Read(town, write(town, name, LINES, tags), **keys)


def write(town, name, lines, tags):
    """Write lines with their tags, in the format that the name gives."""
    file, in_degrees = town.folder / name, moved(lines, "EPSG:4326")
    file.unlink(missing_ok=True)
    columns = {key: [row.get(key) for row in tags] for own in tags for key in own}
    if file.suffix == ".geojson":
        features = [
            {"type": "Feature", "geometry": shape.__geo_interface__, "properties": own}
            for shape, own in zip(in_degrees, tags, strict=True)
        ]
        file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    elif file.suffix == ".parquet":
        geo = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}
        table = pyarrow.table(columns | {"geometry": shapely.to_wkb(in_degrees)})
        pyarrow.parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), file)
    elif file.suffix == ".osm":
        _write_osm(file, in_degrees, tags)
    else:
        as_json = {key: list(map(_as_json, cells)) for key, cells in columns.items()}
        town.vector(name, lines, **as_json)
    return name


def _as_json(cell):
    return json.dumps(cell) if isinstance(cell, list | dict) else cell


def _write_osm(file, lines, tags):
    places = dict.fromkeys(xy for shape in lines for xy in shape.coords)
    ids = {xy: number for number, xy in enumerate(places, 1)}
    with osmium.SimpleWriter(file) as writer:
        for xy, number in ids.items():
            writer.add(osmium.osm.mutable.Node(id=number, location=xy))
        for number, (shape, own) in enumerate(zip(lines, tags, strict=True), 1):
            nodes = [ids[xy] for xy in shape.coords]
            writer.add(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=own))
