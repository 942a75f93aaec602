"""Invented names, put together from the words of names.toml."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from numpy.random import Generator

WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def place_names(rng: Generator, on_shore: Sequence[bool]) -> list[str]:
    """A different name for each place. The first places get the shortest names."""
    names = {True: _names(rng, WORDS["shore"]), False: _names(rng, WORDS["inland"])}
    return [next(names[shore]) for shore in on_shore]


def building_names(rng: Generator, kinds: Sequence[str], places: Sequence[str]) -> list[str]:
    """A different name for each building, after the place that it stands in."""
    seen: Counter[str] = Counter()
    usual = dict(zip(places, rng.choice(3, len(places), p=(0.6, 0.25, 0.15)), strict=True))
    names = []
    for place in places:
        kind = kinds[(usual[place] + seen[place]) % len(kinds)]
        lap = seen[place] // len(kinds)
        of = "d’" if place[0] in "AEIOU" else "de "
        names.append(f"{kind} {of}{place}" + (f" nº {lap + 1}" if lap else ""))
        seen[place] += 1
    return names


def _names(rng: Generator, landforms: Sequence[str]) -> Iterator[str]:
    """Names without end, in which no emblem comes again until all have been used."""
    emblems = rng.permutation(WORDS["emblems"])
    first = rng.integers(len(landforms), size=len(emblems))
    plain = [
        f"{landforms[(start + turn) % len(landforms)]}-{emblem}"
        for turn in range(len(landforms))
        for start, emblem in zip(first, emblems, strict=True)
    ]
    for lap in count(1):
        for quarter in WORDS["quarters"]:
            yield from (quarter + name + (f" {lap}" if lap > 1 else "") for name in plain)
