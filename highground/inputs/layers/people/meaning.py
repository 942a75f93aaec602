"""What a header, a file's name or a raster says that its numbers count."""

import re
from contextlib import closing
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from highground.inputs.formats.area_units import HECTARE, split_area_unit
from highground.inputs.formats.raster_files import open_file
from highground.inputs.formats.rasters import Raster
from highground.inputs.formats.words import MEANING_WORDS, plain, says, spaced

Counted = Literal["people", "households", "part", "thousands"]

_PER = re.compile(r"(^|_|pop)(per|par|por|pro|je|p|на)$|ต่อ$|每$")
_PER_PIXEL = re.compile(r"(^|_)(ppp|(per|par|por)_(grid_)?(pixel|cell|cellule|celda|square$))")
_WORLDPOP_PART = re.compile(r"_([fmt]_\d\d?|t_[fm])_\d{4}")  # its layers by sex and age
_UNIT_TAGS = ("unit", "units", "unittype")


class Meaning(NamedTuple):
    """What some words say. With the defaults, they say nothing."""

    counts: Counted | None = None  # "part" is one sex or age group
    is_density: bool = False
    per_m2: float | None = None  # the area that a density is for, if it is stated: 1e6 for km²
    evidence: str = ""  # for a message: where the words are

    @property
    def is_people(self) -> bool:
        """Whether the words call the numbers a count of everybody."""
        return self.counts == "people" and not self.is_density


def meaning_of_header(header: str) -> Meaning:
    """What a column counts, such as households for "No. of families"."""
    per_m2 = _per_m2(header)
    is_density = bool(per_m2) or says(header, "density")
    counts = "part" if _is_short_for_a_part(header) else _counted(header)
    return Meaning(counts, is_density, per_m2, f"the column {header}")


def meaning_of_file(name: str) -> Meaning:
    """What a file's name suggests. It is never proof of a unit, as files are renamed and reused."""
    stem = PurePosixPath(name).stem
    is_part = _WORLDPOP_PART.search(plain(stem))
    counts = "part" if is_part else _counted(stem)
    # In "pop_1km2" the area is a pixel's size, so a name needs its "per".
    is_per_area = _per_m2(stem) and _PER.search(split_area_unit(stem)[0])
    is_density = bool(is_per_area) or says(stem, "density")
    return Meaning(None if counts == "thousands" else counts, is_density, None, "its name")


def meaning_of_raster(raster: Raster) -> Meaning:
    """What a band counts: by its unit, else by its description, else by the file's name."""
    with closing(open_file(raster.dataset)) as file:
        tags = file.tags() | file.tags(raster.band)
    unit = raster.unit or next((text for tag, text in tags.items() if plain(tag) in _UNIT_TAGS), "")
    said = [
        meaning_of_header(text)._replace(evidence=f'its {what} "{text}"')
        for what, text in (("unit", unit), *(("description", name) for name in raster.names))
    ]
    said.append(meaning_of_file(raster.dataset.inner_name))
    doubts = [meaning for meaning in said if meaning.counts not in (None, "people")]
    counts = next((meaning.counts for meaning in doubts + said if meaning.counts), None)
    densities = sorted((m for m in said if m.is_density), key=lambda m: m.per_m2 is None)
    if densities and not _PER_PIXEL.search(plain(" ".join([unit, *raster.names]))):
        return densities[0]._replace(counts=counts)
    return doubts[0]._replace(is_density=False, per_m2=None) if doubts else Meaning(counts)


def likely_unit(meaning: Meaning, file: str) -> str:
    """The `unit` to suggest for a density."""
    is_per_hectare = HECTARE in (meaning.per_m2, _per_m2(PurePosixPath(file).stem))
    is_worldpops = "pph" in plain(f"{meaning.evidence} {file}").split("_")
    return "per_ha" if is_per_hectare or is_worldpops else "per_km2"


def _per_m2(text: str) -> float | None:
    # Scientific files write "km-2" or "km^-2" for "per km²".
    text = re.sub(r"(?i)\b(k?m)(?:\^|\*\*)?[-⁻][2²]|\b(ha)\^?[-⁻][1¹]", _as_per, text)
    before, m2 = split_area_unit(text.replace("/", " per "))
    # A count "per 100 m²", or on a grid of "1 km²", has a size that is not the unit's.
    if m2 is None or re.search(r"(^|_)\d{1,3}$|\d000$", before.removesuffix("_2000")):
        return None
    is_squared = not re.search(r"(^|_)(k?m|ft|feet)$", plain(text)) or re.search("sq", plain(text))
    # Without a "per", only the usual units of a density count, as in POP_SQKM.
    is_of_people = m2 >= HECTARE and says(before, "people", "density", "households")
    return m2 if is_squared and (_PER.search(before) or is_of_people) else None


def _as_per(unit: re.Match[str]) -> str:
    return f" per {unit[1]}2" if unit[1] else " per ha"


def _counted(text: str) -> Counted | None:
    if says(text, "households") and not _is_people_in_households(text):
        return "households"
    is_all_ages = re.search(r"(all|tous|todas_las|todas_as)_(ages|edades|idades)", spaced(text))
    is_one_sex = says(text, "male") != says(text, "female")
    if is_one_sex or (says(text, "age_group") and not is_all_ages):
        return "part"
    if says(text, "thousands"):
        return "thousands"
    return "people" if says(text, "people") else None


def _is_people_in_households(text: str) -> bool:
    """True for "household population" and "persons in families", not for "Population Families"."""
    words = [word for word in spaced(text).split("_") if not word.isdecimal()]
    is_last = len(words) > 1 and says(words[-1], "households") and says(words[-2], "people")
    return says(text, "members") or (says(text, "people") and not is_last)


def _is_short_for_a_part(header: str) -> bool:
    """As in F_TL, pop_m, T_00_04, "65+" and "under 5". Only a header is so short."""
    words = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", "_", spaced(header))
    others = {word for word in words.split("_") if not (len(word) == 4 and word.isdecimal())}
    others -= {*MEANING_WORDS["people"], *MEANING_WORDS["everyone"]}
    ages = re.search(r"(?<![^_])(?<!\d{4}_)(\d\d?)_(?:to_|a_)?(\d\d?)(?![^_])", words)
    return bool(
        others in ({"f"}, {"m"})
        or (ages and int(ages[1]) < int(ages[2]) and (int(ages[2]) % 5 == 4 or int(ages[1]) == 0))
        or re.search(r"(?<!\d)\d\d? ?\+|[<>≥≤]=? ?\d\d?(?!\d)", header)
        or re.search(r"(^|_)(under|over|u)_\d\d?($|_)|(^|_)\d\d_?(plus|ymas|y_mas|and_over)", words)
    )
