from dataclasses import astuple, dataclass

CELL_M = 500
PIXEL_M = 10


@dataclass(frozen=True)
class Size:
    """What a run on the region counts, with every setting at its default."""

    cells: int  # populated 500 m cells
    candidates: int  # candidates within 150 m of a road. The file lists a few more, which are not
    existing: int  # existing shelters
    road_nodes: int  # line ends, and vertices that lines share

    def __post_init__(self) -> None:
        if self.cells < 50 or self.road_nodes < 60 or self.candidates < 1 or self.existing < 0:
            raise ValueError("a region needs at least 50 cells, 60 road nodes and 1 candidate")

    def scaled(self, factor: float) -> "Size":
        """A region `factor` times as large, and as densely settled."""
        return Size(*(round(count * factor) for count in astuple(self)))


TINY = Size(cells=150, candidates=16, existing=6, road_nodes=300)
NIPPES = Size(cells=5_300, candidates=350, existing=144, road_nodes=6_400)
DENSE_CITY = Size(cells=2_750, candidates=700, existing=280, road_nodes=30_000)
COUNTRY = Size(cells=110_000, candidates=7_000, existing=3_000, road_nodes=130_000)
