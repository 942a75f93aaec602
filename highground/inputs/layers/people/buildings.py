"""Which buildings people live in."""

from highground.errors import InputError
from highground.inputs.formats.features import Features
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.layers.tags.columns import with_packed_tags
from highground.inputs.layers.tags.rules import Rule, headers_of
from highground.inputs.layers.tags.table import PACKED_HEADERS
from highground.study.layers import Layer

_NOT_HOME = Rule.named("not_home")
HEADERS = {*headers_of(_NOT_HOME), *PACKED_HEADERS}
BUILDINGS = OsmQuery({"building": ["*"]}, columns=HEADERS)


def dwellings(buildings: Features, layer: Layer) -> Features:
    """All but those whose tags give them another use. Most buildings have no such tag."""
    is_other = _NOT_HOME.holds_unasked(with_packed_tags(buildings, HEADERS), layer)
    if is_other.all():
        raise InputError(
            f"{buildings.file} has no building that is marked as fit to live in. To use others, "
            f"name their kind in {buildings.key} where."
        )
    return buildings.leave_out(is_other, "not a home, such as a warehouse", harmless=True)
