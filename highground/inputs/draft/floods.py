"""Choose the flood maps: depths before anything else, and one for each return period."""

from collections.abc import Sequence

import numpy as np

from highground.errors import InputError
from highground.inputs.draft.choices import Choice, Chooser, tiles_with
from highground.inputs.draft.names import suggests
from highground.inputs.draft.people import looks_like_sites
from highground.inputs.draft.return_periods import ReturnPeriod, return_period_in
from highground.inputs.draft.survey import Download
from highground.inputs.formats.rasters import WindowReader, split
from highground.inputs.formats.words import plain
from highground.inputs.region import overlaps

WINDOWS_SAMPLED = 16


def choose_floods(chooser: Chooser) -> None:
    """A map that may not be of depths is the last resort, and checking the draft warns of it."""
    people = chooser["population"]
    box = people.downloads[0].box if people else None

    def rank(d: Download) -> tuple[bool, ...]:
        covers = bool(box and d.box and overlaps(d.box, box).any())
        return covers, not d.is_named("population"), d.content == "depth", d.is_named("flood")

    for suits in (_may_be_depths, _are_flood_zones, _may_be_a_flood):
        if suited := chooser.ranked(suits, lambda d: (*rank(d), _wetness(d), d.size)):
            best = suited[0]
            # One tile may look odd by its values, such as a tile that is all river.
            tiles = [d for d in chooser.left if d.name_without_place == best.name_without_place]
            suited += [d for d in tiles if d.raster and d not in suited and not d.said_content]
            peers = [d for d in suited if rank(d) == rank(best)]
            floods = _by_return_period(peers) or [Choice("flood", tiles_with(best, suited))]
            chosen = [download for flood in floods for download in flood.downloads]
            floods[-1].rivals = [download for download in suited if download not in chosen]
            for flood in floods:
                chooser.add(flood)
            return


def _may_be_depths(d: Download) -> bool:
    if d.form != "raster" or d.content not in (None, "depth"):
        return False
    is_named = d.content == "depth" or d.is_named("flood")
    return is_named or not (d.is_named("other") or d.is_named("water"))


def _are_flood_zones(d: Download) -> bool:
    headers = d.rows.headers if d.rows else []
    has_column = any(suggests(plain(header), "flood") for header in headers)
    is_said = d.is_named("flood") or d.content == "depth"
    return d.form == "polygon" and (is_said or (has_column and not looks_like_sites(d)))


def _may_be_a_flood(d: Download) -> bool:
    """Some publishers call depths "levels", and a very deep flood looks like terrain."""
    is_doubtful = d.content in ("level", "rating") if d.said_content else d.is_named("flood")
    return d.form == "raster" and is_doubtful


def _by_return_period(ranked: Sequence[Download]) -> list[Choice]:
    """One flood for each period of the first map that names one, from common to rare."""
    periods = {d: period for d in ranked if (period := _period(d))}
    if not periods:
        return []
    first = next(iter(periods.values()))
    floods = []
    for years in sorted({period.years for period in periods.values()}):
        maps = [d for d, period in periods.items() if period.years == years]
        in_series = [d for d in maps if periods[d].series == first.series]
        tiles = tiles_with((in_series or maps)[0], maps)
        if in_series or len(tiles) == len(maps):
            floods.append(Choice("flood", tiles, {"return_period": years}))
    if len(floods) == 1:
        return floods if first.is_certain and ranked[0] in periods else []
    for flood in floods:
        flood.keys = {"name": f"1 in {flood.keys['return_period']}", **flood.keys}
    return floods


def _period(d: Download) -> ReturnPeriod | None:
    """The folder may name it, as in rp100/depth.tif."""
    own = f"{d.file.stem} {d.layer or ''}"
    return return_period_in(own) or return_period_in(f"{d.folders} {own}")


def _wetness(download: Download) -> float:
    """The mean value of some windows, which ranks the scenarios of one model."""
    if download.raster is None:
        return -1.0
    windows = list(split(download.raster.whole, 512))
    means = []
    with WindowReader() as reader:
        for window in windows[:: len(windows) // WINDOWS_SAMPLED + 1]:
            try:
                stored, known = reader.read(download.raster, window, ())
            except InputError:
                return -1.0
            means.append(np.where(known & (stored > 0), stored, 0).mean(dtype=float))
    return float(np.mean(means))
