"""Cases for the keys that only roads have."""

from tests.inputs.town import line
from tests.keys.cases import Case
from tests.keys.layer_files import column, reading, wide
from tests.keys.village import write_csv


def write_files(folder):
    # The second road stops 3 m short of the first.
    roads = line((300, 550), (900, 550)), line((600, 800), (600, 553))
    write_csv(folder / "gap.csv", *({"wkt": road.wkt} for road in roads))
    write_csv(
        folder / "coded.csv",
        {"wkt": roads[0].wkt, "bridge": "2", "tunnel": "0", "rank": "primary"},
        {"wkt": roads[1].wkt, "bridge": "0", "tunnel": "3", "rank": "motorway"},
    )


BRIDGE, TUNNEL = column("roads", "bridge"), column("roads", "tunnel")
CODED = reading("roads", "coded.csv")

CASES = [
    Case("roads.bridge", "raised", BRIDGE, [False], [True], wide("roads")),
    Case("roads.tunnel", "raised", TUNNEL, [False], [True], wide("roads")),
    # The junction cuts the first road in two.
    Case("roads.snap_m", 5, lambda inputs: len(inputs.arcs), 2, 3, reading("roads", "gap.csv")),
    Case("roads.road_class", "rank", lambda inputs: len(inputs.arcs), 2, 1, CODED),
    Case("roads.bridge_values", ["2"], BRIDGE, [False, False], [True, False], CODED),
    Case("roads.tunnel_values", ["3"], TUNNEL, [False, False], [False, True], CODED),
    Case("roads.longest_bridge_m", 500, BRIDGE, [True], [False], wide("roads", bridge="raised")),
]
