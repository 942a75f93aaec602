"""[population.join]: census polygons that take their people from a separate table."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from highground.errors import InputError
from highground.inputs.findings import quoted
from highground.inputs.formats.features import Features, read_rows
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.where import apply_where
from highground.inputs.formats.words import folded
from highground.study.layers import JoinedTable
from highground.wording import counted, listed


class Join(NamedTuple):
    table: Rows  # only the rows that match
    keys: "pd.Series[str]"  # of those rows, spelt as the layer spells them
    wanted: "pd.Series[str]"  # the key of each feature
    unmatched: "pd.Series[str]"  # the keys of the table's other rows

    def refuse_unclear(self, features: Features) -> None:
        """Raise for a used feature that shares its key with another."""
        wanted = self.wanted[features.index]
        is_shared = self.wanted.duplicated(keep=False)[wanted.index]
        features.refuse(
            wanted.isin(self.keys) & is_shared,
            "as in another row, so its people would count twice. Merge the two polygons, or join "
            "on a code that is different for each.",
            wanted,
        )

    def refuse_missing(self, features: Features) -> None:
        """Raise for features that have no row, naming the keys left over on both sides."""
        wanted = self.wanted[features.index]
        if not (missing := ~wanted.isin(self.keys)).any():
            return
        names = wanted[missing].dropna()
        spare = list(self.unmatched.unique())
        alike = set(map(folded, names))
        spare.sort(key=lambda key: folded(key) not in alike)
        left_over = f" No area matches {_listed(spare)} of {self.table.file}." if spare else ""
        if spare and folded(spare[0]) in alike:
            left_over += " Several keys differ only in case, spaces or accents, so none is chosen."
        features.refuse(
            missing,
            f"the joined table has no row for {_listed(names) or 'an empty key'}, which is in the "
            f"region.{left_over} Spell each key the same way in both files, add the row, or leave "
            "the area out with [population] where.",
        )


def join_table(features: Features, join: JoinedTable) -> Join:
    findings = features.findings.about("[population.join]")
    layer_key = join.layer_key or join.key
    wanted = as_text(replace(features, findings=findings).column(layer_key, "layer_key"))
    table = apply_where(read_rows(join, findings), may_be_empty=False)
    own = as_text(table.column(join.key, "key"))
    respelt = _spelt_as_in_the_layer(own, wanted)
    keys = own.map(respelt).astype("string").fillna(own) if respelt else own
    matches = keys.isin(wanted.dropna())
    if not matches.any():
        raise InputError(
            f"No {keys.name} of {table.file} ({_listed(keys.dropna()[:2])}) matches a "
            f"{wanted.name} of {features.file} ({_listed(wanted.dropna()[:2])}). "
            "Check [population.join] key and layer_key, and that no leading zeros were lost."
        )
    if respelt:
        findings.note(
            f"{counted(len(respelt), 'key')} matched without regard to case, spaces or accents: "
            f"{_listed(list(respelt))}"
        )
    is_total = table.says_total(~matches)
    unmatched = keys[~matches & ~is_total].dropna()
    # Such a key may be the same place, so it is never left out without a warning.
    is_near_miss = not set(map(folded, unmatched)).isdisjoint(map(folded, wanted.dropna()))
    table = table.leave_out(is_total, "a total", harmless=True).leave_out(
        ~matches[~is_total],
        f"no such {wanted.name} among the rows of {features.file}: {_listed(unmatched) or 'empty'}",
        harmless=bool(features.source.where) and not is_near_miss,
    )
    findings.note(f"{counted(len(table), 'row')} joined on {keys.name}")
    return Join(table, keys[matches], wanted, unmatched)


def _spelt_as_in_the_layer(keys: "pd.Series[str]", wanted: "pd.Series[str]") -> dict[str, str]:
    """For keys that have no exact match, the only one that differs in case, spaces or accents."""

    def by_folded(names: set[str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in sorted(names):
            found.setdefault(folded(name), []).append(name)
        return found

    ours, theirs = set(keys.dropna()), set(wanted.dropna())
    in_layer = by_folded(theirs - ours)
    return {
        spellings[0]: in_layer[key][0]
        for key, spellings in by_folded(ours - theirs).items()
        if len(spellings) == len(in_layer.get(key, ())) == 1
    }


def _listed(keys: "pd.Series[str] | list[str]") -> str:
    return listed(map(quoted, dict.fromkeys(keys)))
