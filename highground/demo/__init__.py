"""Generate a region to try Highground on. No place or person in it is real."""

from highground.demo.region import write_region
from highground.demo.size import COUNTRY, DENSE_CITY, NIPPES, TINY, Size

__all__ = ["COUNTRY", "DENSE_CITY", "NIPPES", "TINY", "Size", "write_region"]
