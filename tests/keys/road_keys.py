"""Cases for the keys that only roads have."""

from tests.inputs.town import line
from tests.keys.cases import Case
from tests.keys.layer_files import column, reading, wide
from tests.keys.village import write_csv


def write_files(folder):
    # The second road stops 3 m short of the first.
    roads = line((300, 550), (900, 550)), line((600, 800), (600, 553))
    write_csv(folder / "gap.csv", *({"wkt": road.wkt} for road in roads))


CASES = [
    Case("roads.bridge", "raised", column("roads", "bridge"), [False], [True], wide("roads")),
    Case("roads.tunnel", "raised", column("roads", "tunnel"), [False], [True], wide("roads")),
    # The junction cuts the first road in two.
    Case("roads.snap_m", 5, lambda inputs: len(inputs.arcs), 2, 3, reading("roads", "gap.csv")),
]
