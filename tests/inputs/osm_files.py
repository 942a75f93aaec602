"""Generated OpenStreetMap XML in the town's metres, which a test may then mangle."""

from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from tests.inputs.town import at, moved


def position(point):
    place = moved(shapely.Point(at(*point)), "EPSG:4326")
    return {"lon": f"{place.x:.7f}", "lat": f"{place.y:.7f}"}


class Map:
    def __init__(self):
        self.root, self.nodes, self.ways = Element("osm", version="0.6"), {}, []

    def node(self, point, tags=None, **attributes):
        if point not in self.nodes:
            self.nodes[point] = self._add("node", tags, **position(point), **attributes)
        return self.nodes[point]

    def way(self, tags, *points, **attributes):
        refs = [self.node(point).get("id") for point in points]
        self.ways.append(way := self._add("way", tags, **attributes))
        for ref in refs:
            SubElement(way, "nd", ref=ref)
        return way

    def area(self, tags, *outer_ids):
        relation = self._add("relation", tags | {"type": "multipolygon"})
        for ref in outer_ids:
            SubElement(relation, "member", type="way", ref=ref, role="outer")
        return relation

    def save(self, town):
        return {"path": town.text("map.osm", tostring(self.root, "unicode"))}

    def _add(self, kind, tags, **attributes):
        element = SubElement(self.root, kind, {"id": str(len(self.root) + 1), **attributes})
        for key, value in (tags or {}).items():
            SubElement(element, "tag", k=key, v=value)
        return element


def square(west, south, side):
    east, north = west + side, south + side
    return (west, south), (east, south), (east, north), (west, north), (west, south)
