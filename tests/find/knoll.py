"""A flooded plain with one road along y = 500, a village at (750, 450), and a school far away.

The knoll is 40 m square, and lies across the border of two cells at x = 1000.
"""

from tests.regions import EAST, NORTH, HandRegion

KNOLL = (980, 530, 1020, 570)


def plain(folder, *dry):
    region = HandRegion(folder, 3000, 1500)
    region.water(0, 0, 3000, 1500, 0.6)
    for west, south, east, north in dry:  # and one pixel more, since the map may be off by that
        region.water(west - 10, south - 10, east + 10, north + 10, 0)
    region.village(750, 450, 1000)
    region.road((100, 500), (750, 500), (1000, 500), (2900, 500))
    return region


def write(region, **tables):
    usual = {
        "name": "knoll",
        "candidates": {"find": True, "set_back_m": 0},
        "flood": {"nodata_means": "unknown"},
        "population": {"spread_m": 10},
        "risk": {"demand_share": 0.1},
        "walking": {"radius_m": 1000},
        "lives": {"mortality": [[0, 0.01]], "walk_loss_per_hour": 0},
        "plan": {"model": "lives"},
    }
    return region.write(**usual | tables)


def found_in(tables):
    """Where the found sites are, from west to east."""
    sites = {(s["x"] - EAST, s["y"] - NORTH) for s in tables["snapshot_sites"] if s["is_found"]}
    return sorted(sites)


def are_on(sites, *boxes):
    """One on each, with its whole building of 18 m."""
    return len(sites) == len(boxes) and all(
        west + 9 <= x <= east - 9 and south + 9 <= y <= north - 9
        for (x, y), (west, south, east, north) in zip(sites, boxes, strict=True)
    )
