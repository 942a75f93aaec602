import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from highground.inputs.formats.numbers import (
    AREA_M2,
    INDEX,
    MONEY,
    PEOPLE,
    CellError,
    read_numbers,
)

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def read(cells, quantity=AREA_M2, header="area", **options):
    return read_numbers(pd.Series(cells, name=header), quantity, "[existing]", **options).tolist()


@pytest.mark.parametrize(
    ("cells", "quantity", "numbers"),
    [
        (["1,346.11", "2,500", "90"], AREA_M2, [1346.11, 2500, 90]),
        (["1.346,11", "2.500"], AREA_M2, [1346.11, 2500]),
        (["1 346,5", "2\u202f500", "3\xa0000"], AREA_M2, [1346.5, 2500, 3000]),
        (["1'346.5", "1’000"], AREA_M2, [1346.5, 1000]),
        (["12,34,567", "1,346"], PEOPLE, [1234567, 1346]),
        (["0,125", "1,346"], PEOPLE, [0.125, 1.346]),
        (["120 m²", "80m2", "7 sq. m", "5"], AREA_M2, [120, 80, 7, 5]),
        (["0.5 ha", "100 sq ft"], AREA_M2, [5000, 9.290304]),
        (["200 personnes", "３００人"], PEOPLE, [200, 300]),
        (["$560,000.00", "$1,000"], MONEY, [560000, 1000]),
        (["560 000 HTG"], MONEY, [560000]),
        (["−0,402", "+1,5", "1,5E-3", ",5"], INDEX, [-0.402, 1.5, 0.0015, 0.5]),
        (["1,123"], INDEX, [1.123]),
        ([1.346, "2,5", 7], AREA_M2, [1.346, 2.5, 7]),
        (["N/A", "-", None, "s/d", "4"], PEOPLE, [math.nan] * 4 + [4]),
    ],
)
def test_numbers_as_typed(cells, quantity, numbers):
    assert read(cells, quantity) == pytest.approx(numbers, nan_ok=True)


@pytest.mark.parametrize(
    ("cells", "quantity", "complaint"),
    [
        (["1,346", "90"], AREA_M2, r"\[existing\] decimal"),
        (["1.346", "90"], AREA_M2, r"\[existing\] decimal"),
        (["1.5", "2.5", "3,5"], AREA_M2, "one way"),
        (["1,2,3"], AREA_M2, "not a number"),
        (["100-200"], PEOPLE, "not a number"),
        (["50 families"], PEOPLE, "not a number"),
        (["1.2k"], PEOPLE, "not a number"),
        (["1.2 M"], MONEY, "not a number"),
        (["1.2 MIL"], MONEY, "not a number"),
        (["<5"], PEOPLE, "not a number"),
        (["50%"], PEOPLE, "not a number"),
        (["(50)"], PEOPLE, "not a number"),
        (["inf"], PEOPLE, "not a number"),
        (["1e999"], PEOPLE, "too large"),
        (["2 ha", "300"], AREA_M2, "no unit"),
        (["5 USD", "5 HTG"], MONEY, "one currency"),
    ],
)
def test_doubtful_numbers_are_refused(cells, quantity, complaint):
    with pytest.raises(CellError, match=complaint):
        read(cells, quantity)


def test_the_key_settles_two_readings():
    assert read(["1,346"], decimal=".") == [1346]
    assert read(["1,346"], decimal=",") == [1.346]


def test_other_columns_can_only_show_that_a_mark_groups_thousands():
    points = pd.DataFrame({"depth": ["0.5"]})
    assert read(["1,346"], table=points) == [1346]
    with pytest.raises(CellError):
        read(["1.346"], table=points)


def test_a_unit_in_the_header_converts():
    assert read(["0.5"], header="Area (ha)") == [5000]
    assert read(["0.5 ha"], header="Area (ha)") == [5000]


@seeded
@given(
    thousandths=st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=4),
    places=st.integers(0, 3),
    marks=st.sampled_from([".,", ",.", ", ", ".'", ".", ",", ",\u202f"]),
    unit=st.sampled_from(["", " m²", "m2"]),
)
def test_a_number_is_read_right_or_refused_never_wrong(thousandths, places, marks, unit):
    numbers = [round(value / 1000, places) for value in thousandths]
    style = str.maketrans({".": marks[0], ",": marks[1:]})
    cells = [f"{number:,.{places}f}".translate(style) + unit for number in numbers]
    assert read(cells, decimal=marks[0]) == numbers
    try:
        assert read(cells) == numbers
    except CellError:
        assert places in (0, 3)
        assert max(map(abs, numbers)) < 1e6


@seeded
@given(st.lists(st.text("0123456789.,'-+eE m%\n٣", max_size=7), min_size=1, max_size=3))
def test_any_text_gives_numbers_or_a_complaint(cells):
    try:
        numbers = read(cells)
    except CellError as error:
        rows = error.rows
    else:
        rows = [at for at, number in enumerate(numbers) if not math.isinf(number)]
        assert len(rows) == len(cells)
    assert len(rows)
