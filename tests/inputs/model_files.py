"""Rasters in the formats that flood models write."""

import gzip

import numpy as np
import rasterio
from scipy.io import netcdf_file

from tests.inputs.town import UTM, at, from_origin

TOWN = from_origin(*at(0, 2000), 10, 10)


def write_netcdf(file, variables, attributes=None, transform=TOWN, along="time"):
    """A variable with three dimensions has one step for each value `along` the first."""
    *_, height, width = next(iter(variables.values())).shape
    axes = {
        "y": transform.f + transform.e * (np.arange(height)[::-1] + 0.5),
        "x": transform.c + transform.a * (np.arange(width) + 0.5),
    }
    if steps := [len(values) for values in variables.values() if values.ndim == 3]:
        axes[along] = 10.0 * np.arange(1, steps[0] + 1)
    with netcdf_file(file, "w") as out:
        for name, values in axes.items():
            out.createDimension(name, len(values))
            axis = out.createVariable(name, "d", (name,))
            axis[:] = values
            if name in ("x", "y"):
                axis.standard_name, axis.units = f"projection_{name}_coordinate", "m"
        for name, values in variables.items():
            variable = out.createVariable(name, "f", (along, "y", "x")[-values.ndim :])
            variable[:] = values[..., ::-1, :]
            variable.units, variable._FillValue = "m", np.float32(9999)
            for attribute, value in (attributes or {}).get(name, {}).items():
                setattr(variable, attribute, value)
    return file.name


def write_grid(file, values):
    header = "ncols 200\nnrows 200\nxllcorner {}\nyllcorner {}\ncellsize 10\nNODATA_value -9999"
    np.savetxt(file, values, "%g", header=header.format(*at(0, 0)), comments="")
    return file.name


def add_to_geopackage(file, table, values):
    options = {"RASTER_TABLE": table, "APPEND_SUBDATASET": "YES" if file.exists() else "NO"}
    with rasterio.open(file, "w", "GPKG", 200, 200, 1, UTM, TOWN, "float32", **options) as out:
        out.write(values, 1)
    return file.name


def gzipped(file):
    """Replace a file with its gzipped form."""
    packed = file.with_name(f"{file.name}.gz")
    packed.write_bytes(gzip.compress(file.read_bytes()))
    file.unlink()
    return packed.name
