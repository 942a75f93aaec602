"""Which ways a person may walk."""

from collections.abc import Mapping

WALKABLE = (
    *("trunk", "trunk_link", "primary", "primary_link", "secondary", "secondary_link", "tertiary"),
    *("tertiary_link", "unclassified", "residential", "living_street", "service", "road", "track"),
    *("pedestrian", "footway", "path", "steps", "cycleway", "bridleway", "corridor"),
)
_FOOT_ALLOWED = ("yes", "designated", "permissive")
_UNBUILT = ("proposed", "construction", "abandoned", "razed")


def is_walkable(tags: Mapping[str, str]) -> bool:
    """Whether a person may walk a way. Private roads count: in a flood their residents use them."""
    foot = tags.get("foot")
    if foot in _FOOT_ALLOWED:
        return tags.get("highway") not in _UNBUILT
    return tags.get("highway") in WALKABLE and foot != "no" and tags.get("access") != "no"
