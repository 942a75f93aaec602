"""A study's name, such as "nippes-3f2a1c". A run replaces the study that has the same name."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby

import shapely

from highground.errors import InputError
from highground.inputs.draft.names import is_known_word, suggests, words_of
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.fingerprint import file_hash
from highground.inputs.formats.rows import Rows

_REGION_TABLES = ("boundary", "population", "flood")
_MOST_LETTERS = 40
_USUAL_SHARE = 0.8


def study_name(choices: dict[str, list[Choice]], downloads: Sequence[Download]) -> str:
    """A place for people to recognise, and a code that tells apart two regions of one name.

    The folder's name has no part in it, since any region may be in "downloads" or "données".
    """
    chosen = {table: [d for c in listed for d in c.downloads] for table, listed in choices.items()}
    region = [d for table in _REGION_TABLES for d in chosen.get(table, ())] or downloads
    places = chain(
        _from_columns(chosen),
        _from_file_names(list(chain(*chosen.values()))),
        _from_districts(choices.get("boundary", ())),
        (_position(download.box) for download in region if download.box),
    )
    code = hashlib.sha256(b"".join(sorted(map(_ground, region)))).hexdigest()[:6]
    return f"{next(filter(None, places), 'study')}-{code}"


def _ground(download: Download) -> bytes:
    """Where a layer lies, so that corrected values keep the name. Failing that, its content."""
    if download.features and download.form == "polygon":
        return b"".join(sorted(shapely.to_wkb(download.features.geometry)))
    if download.box:
        return " ".join(f"{degrees:.4f}" for degrees in download.box).encode()
    with suppress(InputError):
        return bytes.fromhex(file_hash(download.file))
    return b""


def _from_columns(chosen: dict[str, list[Download]]) -> Iterator[str]:
    """What nearly all the rows of a layer give as their town or district."""
    for table in ("boundary", "population", "population.join", "candidates", "existing"):
        # Only the boundary's own name is that of the region.
        own = ["place_name"] if table == "boundary" else []
        topics = ("place", "wide_place", "district", *own)
        for rows in (download.rows for download in chosen.get(table, ()) if download.rows):
            headers = [header for header in rows.headers if suggests(header, *topics)]
            for header in sorted(headers, key=_level, reverse=True):
                if _level(header) and not suggests(header, "not_a_name", "country"):
                    yield _usual_name(rows, header)


def _level(header: str) -> float:
    """NAME_2 lies within NAME_1, a town within its province. NAME_0 is the country."""
    unnumbered = 0.25 if suggests(header, "wide_place") else 0.5
    return next((int(word) for word in words_of(header) if word.isdecimal()), unnumbered)


def _usual_name(rows: Rows, header: str) -> str:
    counts = rows.text(header).value_counts()
    is_usual = len(counts) and counts.iloc[0] >= _USUAL_SHARE * len(rows)
    return _as_label(counts.index[0]) if is_usual else ""


def _from_file_names(downloads: Sequence[Download]) -> Iterator[str]:
    """The words that name no kind of data, in an outline or an extract, or in two of the files."""
    words = {
        download.file: [
            word
            for word in words_of(download.file.name.partition(".")[0])
            if len(word) > 2 and word.isalpha() and not is_known_word(word)
        ]
        for download in downloads
    }
    for download in downloads:
        if download.form == "osm" or download.is_named("boundary"):
            yield _as_label(" ".join(words[download.file]))
    # The tiles of one map count once.
    uses = Counter(chain(*dict.fromkeys((d.form, *words[d.file]) for d in downloads)))
    shared = (word for word in dict.fromkeys(chain(*words.values())) if uses[word] > 1)
    yield _as_label(" ".join(shared))


def _from_districts(boundaries: Sequence[Choice]) -> Iterator[str]:
    """The largest one."""
    for choice in boundaries:
        if (areas := choice.downloads[0].features) and (header := choice.keys.get("district")):
            yield _as_label(areas.values[str(header)].iloc[shapely.area(areas.geometry).argmax()])


def _position(box: Sequence[float]) -> str:
    """As in "18.50n-73.85w"."""
    west, south, east, north = box
    lon, lat = ((west + east) / 2 + 180) % 360 - 180, (south + north) / 2
    return f"{abs(lat):.2f}{'s' if lat < 0 else 'n'}-{abs(lon):.2f}{'w' if lon < 0 else 'e'}"


def _as_label(name: object) -> str:
    """Words of any alphabet, which need no quotes in a shell. Empty for a code, such as HT09."""
    text = unicodedata.normalize("NFC", str(name).lower())
    if re.search(r"[a-z]\d|\d[a-z]|\.\d", text) or not any(map(str.isalpha, text)):
        return ""
    runs = groupby(text, lambda letter: unicodedata.category(letter)[0] in "LMN")
    return "-".join("".join(run) for is_word, run in runs if is_word)[:_MOST_LETTERS].strip("-")
