"""What exposure costs: time in a full run, and disk for a large raster of people."""

import os
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import numpy as np
import pyogrio.raw
import rasterio
import shapely
from pyproj import Transformer
from rasterio.features import geometry_mask
from rasterio.transform import Affine

from benchmarks.meter import measure
from benchmarks.row import Row
from benchmarks.workbench import Workbench
from highground.database.cluster import Cluster
from highground.demo import NIPPES

# A busy machine only ever adds time, and a difference of two medians would mostly show that.
ROUNDS = 5
LEAST_PIXELS = 20_000_000
MOST_DISK_GB = 1.5
# Land for that many pixels of 30 m. It has the demo's sites, so that people are what is measured.
LARGE = replace(NIPPES, cells=72_000)


def time_added(bench: Workbench) -> Iterator[Row]:
    """For people as points and as a raster of about 100 m. The fastest run of each counts."""
    raster = bench.region("raster")
    use_raster(raster, arc_seconds=3)
    for people, study in (("points", bench.demo), ("a raster", raster)):
        words = ("run", study, "--direct", "--force")
        baseline = [sys.executable, "-m", "benchmarks.without_exposure", *words, "--json"]
        # The product is last, so that later cases find a snapshot that has its exposure.
        rounds = [(measure(baseline), bench.highground(*words)) for _ in range(ROUNDS)]
        without, run = (min(each, key=attrgetter("seconds")) for each in zip(*rounds, strict=True))
        if without.answer["objective"] != run.answer["objective"]:
            raise AssertionError(f"exposure changed the paper's plan: {without}, {run}")
        case, added = f"What exposure adds, people as {people}", run.seconds - without.seconds
        yield Row(case, "the run without it", added, without.seconds, 0.2)


def disk(bench: Workbench) -> Iterator[Row]:
    """The peak size of a new home folder: the database, its log of writes and temporary files."""
    study, home = bench.region("pixels", LARGE), bench.folder / "pixels-home"
    pixels = use_raster(study, arc_seconds=1)
    if pixels < LEAST_PIXELS:
        raise AssertionError(f"the region has only {pixels:,} populated pixels")
    (home / "tmp").mkdir(parents=True)
    command = ["env", f"HIGHGROUND_HOME={home}", f"TMPDIR={home / 'tmp'}", sys.executable]
    command += ["-m", "highground", "run", str(study), "--direct", "--json"]
    sizes = []
    try:
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(measure, command)
            while wait([running], timeout=0.5).not_done:
                sizes.append(_bytes_in(home))
        seconds = running.result().seconds
        sizes.append(_bytes_in(home))
    finally:
        Cluster(home).stop()
    case = f"Peak disk in GB, for {pixels / 1e6:.1f} million pixels in {seconds:.0f} s"
    yield Row(case, "the limit, in GB", max(sizes) / 1e9, MOST_DISK_GB, 1)


def use_raster(study: Path, arc_seconds: float) -> int:
    """Give a generated region people in every pixel of its land. Returns how many pixels."""
    about, _, districts, _ = pyogrio.raw.read(study.with_name("boundary.gpkg"))
    to_degrees = Transformer.from_crs(about["crs"], "EPSG:4326", always_xy=True).transform
    land = shapely.transform(shapely.from_wkb(districts), to_degrees, interleaved=False)
    (west, south, east, north), step = shapely.total_bounds(land), arc_seconds / 3600
    shape = int((north - south) / step) + 1, int((east - west) / step) + 1
    place = Affine(step, 0, west, 0, -step, north)
    # About 250 people in a km², and no two pixels alike, so that nothing compresses well.
    people = np.random.default_rng(1).random(shape, np.float32) + np.float32(0.5)
    people *= np.float32(0.22 * arc_seconds**2) * geometry_mask(land, shape, place, invert=True)
    profile = {"crs": "EPSG:4326", "transform": place, "dtype": "float32", "tiled": True}
    with rasterio.open(
        study.with_name("people.tif"), "w", "GTiff", *shape[::-1], 1, **profile
    ) as f:
        f.write(people, 1)
    table = '[population]\npath = "people.tif"\n\n'
    study.write_text(re.sub(r"\[population\].*?\n\n", table, study.read_text(), flags=re.DOTALL))
    return int(np.count_nonzero(people))


def _bytes_in(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # the server removed it meanwhile
                total += Path(parent, name).lstat().st_blocks * 512
    return total
