"""The labels of a map's classes, from a style file or an attribute table beside it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pandas as pd
import pyogrio.raw

from highground.inputs.files import LEGENDS, names_beside
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.encodings import detect_encoding
from highground.inputs.formats.flood_words import may_hold_labels, rank_of
from highground.inputs.formats.offline import offline
from highground.inputs.formats.words import plain

Pairs = Iterator[tuple[str, str]]  # a class's code, and its label


class Legend(NamedTuple):
    """`labels` is by `class_key` of each code."""

    file: str
    labels: Mapping[str, str]

    def label(self, code: object) -> str | None:
        return self.labels.get(class_key(code))


NO_LEGEND = Legend("", {})


def class_key(code: object) -> str:
    """One spelling for 1, "1" and "1.0", and one for "High" and "high"."""
    try:
        return f"{float(str(code)):g}"
    except ValueError:
        return plain(code)


def read_legend(dataset: Dataset, band: int = 1, column: str | None = None) -> Legend:
    """The first legend that has labels. For polygons, `column` is the one that holds the classes.

    A legend only helps to check a map, so one that cannot be read counts as none.
    """
    own = dataset.inner_name
    names = [name for ending in LEGENDS for name in names_beside(own, ending)]
    for name in [*names, f"{own}.aux.xml"]:
        if not (content := dataset.beside(name)):
            continue
        try:
            if name.lower().endswith(".dbf"):
                pairs = list(_from_table(_dbf_rows(dataset, content)))
            else:
                pairs = list(_from_xml(ElementTree.fromstring(content), band, column))
        except (ElementTree.ParseError, RuntimeError, ValueError, LookupError):
            continue
        labels = {
            class_key(code): " ".join(label.split())
            for code, label in pairs
            if label.strip() and not _repeats(code, label)
        }
        if labels:
            return Legend(name, labels)
    return NO_LEGEND


def _repeats(code: str, label: str) -> bool:
    """Unless its user writes labels, QGIS makes them from the values: "2", or "1 - 2"."""
    numbers = re.findall(r"\d+(?:\.\d+)?", label.replace(",", "."))
    is_bare = not any(map(str.isalpha, label))
    return class_key(code) in map(class_key, [label, *(numbers if is_bare else ())])


def _from_xml(root: Element, band: int, column: str | None) -> Pairs:
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # SLD comes in several namespaces
    if column is not None:
        yield from _from_vector_style(root, column)
        return
    for entry in (*root.iterfind(".//colorrampshader/item"), *root.iter("paletteEntry")):
        yield entry.get("value", ""), entry.get("label", "")
    for entry in root.iter("ColorMapEntry"):
        yield entry.get("quantity", ""), entry.get("label", "")
    for about in root.iterfind(f"PAMRasterBand[@band='{band}']"):
        for code, category in enumerate(about.iterfind("CategoryNames/Category")):
            yield str(code), category.text or ""
        fields = [field.findtext("Name", "") for field in about.iter("FieldDefn")]
        rows = [
            {"value": row.get("index", "")}
            | {plain(field): cell.text or "" for field, cell in zip(fields, row, strict=False)}
            for row in about.iter("Row")
        ]
        yield from _from_table(rows)


def _from_vector_style(root: Element, column: str) -> Pairs:
    for renderer in root.iter("renderer-v2"):
        if plain(renderer.get("attr")) == plain(column):
            for category in renderer.iter("category"):
                yield category.get("value", ""), category.get("label", "")
    for rule in root.iter("Rule"):
        for test in rule.iterfind("Filter/PropertyIsEqualTo"):
            if plain(test.findtext("PropertyName")) == plain(column):
                label = rule.findtext(".//Title") or rule.findtext("Name") or ""
                yield test.findtext("Literal", ""), label


def _from_table(rows: Sequence[Mapping[str, str]]) -> Pairs:
    """The labels are in a column of text. Of several, the one that most looks like classes."""

    def likeness(field: str) -> tuple[int, bool]:
        return sum(rank_of(row[field]) is not None for row in rows[:100]), may_hold_labels(field)

    def is_text(field: str) -> bool:
        return any(row[field].strip(" 0123456789.+-eE") for row in rows)

    if texts := [field for field in (rows[0] if rows else ()) if is_text(field)]:
        best = max(texts, key=likeness)
        yield from ((row["value"], row[best]) for row in rows)


def _dbf_rows(dataset: Dataset, content: bytes) -> list[dict[str, str]]:
    """ArcGIS keeps a raster's attribute table in dBase format."""
    with NamedTemporaryFile(suffix=".dbf") as copy:
        Path(copy.name).write_bytes(content)
        encoding = detect_encoding(content.partition(b"\r")[2], dataset.name, Findings())
        about, _, _, columns = offline(dataset, pyogrio.raw.read, copy.name, encoding=encoding)
    fields = [plain(field) for field in about["fields"]]
    table = pd.DataFrame(dict(zip(fields, columns, strict=True))).fillna("").astype(str)
    return [dict(row) for _, row in table.iterrows()]
