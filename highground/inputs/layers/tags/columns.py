"""A file's columns as tags. Each distinct value is judged once, however many rows have it."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from highground.arrays import Flags, Ints
from highground.inputs.formats import words
from highground.inputs.formats.features import Features
from highground.inputs.layers.tags.table import PACKED_HEADERS, PAIRS, YES

_FEW_ROWS = 3
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
# Python's and JSON's [a, b], PostgreSQL's {a,b}, and GDAL's (2:a,b). A shapefile may cut it short.
_LIST = re.compile(r"(?:[\[{]|\(\d+:|\((?=.*,))(.*?)[\]})]?", re.DOTALL)
_LIST_ITEM = re.compile(r"""'[^']*'|"[^"]*"|[^,\s]+""")
_SEPARATOR = re.compile(r"[;|]|,(?! \D)")  # not the comma of a phrase
# GDAL's "key"=>"value", and JSON's "key": "value".
_PAIR = re.compile(r'(?<!\\)"([\w:]+)"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')


@dataclass(frozen=True)
class Tag:
    """A column. Row i has the words `values[codes[i]]`: several, if it merges several ways."""

    name: str
    codes: Ints
    texts: list[str]  # as the file has them
    values: list[tuple[str, ...]]  # "" stands for an empty value

    @classmethod
    def of(cls, column: pd.Series, nodata: Collection[float] = ()) -> "Tag":
        """Read a column of text, numbers, booleans or lists."""
        try:
            codes, distinct = pd.factorize(column)
        except TypeError:
            codes, distinct = pd.factorize(column.map(_hashable, na_action="ignore"))
        texts = [*(str(value).strip() for value in distinct), ""]
        blank = {word_of(code) for code in nodata}
        values = [tuple("" if w in blank else w for w in _words_in(text)) for text in texts]
        return cls(str(column.name), codes % len(texts), texts, values)

    @classmethod
    def named(cls, rows: Features, header: str) -> "Tag":
        """The column whose plain header is `header`, or an empty one."""
        return (cls.each(rows, [header]) or [cls.empty(rows)])[0]

    @classmethod
    def each(cls, rows: Features, headers: Sequence[str]) -> list["Tag"]:
        return [cls.of(rows.column(header, "path")) for header in rows.matching(headers)]

    @classmethod
    def empty(cls, rows: Features) -> "Tag":
        return cls("", np.zeros(len(rows), np.intp), [""], [("",)])

    def where(self, test: Callable[[tuple[str, ...]], bool]) -> Flags:
        return np.array([test(value) for value in self.values], dtype=bool)[self.codes]

    def has(self, wanted: Collection[str]) -> Flags:
        return self.where(lambda value: any(word in wanted for word in value))

    def has_other_than(self, known: Collection[str]) -> Flags:
        """The rows with a word that is neither empty nor one of these."""
        return self.where(lambda value: any(word and word not in known for word in value))

    def words_for_yes(self) -> set[str]:
        """The usual words, and a single letter or number if the column leaves no doubt about it.

        Beside a 2, a 1 may be the code for "on the ground". T is also Indonesian for no: beside Y
        or "ya", or in every row.
        """
        found = {word for value in self.values for word in value}
        numbers = {word for word in found if _NUMBER.fullmatch(word)}
        letters = {word for word in found - numbers if len(word) == 1 and word.isascii()}
        kinds = numbers, letters
        codes = {yes for yes, no in PAIRS if {yes} in kinds or {yes, no} in kinds}
        if "f" not in found and found.intersection(YES):
            codes.discard("t")
        if len(self.codes) > _FEW_ROWS and self.has(codes).all():
            codes.clear()
        return {*YES, *codes}


Reason = tuple[Tag, Flags]  # a column, and the rows that its value rules out


def first_reasons(count: int, reasons: list[Reason]) -> NDArray[np.object_]:
    """For each row its first reason, such as "highway=motorway", or else ""."""
    names = np.full(count, "", dtype=object)
    for tag, rows in reversed(reasons):
        texts = [f"{tag.name}={text}" if text else f"no {tag.name}" for text in tag.texts]
        names[rows] = np.array(texts, dtype=object)[tag.codes[rows]]
    return names


def word_of(value: object) -> str:
    """A value as a plain word. A number keeps its sign, and 1.0 is "1"."""
    text = str(value).strip().strip("'\"")
    if _NUMBER.fullmatch(text):
        return f"{float(text):.15g}"
    word = words.plain(text) or text.strip("-")
    return "" if word in words.UNKNOWN else word


def _words_in(text: str) -> tuple[str, ...]:
    as_list = _LIST.fullmatch(text)
    items = _LIST_ITEM.findall(as_list[1]) if as_list else _SEPARATOR.split(text)
    return tuple(dict.fromkeys(map(word_of, items))) or ("",)


def _hashable(cell: object) -> str:
    return str(cell.tolist() if isinstance(cell, np.ndarray) else cell)


def with_packed_tags(rows: Features, wanted: Collection[str]) -> Features:
    """With a column for each wanted tag in a column such as `other_tags`. Own columns win."""

    @cache
    def header_for(key: str) -> str | None:
        word = words.plain(key)
        return (rows.matching([word]) or [key])[0] if word in wanted else None

    values = rows.values.copy(deep=False)
    for packed in rows.matching(PACKED_HEADERS):
        found: dict[str, dict[int, object]] = {}
        cells = rows.column(packed, "path").dropna()
        for number, cell in zip(cells.index, cells.tolist(), strict=True):
            for key, value in _pairs_in(cell):
                if header := header_for(key):
                    found.setdefault(header, {})[number] = value
        for header, by_row in found.items():
            column = pd.Series(by_row, dtype=object).reindex(values.index)
            if header in values:
                own = values[header].astype(object)
                column = own.where(Tag.of(own).has_other_than(()), column)
            values[header] = column
        if found:
            rows.findings.note(f"tags from the column {packed}")
    return replace(rows, values=values)


def _pairs_in(cell: object) -> list[tuple[str, object]]:
    if isinstance(cell, str):
        return _PAIR.findall(cell)
    if isinstance(cell, dict):
        return list(cell.items())
    if isinstance(cell, list):  # a map in Parquet
        return [pair for pair in cell if isinstance(pair, tuple)]
    return []
