"""Choose the population: counts over densities, households and parts, and the latest year."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache

from highground.inputs.draft.names import recency, suggests, years_in
from highground.inputs.draft.people_columns import (
    DENSITY,
    HOUSEHOLDS,
    PART,
    PEOPLE,
    UNKNOWN,
    Count,
    counts_in,
    grade_of,
)
from highground.inputs.draft.return_periods import periods_of
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.draft.tiles import as_maps
from highground.inputs.formats import words
from highground.inputs.formats.flood_words import content_named, unit_named
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.layers.people.meaning import meaning_of_file, meaning_of_raster
from highground.wording import listed

_FORMS = ("table", "point", "polygon", "raster")


def is_only_people(download: Download) -> bool:
    """A list of sites, or a map of wealth, may have a column of people too."""
    if (grade := _grade(download)) is None:
        return False
    if download.form == "raster" or download.is_named("population", "settlements"):
        return not download.is_named("wealth")
    return grade >= DENSITY and not download.is_named("candidates", "wealth", "flood")


def choose_population(downloads: Sequence[Download]) -> dict[str, Choice]:
    """[population], and [population.join] if its people are in a table of their own."""
    found = [download for download in downloads if _grade(download) is not None]
    if any(is_only_people(download) and download.form != "table" for download in found):
        found = list(filter(is_only_people, found))
    ranked = sorted(found, key=_rank, reverse=True)
    placed = [download for download in ranked if download.form != "table"]
    for table in ranked:
        is_as_good = not placed or _rank(table)[0] >= _rank(placed[0])[0]
        if is_as_good and (joined := _joined(table, downloads)):
            used = [choice.downloads[0] for choice in joined.values()]
            joined["population"].rivals = [other for other in placed if other not in used]
            return joined
    if not placed:
        return {}
    best = placed[0]
    alike = [download for download in placed if _rank(download)[:-1] == _rank(best)[:-1]]
    tiles = next(tiles for tiles in as_maps(alike) if best in tiles)
    choice = _with_column(Choice(tiles), best)
    choice.rivals = [download for download in placed if download not in tiles]
    return {"population": choice}


def last_resort(downloads: Sequence[Download]) -> Choice | None:
    """Places with a column of numbers, when no word in any file says people."""
    found = [d for d in downloads if d.form in ("point", "polygon") and _counts(d)]
    return _with_column(Choice(found[:1], rivals=found[1:]), found[0]) if found else None


def _with_column(choice: Choice, table: Download) -> Choice:
    if not (counts := _counts(table)):
        return choice
    best = counts[0]
    others = [count.header for count in counts[1:] if count.grade == best.grade]
    if best.grade == UNKNOWN:
        header = json.dumps(best.header, ensure_ascii=False)
        choice.edits.append(
            f"No header of {table.file.name} is a known word for people. If {best.header} counts "
            f"all the people, set [population] people = {header}."
        )
    else:
        choice.keys["people"] = best.header
    if others:
        choice.notes.append(f"Other columns that may count people: {listed(others, 10)}.")
    return choice


@lru_cache(maxsize=64)
def _counts(download: Download) -> list[Count]:
    if not download.rows or download.form not in _FORMS or _lists_sites(download, download.rows):
        return []
    return counts_in(download.rows, download.is_named("population", "settlements"))


def _lists_sites(download: Download, rows: Rows) -> bool:
    """The people in a list of schools or shelters are its pupils or its places."""
    is_census = download.is_named("population", "settlements", "boundary")
    if download.is_named("facility") and not download.is_named("boundary"):
        return True
    if is_census:
        return False
    # A census may count students too, but it has a plain column of the population.
    has_population = any(re.match("pop|pob", words.plain(header)) for header in rows.headers)
    if not has_population and (
        download.is_named("candidates", "existing")
        or any(suggests(header, "site_column") for header in rows.headers)
    ):
        return True
    for header in rows.matching(words.HEADERS["name"])[:1]:
        names = as_text(rows.values.loc[:, [header]].iloc[:200, 0]).dropna()
        return sum(suggests(name, "facility") for name in names) > len(names) / 2
    return False


def _grade(download: Download) -> int | None:
    if download.form == "raster":
        return _raster_grade(download)
    if not (counts := _counts(download)):
        return None
    grade = counts[0].grade
    if download.is_named("population", "settlements"):
        named = grade_of(meaning_of_file(download.file.name))
        # The name may be about another column, as in a file of counts and densities.
        return min(grade, named) if len({count.grade for count in counts} - {0}) < 2 else grade
    is_other = download.is_named("candidates", "existing", "buildings", "flood", "wealth")
    return None if grade == UNKNOWN or (is_other and grade < PEOPLE) else grade


def _raster_grade(download: Download) -> int | None:
    # "Popayan_flood", or the people whom a flood reaches.
    if download.is_named("flood") or periods_of([download])[download]:
        return None
    meaning = named = meaning_of_file(download.file.name)
    if raster := download.raster:
        is_measured = unit_named(raster.unit) or content_named(*raster.names)
        if is_measured and not download.is_named("population"):
            return None
        meaning = meaning_of_raster(raster)
    # Meta calls its map of everybody "general".
    is_named = download.is_named("population") or re.search(r"_general_\d{4}", download.file.name)
    if not (is_named or named.counts or meaning.counts in ("people", "households")):
        return None
    folders = [meaning_of_file(folder) for folder in download.folders[:1]]
    doubts = [grade_of(folder) for folder in folders if not meaning.counts]
    return min([grade_of(meaning), *(d for d in doubts if d not in (PART, HOUSEHOLDS))])


def _rank(download: Download) -> tuple[int, bool, int, int, int]:
    """One row for a whole region does not say where its people live."""
    years = years_in(" ".join([*download.names, *(c.header for c in _counts(download)[:1])]))
    # A second year is that of the release: GHS_POP_E2020_GLOBE_R2023A.
    year = recency(years[0]) if years else 0
    grade = _grade(download) or 0
    return grade, download.size != 1, _FORMS.index(download.form), year, download.size


def _joined(table: Download, downloads: Sequence[Download]) -> dict[str, Choice] | None:
    """A table of people, and polygons that share a column of its keys."""
    if table.form not in ("table", "point") or not table.rows:
        return None
    for areas in downloads:
        lacks_people = areas.form == "polygon" and (_grade(areas) or -1) < _rank(table)[0]
        if lacks_people and areas.rows and (keys := _shared_key(table.rows, areas.rows)):
            choice = _with_column(Choice([areas]), table)
            return {"population": choice, "population.join": Choice([table], {**keys})}
    return None


def _shared_key(table: Rows, areas: Rows) -> dict[str, str] | None:
    def keys_of(rows: Rows) -> dict[str, set[str]]:
        columns = {header: text.dropna() for header, text in rows.texts()}
        return {h: set(map(words.folded, text)) for h, text in columns.items() if text.is_unique}

    own = keys_of(areas)
    for key, values in keys_of(table).items():
        for layer_key, wanted in own.items():
            # Row numbers match each other whatever the rows are.
            is_counter = wanted <= {str(number) for number in range(len(areas) + 1)}
            is_meant = words.plain(key) == words.plain(layer_key) and key not in ("fid", "OBJECTID")
            if len(values & wanted) > max(1, 0.8 * len(areas)) and (is_meant or not is_counter):
                return {"key": key} | ({} if key == layer_key else {"layer_key": layer_key})
    return None
