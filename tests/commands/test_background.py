from threading import Event, get_ident

import pytest

from highground.background import ahead, in_background


def test_items_come_in_order_and_only_one_is_made_ahead():
    made = []

    def items():
        for number in range(5):
            made.append(get_ident())
            yield number

    assert [(item, len(made) <= item + 2) for item in ahead(items())] == [
        (number, True) for number in range(5)
    ]
    assert get_ident() not in made


def test_the_next_item_is_made_while_this_one_is_used():
    asked = Event()

    def items():
        yield 1
        asked.set()

    coming = ahead(items())
    assert next(coming) == 1
    assert asked.wait(60)


def test_a_failure_reaches_the_caller():
    coming = ahead(1 / number for number in (1, 0))
    assert next(coming) == 1
    with pytest.raises(ZeroDivisionError):
        next(coming)
    with pytest.raises(ZeroDivisionError):
        in_background(lambda: 1 / 0).result()
