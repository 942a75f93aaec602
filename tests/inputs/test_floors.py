"""The column that says how high a site's floor is."""

import numpy as np
import pytest

from tests.inputs.town import assert_says, said_of


def sites(town, header, first, **keys):
    rows = f"id,{header},lon,lat\na,{first},-73.8525,18.5\nb,,-73.8475,18.5025\n"
    return {"path": town.text("raised.csv", rows), **keys}


@pytest.mark.parametrize("written", ["1.5", "1.5 m"])
def test_floor_m_is_found_and_an_empty_value_stays_empty(town, written):
    read = town.read(candidates=sites(town, "floor_m", written)).sites

    np.testing.assert_equal(read.floor_m[read.kind == "candidate"].to_numpy(), [1.5, np.nan])


@pytest.mark.parametrize(
    ("header", "value", "says"),
    [
        ("plinth_cm", 30, "plinth_cm is not in metres"),
        ("plinth", -1, "not a height above the ground in metres"),
        ("plinth", 412, "not a height above the ground in metres"),
        ("plinth", "30 cm", "30 cm"),
    ],
)
def test_what_is_no_height_in_metres_is_refused(town, header, value, says):
    message = town.refusal(candidates=sites(town, header, value, floor=header))

    assert_says(message, "raised.csv", says)


def test_a_height_that_may_be_centimetres_is_doubted(town):
    inputs = town.read(candidates=sites(town, "floor_m", 30))

    assert_says(said_of(inputs), "floor_m is read as metres", "over 10 m", "floor-height")
