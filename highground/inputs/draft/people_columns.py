import re
from datetime import date
from typing import NamedTuple

import pandas as pd

from highground.inputs.draft.names import recency, suggests, words_of, years_in
from highground.inputs.formats import words
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.layers.people.meaning import Meaning, meaning_of_header

# How well some numbers give the people, from worst to best.
UNKNOWN, PART, HOUSEHOLDS, DENSITY, THOUSANDS, PEOPLE = range(6)
ROWS_SAMPLED = 2000
_SHORT_FOR_PEOPLE = re.compile(r"(t_?|tot_?|total_?)?(pop|pob)|t_tl$")


class Count(NamedTuple):
    """A column that may count people. The greater of two is the better."""

    grade: int
    is_filled: bool
    is_plain: bool  # "pop_2020", not "urban_pop_2020"
    recency: int
    header: str


def grade_of(meaning: Meaning) -> int:
    """Of numbers that are known to be about people."""
    if meaning.counts in ("part", "households"):
        return PART if meaning.counts == "part" else HOUSEHOLDS
    if meaning.is_density:
        return DENSITY
    return THOUSANDS if meaning.counts == "thousands" else PEOPLE


def counts_in(rows: Rows, is_about_people: bool) -> list[Count]:
    """Every column of numbers that may count people, the best first."""
    sample = rows.values.iloc[:: len(rows) // ROWS_SAMPLED + 1]
    filled = {str(header): _numbers(cells) for header, cells in sample.items() if header}
    exact = rows.matching(words.HEADERS["people"])
    grades = {
        header: grade
        for header, numbers in filled.items()
        if (numbers or header in exact) and (grade := _grade(header)) is not None
    }
    is_about_people |= any(grade > UNKNOWN for grade in grades.values())
    most = max((filled[header] for header, grade in grades.items() if grade), default=0)
    found = []
    for header, grade in grades.items():
        is_plain = all(_adds_nothing(word) for word in words_of(header)) or header in exact
        # Beside "Male" and "Female", or in a census, "Total" and "2020" are the people.
        is_total = grade == UNKNOWN and is_about_people and is_plain
        is_filled = filled[header] >= 0.9 * most
        rank = recency(_year(header))
        if is_total and any(known == PEOPLE for known in grades.values()):
            is_plain = False
        found.append(Count(PEOPLE if is_total else grade, is_filled, is_plain, rank, header))
    # Of equals, the documented header wins, and then the first.
    return sorted(found, key=lambda c: (c[:-1], c.header in exact[:1]), reverse=True)


def _numbers(cells: pd.Series) -> int:
    """How many hold a number above 0. None do, in a column that is mostly words."""
    text = as_text(cells).dropna()
    is_number = text.str.fullmatch(r"-?\d[\d\s.,'\xa0\u202f]*(e[-+]?\d+)?( ?[^\W\d]+\.?)?")
    is_positive = is_number & text.str.match(r"[^-]*[1-9]")
    return int(is_positive.sum()) if is_number.sum() >= len(text) / 2 else 0


def _grade(header: str) -> int | None:
    """None for a column that is surely something else."""
    meaning, word = meaning_of_header(header), words.plain(header)
    if word in words.HEADERS["people"]:
        return PEOPLE
    is_share = "%" in header or (suggests(header, "not_a_count") and not meaning.per_m2)
    if is_share or word in words.KNOWN_HEADERS or suggests(header, "site_column"):
        return None
    is_people = words.says(header, "people") or bool(_SHORT_FOR_PEOPLE.match(word))
    is_other = suggests(header, "measure") or words.says(header, "members")
    if is_people or (not is_other and (meaning.counts or meaning.is_density)):
        return grade_of(meaning)
    return None if is_other or words.says(header, "counter", "year") else UNKNOWN


def _adds_nothing(word: str) -> bool:
    is_usual = words.says(word, "people", "everyone") or suggests(word, "filler")
    return is_usual or word.isdecimal() or word in ("t", "totpop", "pobtot", "poptot")


def _year(header: str) -> int:
    """A header with no year is the table's own count, so it is taken as this year's."""
    this_year = date.today().year
    if short := re.search(r"(?i)[a-z]_?(\d\d)$", header):
        year = 2000 + int(short[1])
        return year if year <= this_year + 30 else year - 100
    return max(years_in(header), default=this_year)
