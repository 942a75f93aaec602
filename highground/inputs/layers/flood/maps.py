from highground.errors import InputError
from highground.inputs.files import mask_of
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import datasets
from highground.inputs.formats.features import Features
from highground.inputs.formats.rasters import Raster, open_rasters
from highground.inputs.layers.flood.ground import masked
from highground.inputs.layers.flood.polygon_maps import polygon_map, read_zones
from highground.inputs.layers.flood.raster_maps import raster_map, tally_values
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.longitudes import within_180
from highground.inputs.projection import box_round
from highground.inputs.region import Region, box_of
from highground.study.layers import FloodLayer
from highground.study.settings import Grid
from highground.wording import listed

QUICK_PIXELS = 50_000_000


def _zones(layer: FloodLayer, findings: Findings) -> Features:
    """A GeoPackage with both polygons and rasters is read as polygons, unless a raster is named."""
    rasters = [name for found in datasets(layer, findings.key) for name in found.raster_tables]
    try:
        zones = read_zones(layer, findings)
    except InputError as error:
        if not rasters:
            raise
        raise type(error)(
            f"{error} To read a raster instead, name it with {findings.key} layer: "
            f"the file also holds {listed(rasters, 30)}."
        ) from None
    if rasters and not layer.layer:
        findings.note(f"read as polygons; the file also holds the raster {listed(rasters)}")
    return zones


class OpenedMap:
    def __init__(self, layer: FloodLayer, findings: Findings) -> None:
        self.layer, self.findings = layer, findings
        self._source: list[Raster] | Features
        if rasters := open_rasters(layer, findings):
            self._source, self.file = rasters, rasters[0].dataset.name
            self.box = within_180(box_round([raster.box for raster in rasters]))
        else:
            self._source = zones = _zones(layer, findings)
            self.file, self.box = zones.file, within_180(box_of(zones))

    def over(self, region: Region, bounds: Bounds, grid: Grid) -> FloodMap:
        if isinstance(self._source, Features):
            flood = polygon_map(self._source, self.layer, region, bounds, grid)
        else:
            flood = raster_map(self._source, self.layer, self.findings, region, bounds, grid)
        mask = mask_of(self.layer, self.findings.key)
        return masked(flood, mask, self.findings, region, bounds, grid) if mask else flood

    def check_alone(self) -> None:
        """With no region to cut it to, check the values of a map that is quick to read whole."""
        rasters = [] if isinstance(self._source, Features) else self._source
        if sum(raster.width * raster.height for raster in rasters) <= QUICK_PIXELS:
            tally_values([(raster, raster.whole) for raster in rasters], self.layer, self.findings)
