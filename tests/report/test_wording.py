import re

import pytest

from highground.errors import InputError
from highground.messages import Language
from highground.messages.language import LANGUAGES
from highground.present.report.assets import as_runs
from highground.present.report.charts import round_ticks
from highground.present.report.flood_picture import depth_breaks
from highground.wording import roughly

ENGLISH, FRENCH = Language("en", as_html=True), Language("fr", as_html=True)


@pytest.mark.parametrize("lang", [lang for lang in LANGUAGES if lang != "en"])
def test_every_language_has_the_same_keys_blanks_and_code(lang):
    def blanks(wording):
        return {
            # A danger's list of names is in English, so another language names the worst instead.
            key: set() if "{name" in text else set(re.findall(r"\{.+?\}|`.+?`", text))
            for key, text in wording.messages.items()
        }

    assert blanks(Language(lang, as_html=True)) == blanks(ENGLISH)


def test_numbers_follow_the_language():
    assert (ENGLISH.whole(1234567.4), FRENCH.whole(1234567.4)) == (
        "1,234,567",
        "1\u202f234\u202f567",
    )
    assert (ENGLISH.percent(0.2174, 1), FRENCH.percent(0.2174, 1)) == ("21.7%", "21,7\xa0%")
    assert (ENGLISH.distance(2500), FRENCH.depth(0.7)) == ("2.5\xa0km", "0,70\xa0m")
    assert [ENGLISH("unit.people", n=n) for n in (0, 1, 2)] == ["0 people", "1 person", "2 people"]
    assert FRENCH("unit.people", n=0) == "0 personne"


def test_a_little_is_not_written_as_none():
    assert ENGLISH("unit.people", n=0.3).unescape() == "<1 person"
    assert ENGLISH.depth(0.002).unescape() == "<0.01\xa0m"
    assert (ENGLISH.depth(0), ENGLISH.fixed(-1e-9), ENGLISH.fixed(None)) == ("dry", "0.00", "–")


@pytest.mark.parametrize(
    ("low", "high", "french"),
    [
        (0.3456, 12.34, "0,3 à 12"),
        (3.9, 4.2, "environ 4"),
        (0, 0, "0"),
        (0.00042, 0.0031, "0,0004 à 0,003"),
        (1_234_567, 98_765_432, "1\u202f200\u202f000 à 99\u202f000\u202f000"),
    ],
)
def test_an_estimate_is_a_rounded_range(low, high, french):
    assert ENGLISH.estimate(high, low) == Language().estimate(low, high)
    assert FRENCH.estimate(low, high) == french


def test_estimates_of_money_shares_and_losses():
    assert ENGLISH.estimate(-1260, 87, currency="<b>") == "\N{MINUS SIGN}1,300 to 87 &lt;b&gt;"
    assert ENGLISH.estimate(5, None, currency="HTG") == "–"
    assert ENGLISH.estimate(-1e-13, 1e-13) == "0"
    assert FRENCH.estimated_share(0.644, 0.0036) == "0,4\xa0% à 64\xa0%"
    assert [roughly(people) for people in (59_068, 388.4)] == [59_100, 388]


def test_nearly_all_is_not_written_as_all():
    shares = (0, 0.004, 0.5, 0.996, 1)
    assert [ENGLISH.part(share) for share in shares] == ["0%", "<1%", "50%", ">99%", "100%"]


def test_a_stored_word_without_a_message_is_marked_as_english():
    assert FRENCH.term("reason", "<new>") == '<span lang="en">&lt;new&gt;</span>'


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="Choose en or fr"):
        Language("../en")


@pytest.mark.parametrize(
    ("values", "ticks"),
    [
        ([], [0, 0.2, 0.4, 0.6, 0.8, 1]),
        ([0.3], [0, 0.1, 0.2, 0.3]),
        ([1, 7e6], [0, 2e6, 4e6, 6e6, 8e6]),
    ],
)
def test_axes_end_on_round_values(values, ticks):
    assert round_ticks(values) == pytest.approx(ticks)


def test_the_walking_limit_ends_a_depth_class():
    assert depth_breaks(0.55) == [0.3, 0.55, 1.2, 2]
    assert depth_breaks(3) == [0.3, 0.7, 1.2, 3]


def test_ids_are_packed_as_runs():
    assert as_runs([9, 3, 4, 5, 11, 12]) == [3, 3, 3, 1, 1, 2]
