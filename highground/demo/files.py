"""Write layers as a planner would have them, with the same bytes every time."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.raw
import shapely
from pyproj import Transformer

from highground.demo.terrain import CRS

# A GeoPackage records when it was written, which would change its hash.
FIXED_DATE = "2000-01-01T00:00:00.000Z"


def write_points(path: Path, table: pd.DataFrame) -> None:
    """A CSV file, with `lon` and `lat` in place of the table's `x` and `y`."""
    to_degrees = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
    lon, lat = to_degrees.transform(table["x"].to_numpy(), table["y"].to_numpy())
    located = table.drop(columns=["x", "y"]).assign(lon=lon.round(6), lat=lat.round(6))
    located.to_csv(path, index=False, lineterminator="\n")


def write_geopackage(path: Path, table: pd.DataFrame, geometry_type: str) -> None:
    """One layer, named after the file, of the table's `geometry` and its text columns."""
    fields = table.drop(columns="geometry")
    path.unlink(missing_ok=True)
    before = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": FIXED_DATE})
    try:
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(table["geometry"].to_numpy()),
            [np.where(values.isna(), np.array(None), values) for _, values in fields.items()],
            list(fields.columns),
            layer=path.stem,
            crs=CRS,
            geometry_type=geometry_type,
            promote_to_multi=geometry_type.startswith("Multi"),
            dataset_options={"VERSION": "1.3"},  # older QGIS warns about 1.4
        )
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": before})
