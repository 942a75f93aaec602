"""Random choices that look natural: smooth noise over the map, and weighted draws."""

import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage

from highground.arrays import Floats, Heights, Ints


def texture(rng: Generator, side: int, feature_px: float, smoothness: float) -> Heights:
    """A square of fractal noise, of mean 0 and deviation 1, that tiles without a seam."""
    frequency = np.hypot(fft.fftfreq(side)[:, None], fft.rfftfreq(side))
    spectrum = (1 + (frequency * feature_px) ** 2) ** (-smoothness / 2)
    field = fft.irfft2(fft.rfft2(rng.standard_normal((side, side))) * spectrum)
    return np.asarray((field - field.mean()) / field.std(), dtype=np.float32)


def noise(rng: Generator, points: Floats, feature_m: float) -> Floats:
    """A new smooth field of deviation about 1, with humps about `feature_m` apart, at `points`."""
    field = texture(rng, side=128, feature_px=8, smoothness=4)
    at = (points * (8 / feature_m)).T % 128
    return np.asarray(ndimage.map_coordinates(field, at, order=3, mode="grid-wrap"), dtype=float)


def crumple(
    rng: Generator, points: Floats, coarse_m: float, fine_m: float, strength: float
) -> Floats:
    """Bend the plane at every scale between two, so that lines wander but seldom cross."""
    while coarse_m >= fine_m:
        shift = np.column_stack([noise(rng, points, coarse_m), noise(rng, points, coarse_m)])
        points = points + strength * coarse_m * shift
        coarse_m /= 1.6
    return points


def draw(rng: Generator, weights: Floats, count: int) -> Ints:
    """Up to `count` different positions, likelier the more they weigh. Weight 0 is never drawn."""
    possible = np.flatnonzero(weights > 0)
    wait = rng.exponential(size=len(possible)) / weights[possible]
    return possible[np.argsort(wait, kind="stable")[:count]]


def headings(rng: Generator, count: int) -> Floats:
    angle = rng.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angle), np.sin(angle)])
