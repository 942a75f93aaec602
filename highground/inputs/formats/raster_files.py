"""Open a raster file, and find the variables of a NetCDF file or the rasters of a GeoPackage."""

import re
import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import rasterio
from rasterio.env import ensure_env
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.flood_words import Content, content_named
from highground.inputs.formats.offline import offline
from highground.wording import listed

# Formats that hold their own pixels. The sources of any other would escape the hashes.
_DRIVERS = [
    *("GTiff", "AAIGrid", "GRASSASCIIGrid", "netCDF", "GPKG", "HFA", "JP2OpenJPEG", "PNG", "JPEG"),
    *("EHdr", "ENVI", "GenBin", "SAGA", "RST", "AIG", "RRASTER", "PCRaster", "XYZ", "ZMap"),
    *("GSAG", "GSBG", "GS7BG", "NWT_GRD", "HDF5", "HDF5Image"),
]


class Variable(NamedTuple):
    """One of the rasters in a file. `layer` takes its name."""

    name: str
    description: str
    content: Content | None  # what its names say that it holds


class RasterFile:
    """rasterio's reader, with each use of it offline: GDAL opens sources and masks only on need."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._reader = self._call(_open, dataset)

    def __getattr__(self, name: str) -> Any:
        if callable(getattr(DatasetReader, name, None)):
            return partial(self._call, getattr(self._reader, name))
        return self._call(getattr, self._reader, name)

    def close(self) -> None:
        """Starts no thread, as the garbage collector may be the caller."""
        self._reader.close()

    def _call(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        return offline(self._dataset, ensure_env(call), *args, **kwargs)


def open_file(dataset: Dataset) -> RasterFile:
    """A reader of the file, or of the variable that `dataset.layer` names exactly."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return RasterFile(dataset)
    except RasterioError as error:
        unknown = "not recognized" in str(error)
        raise dataset.unreadable("its format is not known" if unknown else error) from None


def _open(dataset: Dataset) -> Any:
    if dataset.suffix == ".vrt":
        return rasterio.open(dataset.gdal_path)
    if dataset.layer and dataset.suffix == ".gpkg":
        return DatasetReader(dataset.gdal_path, driver=["GPKG"], TABLE=dataset.layer)
    file = DatasetReader(dataset.gdal_path, driver=_DRIVERS)
    if address := _addresses(file).get(dataset.layer or ""):
        file.close()
        return DatasetReader(address, driver=["netCDF"])
    return file


def variables_of(dataset: Dataset) -> list[Variable]:
    """The variables of a NetCDF file, or the rasters of a GeoPackage. Other formats have none."""
    if dataset.suffix == ".gpkg":
        return [Variable(name, "", content_named(name)) for name in dataset.raster_tables]
    with closing(open_file(replace(dataset, layer=None))) as file:
        if file.driver != "netCDF":
            return []
        names = list(_addresses(file))
        if not names and file.count:
            names = [file.tags(1).get("NETCDF_VARNAME", "")]
    found = []
    for name in names:
        with closing(open_file(replace(dataset, layer=name))) as file:
            said = names_of(file, 1) if file.count else ()
            description = next((text for text in said if text != name), "")
            found.append(Variable(name, description, content_named(*said)))
    return found


def choose_variable(dataset: Dataset, is_flood: bool, findings: Findings) -> Dataset:
    """The dataset with the exact name of its variable as `layer`, or None if it has none."""
    if not (variables := variables_of(dataset)):
        return replace(dataset, layer=None)
    if asked := dataset.layer:
        chosen = [variable for variable in variables if variable.name == asked] or [
            variable for variable in variables if variable.name.casefold() == asked.casefold()
        ]
    elif is_flood and len(variables) > 1:
        chosen = [variable for variable in variables if variable.content == "depth"]
    else:
        chosen = variables
    if len(chosen) != 1:
        choices = (f"{name} ({text})" if text else name for name, text, _ in variables)
        raise InputError(
            f"{dataset.name} holds {listed(choices, 30)}{f', but not {asked}' if asked else ''}. "
            f"Name one of them with {findings.key} layer."
        )
    why = ", the only one whose name says depth" if len(variables) > 1 and not asked else ""
    findings.note(f"layer {chosen[0].name}{why}")
    return replace(dataset, layer=chosen[0].name)


def names_of(file: Any, band: int) -> tuple[str, ...]:
    """What a file calls a band, the most exact name first."""
    tags = {name.casefold(): text for name, text in file.tags(band).items()}
    names = [tags.get(name) for name in ("standard_name", "long_name", "netcdf_varname")]
    # GDAL calls every raster of a GeoPackage "Height", unless it was told otherwise.
    if (description := file.descriptions[band - 1]) != "Height":
        names.append(description)
    return tuple(dict.fromkeys(name.strip() for name in names if name))


def band_dimensions(file: Any) -> dict[str, bool]:
    """The NetCDF dimensions along which the bands differ, and whether each is a time."""
    tags = file.tags()
    found = {}
    for name in filter(None, tags.get("NETCDF_DIM_EXTRA", "").strip("{}").split(",")):
        if not tags.get(f"NETCDF_DIM_{name}_DEF", "").startswith("{1,"):
            found[name] = bool(
                re.fullmatch(r"t|(n|max|valid)?_?time_?(s|max|steps?|\d)?", name.casefold())
                or " since " in tags.get(f"{name}#units", "")
                or tags.get(f"{name}#axis") == "T"
            )
    return found


def _addresses(file: Any) -> dict[str, str]:
    """By variable. They are GDAL's own, so no text from a study becomes part of an address."""
    if file.driver != "netCDF":
        return {}
    listing = file.tags(ns="SUBDATASETS")
    addresses = [text for name, text in listing.items() if name.endswith("_NAME")]
    return {address.rpartition('":')[2].strip('"'): address for address in addresses}
