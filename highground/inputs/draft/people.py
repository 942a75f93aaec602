"""Choose the population: a count of everybody, before densities, households or parts."""

import re

import shapely

from highground.inputs.draft.choices import Choice, Chooser
from highground.inputs.draft.columns import holds_numbers
from highground.inputs.draft.survey import Download
from highground.inputs.formats import words
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.loaded import Bounds
from highground.inputs.people.meaning import Meaning, meaning_of_header, meaning_of_raster

KEYS_MATCHED = 0.8
_ABOUT_PEOPLE = re.compile(
    "(^|_)(pct|perc|share|rate|ratio|growth|change|cov|date|source|year$|rank|code|id$|max|capaci)"
)
_SHORT_FOR_TOTAL = re.compile(r"(t_?|tot_?)?(pop|pob)|t_tl$")  # T_TL is the UN's, on HDX


def choose_population(chooser: Chooser) -> None:
    """A list of sites may have a column of people too, but those are pupils or places."""
    roads = chooser["roads"]
    near = roads.downloads[0].box if roads else None

    def rank(d: Download) -> tuple[int, int, bool, bool]:
        is_local = bool(d.box and near and _is_mostly_in(d.box, near))
        form = ("point", "polygon", "raster").index(d.form)
        return _quality(_meaning(d)), form, is_local, d.is_named("population")

    own = chooser.ranked(lambda d: _holds_people(d) and not looks_like_sites(d), rank)
    joined = _joined(chooser.left)
    if joined and (not own or _quality(_meaning(joined[1].downloads[0])) >= rank(own[0])[0]):
        joined[0].rivals = [d for d in own if d not in joined[1].downloads]
        for choice in joined:
            chooser.add(choice)
    chooser.choose("population", own.__contains__, rank)
    # The draft then asks for the column.
    chooser.choose("population", _is_called_population, lambda d: d.size)


def people_header(rows: Rows | None) -> str | None:
    """The column that best counts the people: of several years, the latest."""
    if rows is None:
        return None
    usual = rows.matching(words.HEADERS["people"])
    found = [h for h in dict.fromkeys([*usual, *rows.headers]) if h in usual or _counts(rows, h)]

    def rank(header: str) -> tuple[int, bool, bool, int]:
        parts = re.findall(r"\d+|[^\W\d_]+", words.spaced(header))
        is_plain = all(p.isdecimal() or words.says(p, "people", "everyone") for p in parts)
        years = [int(part) for part in parts if re.fullmatch(r"(19|20)\d\d", part)]
        return _quality(meaning_of_header(header)), header in usual, is_plain, max(years, default=0)

    return max(found, key=rank, default=None)


def looks_like_sites(d: Download) -> bool:
    """By its name, or by a column of capacities."""
    has_capacity = bool(d.rows and d.rows.matching(words.CAPACITY_HEADERS))
    is_named = d.is_named("candidates") or d.is_named("existing")
    return (is_named or has_capacity) and not d.is_named("population")


def _is_mostly_in(box: Bounds, other: Bounds) -> bool:
    own = shapely.box(*box)
    return bool((own & shapely.box(*other)).area >= own.area / 2)


def _counts(rows: Rows, header: str) -> bool:
    plain = words.spaced(header)
    is_named = words.says(header, "people", "households") or _SHORT_FOR_TOTAL.match(plain)
    if not is_named or _ABOUT_PEOPLE.search(plain) or words.says(header, "members"):
        return False
    return holds_numbers(rows, header)


def _quality(meaning: Meaning) -> int:
    """A density of everybody can be turned into people. Households or men alone cannot."""
    if meaning.counts in ("households", "part"):
        return 0
    return 1 if meaning.is_density or meaning.counts == "thousands" else 2


def _meaning(d: Download) -> Meaning:
    if d.raster:
        return meaning_of_raster(d.raster)
    return meaning_of_header(people_header(d.rows) or "")


def _holds_people(d: Download) -> bool:
    if d.form != "raster":
        return d.is_places and people_header(d.rows) is not None and not d.is_named("flood")
    meaning = _meaning(d)
    is_said = d.is_named("population") or meaning.is_density or meaning.counts == "people"
    return is_said and not (d.is_named("flood") or d.is_named("buildings"))


def _is_called_population(d: Download) -> bool:
    return d.is_places and d.is_named("population") and not d.is_named("flood")


def _joined(downloads: list[Download]) -> tuple[Choice, Choice] | None:
    """Polygons without people, and a table of people that shares a column of their keys."""
    tables = [d for d in downloads if d.form in ("table", "point") and not looks_like_sites(d)]
    tables = [table for table in tables if people_header(table.rows)]
    polygons = [d for d in downloads if d.form == "polygon" and not people_header(d.rows)]
    for table in sorted(tables, key=lambda d: -_quality(_meaning(d))):
        for areas in sorted(polygons, key=lambda d: -d.size):
            if table.rows and areas.rows and (keys := _shared_key(table.rows, areas.rows)):
                population = Choice("population", [areas], {"people": people_header(table.rows)})
                return population, Choice("population.join", [table], keys)
    return None


def _shared_key(table: Rows, areas: Rows) -> dict[str, str] | None:
    def keys_of(rows: Rows) -> dict[str, set[str]]:
        columns = {str(header): as_text(cells).dropna() for header, cells in rows.values.items()}
        return {h: set(text.map(words.folded)) for h, text in columns.items() if text.is_unique}

    own = keys_of(areas)
    for key, values in keys_of(table).items():
        for layer_key, wanted in own.items():
            # Row numbers match each other whatever the rows are.
            is_counter = wanted <= {str(number) for number in range(len(areas) + 1)}
            is_meant = words.plain(key) == words.plain(layer_key) and key not in ("fid", "OBJECTID")
            is_shared = len(values & wanted) > max(1, KEYS_MATCHED * len(areas))
            if is_shared and (is_meant or not is_counter):
                return {"key": key} | ({} if key == layer_key else {"layer_key": layer_key})
    return None
