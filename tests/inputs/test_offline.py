"""No file makes GDAL or PROJ reach the network. Every address here is the test's own listener."""

import os
import subprocess
import sys
from urllib.parse import quote
from urllib.request import urlopen

import pyogrio
import pytest
import rasterio
import rasterio.shutil
import rasterio.vrt

from highground.cli import main
from highground.inputs.files import files_behind
from highground.inputs.formats import offline
from tests.inputs.remote_files import (
    Listener,
    linked_geojson,
    raster_vrt,
    saved_from_wfs,
    tile_service,
    vector_vrt,
    zipped,
)
from tests.inputs.town import UTM, Town, assert_same, assert_says, said_of

pytestmark = pytest.mark.slow
REFUSAL = "needs something from the network"
MASK_FLAGS = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can forbid sockets")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    started = Listener(Town(tmp_path_factory.mktemp("served")).folder)
    with started.process:
        yield started
        started.process.kill()


@pytest.fixture
def url(server, monkeypatch):
    """The listener's address. The test fails if anything connects to it."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    server.take_count()
    yield server.url
    assert server.take_count() == 0


def behind_a_vrt(town, content):
    return town.text("outer.vrt", raster_vrt(town.text("inner.tif", content)))


def with_a_mask(town, url):
    town.text("flood.tif.msk", raster_vrt(f"/vsicurl/{url}/flood.tif", "Byte", MASK_FLAGS))
    return "flood.tif"


def wmts(url):
    return f"<GDAL_WMTS><GetCapabilitiesUrl>{url}/wmts.xml</GetCapabilitiesUrl></GDAL_WMTS>"


def with_metadata(town, url):
    item = f'<MDI key="OVERVIEW_FILE">/vsicurl/{url}/flood.tif</MDI>'
    metadata = f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>'
    town.text("flood.tif.aux.xml", metadata)
    halved = '<SrcRect xOff="0" yOff="0" xSize="200" ySize="200"/>'
    halved += '<DstRect xOff="0" yOff="0" xSize="100" ySize="100"/></SimpleSource>'
    return town.text("small.vrt", raster_vrt("flood.tif").replace("</SimpleSource>", halved))


def union(town, source):
    return vector_vrt(town.folder / "roads.geojson", source)


FLOODS = {
    "nested": lambda town, url: behind_a_vrt(town, raster_vrt(f"/vsicurl/{url}/flood.tif")),
    "streamed": lambda town, url: behind_a_vrt(
        town, raster_vrt(f"/vsicurl_streaming/{url}/flood.tif")
    ),
    "plain address": lambda town, url: behind_a_vrt(town, raster_vrt(f"{url}/flood.tif")),
    "tile service": lambda town, url: behind_a_vrt(town, tile_service(url)),
    "tile service as a vrt": lambda town, url: town.text("map.vrt", tile_service(url)),
    "wmts": lambda town, url: town.text("map.vrt", wmts(url)),
    "mask": with_a_mask,
    "metadata": with_metadata,
}
ROADS = {
    "union": lambda town, url: town.text("a.gpkg", union(town, f"/vsicurl/{url}/roads.geojson")),
    "zipped": lambda town, url: zipped(town, "a.zip", "a.gml", union(town, f"{url}/roads.geojson")),
    "wfs": lambda town, url: town.text(
        "a.gml", f"<OGRWFSDataSource><URL>{url}/wfs</URL></OGRWFSDataSource>"
    ),
    "crs link": lambda town, url: town.text("a.geojson", linked_geojson(url)),
}
CASES = [pytest.param("flood", write, id=name) for name, write in FLOODS.items()]
CASES += [pytest.param("roads", write, id=name) for name, write in ROADS.items()]


@pytest.mark.parametrize("can_forbid_sockets", [True, False])
@pytest.mark.parametrize(("table", "write"), CASES)
def test_a_file_that_needs_the_network_is_refused(
    town, url, table, write, can_forbid_sockets, monkeypatch
):
    if not can_forbid_sockets:  # as on macOS
        monkeypatch.setattr(offline, "forbid_sockets", lambda: None)
    path = write(town, url)
    for _ in range(2):  # GDAL remembers an address that failed
        assert_says(town.refusal(**{table: {"path": path}}), path, REFUSAL)


@on_linux
@pytest.mark.parametrize(
    "source",
    [
        "/vsicurl/{url}/flood.tif",
        "/vsicurl?proxy={quoted}&url={quoted}%2Fflood.tif",
        'NETCDF:"{url}/flood.nc":depth',
        "PG:host=127.0.0.1 port={port} dbname=maps",
    ],
)
def test_no_way_round_gdals_settings_is_left(town, server, url, source, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    source = source.format(url=url, quoted=quote(url, safe=""), port=server.port)
    assert "outer.vrt" in town.refusal(flood={"path": behind_a_vrt(town, raster_vrt(source))})
    assert "a.gpkg" in town.refusal(roads={"path": town.text("a.gpkg", union(town, source))})


def test_a_file_that_holds_its_data_is_read_whatever_else_it_names(town, clean, url):
    town.text("flood.tif.ovr", wmts(url))
    assert_same(town.read(roads={"path": town.text("a.gml", saved_from_wfs(url))}), clean)


def test_a_link_in_a_kml_file_is_not_followed_in_silence(town, url):
    kml = (
        f"<kml><Document><NetworkLink><Link><href>{url}/more.kml</href></Link></NetworkLink>"
        "<Placemark><Point><coordinates>-73.85,18.5</coordinates></Point></Placemark>"
        "</Document></kml>"
    )
    for path in (town.text("a.kml", kml), zipped(town, "a.kmz", "doc.kml", kml)):
        assert f"{path} has a NetworkLink" in said_of(town.read(candidates={"path": path}))


def test_vrts_of_local_files_are_read(town, clean):
    flood = behind_a_vrt(town, raster_vrt("flood.tif"))
    roads = town.text("a.geojson", vector_vrt(town.folder / "roads.geojson"))
    assert_same(town.read(flood={"path": flood}, roads={"path": roads}), clean)
    # Whatever a VRT is called, a change to its sources must be noticed.
    assert town.folder / "flood.tif" in files_behind(town.folder / flood, "[flood]")
    assert town.folder / "roads.geojson" in files_behind(town.folder / roads, "[roads]")


@pytest.mark.parametrize("fault", ["damaged", "nested", "mask"])
def test_a_source_that_failed_is_never_read_as_dry_land(town, clean, url, fault):
    path = behind_a_vrt(town, "not a raster") if fault == "damaged" else FLOODS[fault](town, url)
    # GDAL remembers for as long as any VRT is open, and by addresses that only sometimes recur.
    with rasterio.open(town.folder / town.text("other.vrt", raster_vrt("flood.tif"))) as other:
        other.read()
        for _ in range(20):
            assert path in town.refusal(flood={"path": path})
        (town.folder / "flood.tif.msk").unlink(missing_ok=True)
        town.text("inner.tif", raster_vrt("flood.tif"))
        assert_same(town.read(flood={"path": path}), clean)


def test_the_program_keeps_its_own_network(town, server, url):
    flood, roads = f"/vsicurl/{url}/flood.tif", f"{url}/roads.geojson"
    town.refusal(
        flood={"path": behind_a_vrt(town, raster_vrt(flood))},
        roads={"path": town.text("a.gpkg", union(town, roads))},
    )
    assert server.take_count() == 0
    with urlopen(roads) as answer, rasterio.open(flood) as file:
        assert (answer.status, file.width, pyogrio.read_info(roads)["features"]) == (200, 200, 2)
    assert server.take_count() >= 3


def test_init_check_and_run_name_the_file(town, url, command, capsys):
    with_a_mask(town, url)
    town.text("roads.geojson", linked_geojson(url))
    study = town.folder / "study.toml"
    assert main(["init", str(town.folder)]) == 0
    assert_says(study.read_text(), f"flood.tif {REFUSAL}", f"roads.geojson {REFUSAL}")
    study.write_text("".join(f'{k}.path = "{v["path"]}"\n' for k, v in town.tables.items()))
    for arguments in (["check"], ["run", "--direct"]):
        done = command(*arguments, study)
        assert done.returncode == 2
        assert_says(done.stdout + done.stderr, f"flood.tif {REFUSAL}", f"roads.geojson {REFUSAL}")


def test_proj_downloads_no_grid_even_if_it_is_allowed_to(town, url):
    crs = "+proj=utm +zone=18 +ellps=WGS84 +nadgrids=@grid.tif,null +type=crs"
    with (
        rasterio.open(town.folder / "flood.tif") as flood,
        rasterio.vrt.WarpedVRT(flood, src_crs=crs, crs=UTM) as warped,
    ):
        rasterio.shutil.copy(warped, town.folder / "warped.vrt", driver="VRT")
    tables = town.tables | {"flood": {"path": "warped.vrt"}}
    lines = [f'{table}.path = "{keys["path"]}"' for table, keys in tables.items()]
    town.text("study.toml", "\n".join([*lines, f'roads.crs = "{crs}"']))
    program = (
        "import pyproj, sys; from highground.cli import main; code = main(['check', 'study.toml']);"
        "assert pyproj.network.is_network_enabled(); sys.exit(code)"
    )
    allowed = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url}
    allowed["PROJ_USER_WRITABLE_DIRECTORY"] = str(town.folder)
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=town.folder,
        env=os.environ | allowed,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
