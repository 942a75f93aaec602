"""The largest study that is accepted. Bangladesh as one study is well inside each figure."""

from typing import NamedTuple

from highground.errors import InputError


class LimitError(InputError):
    """A study too large to take on. Examining stops at once, before any heavy work."""


class Limit(NamedTuple):
    most: int
    things: str

    def enforce(self, count: float, subject: str, fix: str) -> None:
        """Refuse `count`, if too many. `subject` opens the sentence: "roads.gpkg holds"."""
        if count > self.most:
            raise LimitError(
                f"{subject} {count:,.0f} {self.things}, and the limit is {self.most:,}. {fix}"
            )


CELLS = Limit(4_000_000, "cells")
PIXELS = Limit(10_000_000_000, "pixels")
SITES = Limit(500_000, "sites")
PAIRS = Limit(50_000_000, "pairs of a cell and a site")
ROWS = Limit(30_000_000, "rows")
UNZIPPED_BYTES = Limit(20_000_000_000, "bytes")
