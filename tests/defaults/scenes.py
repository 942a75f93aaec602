"""Generated scenes that follow the default method. Coordinates are metres."""

import numpy as np

from tests.regions import HandRegion

NEED = 0.147 * 600


def street(folder, depth_m=0.6):
    """600 people live in water at the west end of a dry street, 3 km long. It has no site yet."""
    region = HandRegion(folder, 3000, 1000)
    region.water(0, 0, 500, 500, depth_m)
    region.village(250, 250, 600)
    region.road(*((x, 250) for x in range(250, 3000, 250)))
    return region


def write(region, **tables):
    return region.write(method="highground", **tables)


def random_scene(folder, seed):
    """Pools, villages and sites at random, on a grid of roads. Half of the sites are in water."""
    rng, region = np.random.default_rng(seed), HandRegion(folder, 3000, 2000)
    for line in range(250, 2000, 500):
        region.road(*((x, line) for x in range(250, 3000, 500)))
    for line in range(250, 3000, 500):
        region.road(*((line, y) for y in range(250, 2000, 500)))
    for _ in range(9):
        west, south = (10 * rng.integers(0, [220, 130])).tolist()
        width, height = (10 * rng.integers(25, 70, 2)).tolist()
        region.water(west, south, west + width, south + height, rng.choice([0.2, 0.6, 0.9, 1.6]))

    def by_a_road():
        return rng.uniform(250, 2750), 250 + 500 * rng.integers(4) + rng.uniform(-40, 40)

    for _ in range(25):
        region.village(*by_a_road(), int(rng.integers(20, 600)))
    for number in range(7):
        region.candidate(f"c{number}", *by_a_road())
    for number in range(3):
        region.existing(f"e{number}", *by_a_road(), area_m2=int(rng.integers(60, 400)))
    return region
