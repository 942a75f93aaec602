"""The rows of [population], and the people and wealth that they or their joined table give."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Flags
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, read_features
from highground.inputs.formats.rows import Rows
from highground.inputs.layers.people.columns import meaning_of_column, people_column, people_values
from highground.inputs.layers.people.homes import BUILDINGS, dwellings
from highground.inputs.layers.people.joined_table import Join, join_table
from highground.inputs.layers.people.meaning import Meaning
from highground.inputs.layers.people.repeated import KEEP, count_once
from highground.inputs.layers.people.wealth import kind_of, wealth_values
from highground.inputs.loaded import Bounds
from highground.inputs.repeats import place_numbers
from highground.study.layers import PopulationLayer, WealthKind


class Column(NamedTuple):
    """A column of the features, or of the joined table."""

    cells: pd.Series
    is_joined: bool


@dataclass(frozen=True)
class Census:
    """The population layer as read, in its own CRS. Its values are checked once it is placed."""

    features: Features
    join: Join | None
    people: Column | None  # None for footprints
    wealth: Column | None
    wealth_kind: WealthKind

    @property
    def has_counts(self) -> bool:
        """False if the rows only say where the study's `total` lives."""
        return self.people is not None


class Counts(NamedTuple):
    """The column of people, for the features in the region."""

    people: "pd.Series[float]"  # by feature, without repeats; NaN where no count is given
    meaning: Meaning
    rows: Rows  # that count, from the file that has the column
    is_joined: bool
    is_by_group: bool  # one place has a row for each sex or age


def read_census(layer: PopulationLayer, findings: Findings, box: Bounds | None) -> Census | None:
    """The layer's rows and columns, or None if a problem was recorded."""
    features = read_features(layer, findings, BUILDINGS, box)
    join = join_table(features, layer.join) if layer.join else None

    def holder(name: str | None) -> Rows:
        """A column is looked for in the joined table first."""
        if join is None or (name and not join.table.has(name) and features.has(name)):
            return features
        return join.table

    problems = len(findings.problems)
    rows, people, wealth = holder(layer.people), None, None
    if (cells := findings.attempt(people_column, rows, layer)) is not None:
        people = Column(cells, rows is not features)
    if layer.wealth:
        rows = holder(layer.wealth)
        wealth = Column(rows.column(layer.wealth, "wealth"), rows is not features)
    if len(findings.problems) > problems:
        return None
    if people is None:
        features = dwellings(features, layer)
    return Census(features, join, people, wealth, kind_of(layer.wealth_kind, layer.wealth))


def counts_of(census: Census, placed: Features, layer: PopulationLayer) -> Counts:
    """The people of the features `placed`, with each place counted once."""
    assert census.people
    join = census.join if census.people.is_joined else None
    source = _in_use(census, join, placed)
    rows = source.only(_belong_to(placed, census, join))
    people = people_values(source, census.people.cells, layer)[rows.index]
    people.name = census.people.cells.name
    areas_m2 = placed.series(shapely.area(placed.geometry))
    if join:
        keys, wanted = join.keys[people.index], join.wanted[placed.index]
        places, are_areas = pd.factorize(keys)[0], True
        areas_m2 = keys.map(areas_m2.groupby(wanted).first()).astype(float)
    else:
        places, are_areas = place_numbers(placed.geometry), bool(areas_m2.all())
    is_by_group = False
    if not layer.keep_duplicates:
        index, is_by_group = count_once(rows, places, people, are_areas)
        rows, people = rows.only(people.index.isin(index)), people[index]
    meaning = meaning_of_column(rows, people, areas_m2)
    if join:
        keys = keys[people.index]
        if not (is_by_group or layer.keep_duplicates):
            fix = f"Keep one row for each area with [population.join] where. {KEEP}"
            every = rows.using(np.ones(len(rows)))
            every.refuse(keys.duplicated(), f"as in an earlier row. {fix}", keys)
        people = wanted.map(people.groupby(keys).sum(min_count=1)).astype(float)
        people.name = census.people.cells.name
    return Counts(people, meaning, rows, bool(join), is_by_group)


def wealth_of(census: Census, placed: Features, counts: Counts | None) -> "pd.Series[float]":
    """The wealth of the features `placed`, NaN where none is given."""
    if census.wealth is None:
        return placed.series(np.nan)
    join = census.join if census.wealth.is_joined else None
    rows = _in_use(census, join, placed)
    if counts and counts.is_joined == bool(join):
        counted = rows.is_in(counts.rows)
    else:
        counted = _belong_to(placed, census, join)
    rows = rows.using(rows.is_used & counted)
    wealth = wealth_values(rows, census.wealth.cells, census.wealth_kind, "wealth_kind")
    if join is None:
        return wealth[placed.index]
    wealth, keys = wealth[counted], join.keys[counted]
    rows.only(counted).refuse(
        keys.duplicated() & (wealth.groupby(keys).transform("nunique") > 1),
        f"as in an earlier row, but with another {census.wealth.cells.name}. Give each area one "
        "value, or keep one row for each with [population.join] where.",
        keys,
    )
    return join.wanted[placed.index].map(wealth.groupby(keys).first()).astype(float)


def _in_use(census: Census, join: Join | None, placed: Features) -> Rows:
    """The joined table, or else the features, with the rows of the region marked as used."""
    rows = join.table if join else census.features
    return rows.using(_belong_to(placed.only(placed.is_used), census, join))


def _belong_to(placed: Features, census: Census, join: Join | None) -> Flags:
    """Which rows of the joined table, or else of the layer, are about these features."""
    if join:
        return join.keys.isin(join.wanted[placed.index]).to_numpy(bool)
    return census.features.is_in(placed)
