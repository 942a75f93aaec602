"""Seeded walking networks, stored as the route stage stores them, and a plain search of each.

Nodes lie on a lattice, so that many walks tie, and some nodes are exactly at the rim of a cell's
links. Roads wind, end and fall into pieces. A river runs north to south, with one far bridge.
"""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra
from sqlalchemy import text

SRID, TOP_KMH, STEP_M, RADIUS_M, CELL_LINK_M = 32618, 4.0, 100, 600, 500
SIDE = 36  # in nodes, around the origin, so that coordinates take both signs
WEST_BANK, EAST_BANK = 230, 270
CELLS, SITES = 10_000, 20_000  # their first ids


class Network:
    def __init__(self, seed, routes):
        self.is_paper = routes == "paper"
        self._random = np.random.default_rng(seed)
        lattice = np.indices((SIDE, SIDE)).reshape(2, -1).T
        self.roads = self._nodes(0, (lattice - SIDE // 2) * STEP_M)
        self.cells = self._nodes(CELLS, self._random.integers(-9, 10, (60, 2)) * STEP_M)
        self.sites = self._nodes(SITES, self._random.integers(-45, 45, (25, 2)) * 20.0 + 5)
        self.nodes = pd.concat([self.roads, self.cells, self.sites])

        legs = [self._lines(self.roads, self.sites, 110)]
        if not self.is_paper:
            legs += [self._lines(self.cells, end, 110) for end in (self.roads, self.sites)]
        legs = pd.concat(legs).sample(frac=0.5, random_state=seed)
        self.edges = pd.concat([self._arcs(), legs.assign(two_way=False)], ignore_index=True)
        self.links = self._lines(self.cells, self.roads, CELL_LINK_M if self.is_paper else -1)
        self.pairs = self._near(self.cells, self.sites, RADIUS_M)[["source", "target"]]

    def plain_walks(self):
        """The hours of each pair that has a path, by one search with every edge and link."""
        back = self.edges[self.edges.two_way].rename(
            columns={"source": "target", "target": "source"}
        )
        hours = dijkstra(
            self._graph(pd.concat([self.edges, back, self.links])), indices=self.cells.index
        )
        found = {
            (cell, site): hours[cell - CELLS, site] for cell, site in self.pairs.to_numpy().tolist()
        }
        return {pair: hours for pair, hours in found.items() if np.isfinite(hours)}

    def store(self, connection):
        """Returns the network's id."""
        map_id = store_map(connection)
        connection.execute(
            text("insert into highground_store.map_areas values (:map, 'water', true, :river)"),
            {"map": map_id, "river": ewkt(shapely.box(WEST_BANK, -1e5, EAST_BANK, 1e5))},
        )
        network_id = connection.scalar(
            text(
                """
                insert into highground_store.networks
                    (study, fingerprint, map_id, srid, radius_m, cell_link_m, top_speed_kmh)
                values ('seeded', '', :map, :srid, :radius, :link, :top)
                returning network_id
                """
            ),
            {"map": map_id, "srid": SRID, "radius": RADIUS_M, "top": TOP_KMH}
            | {"link": CELL_LINK_M if self.is_paper else None},
        )
        _, pieces = connected_components(
            self._graph(self.edges[self.edges.two_way]), directed=False
        )
        with connection.connection.cursor() as cursor:
            with cursor.copy(
                "copy highground_store.network_nodes"
                " (network_id, node_id, x, y, speed_kmh, piece, clear_m) from stdin"
            ) as copy:
                for node, x, y, kmh in self.nodes.itertuples():
                    piece = int(pieces[node]) if node < CELLS else None
                    clear_m = _clear_m(x) if CELLS <= node < SITES else None
                    copy.write_row((network_id, node, x, y, kmh, piece, clear_m))
            with cursor.copy("copy highground_store.network_edges from stdin") as copy:
                for edge in self.edges.itertuples():
                    ends = self.nodes.loc[[edge.source, edge.target]].to_numpy()[:, :2]
                    copy.write_row(
                        (
                            *(network_id, edge.Index + 1, edge.source, edge.target, edge.hours),
                            *(edge.two_way, False, edge.source >= CELLS),
                            *ends[int(edge.target >= SITES)].tolist(),
                            ewkt(shapely.LineString(ends)),
                        )
                    )
        return network_id

    def _nodes(self, first_id, places):
        """Most are dry, some slow, and some closed."""
        speeds = self._random.choice([TOP_KMH, 3, 0.5, 0], len(places), p=[0.6, 0.2, 0.1, 0.1])
        nodes = pd.DataFrame(places, columns=["x", "y"], dtype=float).assign(kmh=speeds)
        return nodes.set_axis(nodes.index + first_id)

    def _arcs(self):
        arcs = self._near(self.roads, self.roads, STEP_M).query("source < target")
        is_bridge = arcs.is_over_river & (arcs.y == self.roads.y.max())
        is_kept = ~arcs.is_over_river & (self._random.random(len(arcs)) < 0.68)
        arcs = arcs[(is_bridge | is_kept) & np.isfinite(arcs.hours)]
        winding = self._random.choice([1, 1, 1.5], len(arcs))
        return arcs.assign(hours=arcs.hours * winding, two_way=True)

    def _lines(self, sources, targets, longest_m):
        lines = self._near(sources, targets, longest_m)
        return lines[~lines.is_over_river & np.isfinite(lines.hours)]

    @staticmethod
    def _near(sources, targets, longest_m):
        both = sources.reset_index(names="source").merge(
            targets.reset_index(names="target"), how="cross", suffixes=("", "_end")
        )
        length_m = np.hypot(both.x - both.x_end, both.y - both.y_end)
        return both.assign(
            hours=length_m / 1000 / ((both.kmh + both.kmh_end) / 2),
            is_over_river=(np.minimum(both.x, both.x_end) < EAST_BANK)
            & (np.maximum(both.x, both.x_end) > WEST_BANK),
        )[length_m <= longest_m]

    def _graph(self, edges):
        size = self.nodes.index.max() + 1
        return coo_array((edges.hours, (edges.source, edges.target)), shape=(size, size)).tocsr()


def store_map(connection, cell_m=500, pixel_m=10):
    return connection.scalar(
        text(
            """
            insert into highground_store.flood_maps (study, fingerprint, cell_m, pixel_m, extent)
            values ('seeded', '', :cell_m, :pixel_m, 'polygon empty')
            returning map_id
            """
        ),
        {"cell_m": cell_m, "pixel_m": pixel_m},
    )


def ewkt(shape):
    return f"SRID={SRID};{shape.wkt}"


def _clear_m(x):
    """The least distance to the river within each degree, or None if it is beyond the links."""
    east_m = WEST_BANK - x if x < WEST_BANK else EAST_BANK - x
    if abs(east_m) > CELL_LINK_M:
        return None
    closeness = np.cos(np.radians(np.arange(361))) / east_m
    return [
        1 / most if most > 1e-9 else np.inf
        for most in np.maximum(closeness[:-1], closeness[1:]).tolist()
    ]
