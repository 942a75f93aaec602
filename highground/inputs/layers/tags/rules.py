"""The rules of table.toml, applied to the columns of any file."""

import re
from dataclasses import dataclass

import numpy as np

from highground.arrays import Flags
from highground.inputs.formats.features import Features
from highground.inputs.formats.where import mentions
from highground.inputs.formats.words import plain
from highground.inputs.layers.tags import table
from highground.inputs.layers.tags.columns import Reason, Tag
from highground.study.layers import Layer


@dataclass(frozen=True)
class Rule:
    """Holds for a row that has any one of its tags."""

    tags: dict[str, list[str]]  # the values of each key

    @classmethod
    def named(cls, name: str) -> "Rule":
        written = table.RULES[name].items()
        return cls({key: values.split() for keys, values in written for key in keys.split()})

    def reasons(self, rows: Features) -> list[Reason]:
        """Each of its columns that the file has, and the rows for which it holds."""
        return [
            (tag, _has_any(tag, values))
            for key, values in self.tags.items()
            for tag in Tag.each(rows, [plain(key)])
        ]

    def holds(self, rows: Features) -> Flags:
        return any_of(self.reasons(rows), len(rows))

    def holds_unasked(self, rows: Features, layer: Layer) -> Flags:
        """The same, without the rows whose value the layer's `tags` or `where` asks for by name."""
        reasons = [(tag, found & ~is_asked_for(tag, layer)) for tag, found in self.reasons(rows)]
        return any_of(reasons, len(rows))


def headers_of(*rules: Rule) -> set[str]:
    return {plain(key) for rule in rules for key in rule.tags}


def any_of(reasons: list[Reason], count: int) -> Flags:
    return np.asarray(np.any([np.zeros(count, dtype=bool), *(rows for _, rows in reasons)], axis=0))


def is_asked_for(tag: Tag, layer: Layer) -> Flags:
    """The rows whose value in this column is named in the layer's `tags` or `where`."""
    where = layer.where if layer.where and mentions(layer.where, tag.name) else ""
    named = [*re.findall("'([^']*)'", where), *(layer.tags or {}).get(tag.name, ())]
    patterns = [".*".join(map(plain, text.split("%"))) for text in named if plain(text)]
    return _has_any(tag, patterns) if patterns else np.zeros(len(tag.codes), dtype=bool)


def _has_any(tag: Tag, values: list[str]) -> Flags:
    if values == ["*"]:
        return tag.has_other_than(table.ANY_NO)
    pattern = re.compile("|".join(values))
    return tag.where(lambda words: any(map(pattern.fullmatch, words)))
