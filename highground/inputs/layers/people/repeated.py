"""Several rows for one place: pasted twice, a row for each year, or groups beside their total."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from highground.arrays import Flags, Ints
from highground.inputs.findings import quoted
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.words import MEANING_WORDS, plain, says
from highground.inputs.layers.people.double_counting import equality, where_line
from highground.inputs.layers.people.meaning import meaning_of_header
from highground.inputs.repeats import comparable, has_label, id_columns
from highground.wording import counted, listed

KEEP = "If every row counts other people, set [population] keep_duplicates = true."
ARE_OTHERS = ("If every row counts other people", "keep_duplicates = true")
LARGEST_HOUSEHOLD = 30  # two homes in one building may well have equal rows
MOST_GROUPS = 120  # as many as single years of age


class Counted(NamedTuple):
    kept: pd.Index
    is_by_group: bool  # the rows of each place are for different sexes or ages, and add up


class _Table(NamedTuple):
    rows: Rows
    place: "pd.Series[int]"
    people: "pd.Series[float]"

    def leave_out(self, drop: Flags, why: str) -> "_Table":
        self.rows.findings.decide(
            f"{self.rows.file}: {counted(drop.sum(), 'row')} left out ({self.rows.naming(drop)}), "
            f"{why} {KEEP}"
        )
        return self.only(~drop)

    def only(self, keep: Flags) -> "_Table":
        return _Table(self.rows.only(keep), self.place[keep], self.people[keep])

    def dividers(self) -> list["pd.Series[str]"]:
        """The columns of few values that differ between the rows of most places."""
        found = []
        for header, given in self.rows.texts():
            text = given.fillna("")
            if header not in ("", self.people.name) and 1 < text.nunique() <= MOST_GROUPS:
                per_place = text.groupby(self.place).nunique()
                # Each value must come back in many places, unlike an id or another count.
                if (per_place > 1).mean() >= 0.5 and text.nunique() <= 2 * per_place.max():
                    found.append(text)
        return found


def count_once(rows: Rows, places: Ints, people: "pd.Series[float]", are_areas: bool) -> Counted:
    """Leave out the rows that provably count people again, and doubt those that may.

    Rows with the same number in `places` are at one place. An area can have only one population.
    """
    table = _Table(rows, rows.series(places), people)
    if table.place.is_unique:
        _doubt_moved_places(table)
        return Counted(rows.index, False)
    table = _without_copies(table, are_areas)
    if table.place.is_unique:
        return Counted(table.place.index, False)
    groups, doubts = [], []
    for divider in sorted(table.dividers(), key=lambda column: not _holds_years(column)):
        column = divider[table.place.index]
        if (column.groupby(table.place).nunique() == 1).all():
            continue  # an earlier column has explained it
        if _holds_years(column) and (latest := _latest_year(table, column)) is not None:
            table = latest
        elif (totals := _only_totals(table, column)) is not None:
            table = totals
        elif says(column.name, "group") or all(map(_is_group, column.unique())):
            groups.append(column)
        else:
            doubts.append(column)
    by_group = pd.concat([table.place, *groups], axis=1, join="inner", ignore_index=True)
    is_by_group = bool(groups) and not by_group.duplicated().any()
    if is_by_group:
        headers = listed(group.name for group in groups)
        rows.findings.note(f"the rows for each {headers} are added up")
    elif not table.place.is_unique:
        _doubt_dividers(table, [column[table.place.index] for column in doubts])
    return Counted(table.place.index, is_by_group)


def _without_copies(table: _Table, are_areas: bool) -> _Table:
    shared = table.only(table.place.duplicated(keep=False).to_numpy())
    ids = id_columns(table.rows)
    cells = comparable(shared.rows).assign(place=shared.place)
    is_copy = cells.drop(columns=ids).duplicated()  # perhaps with a new id
    if not is_copy.any():
        return table
    is_exact, is_large = cells.duplicated(), shared.people > LARGEST_HOUSEHOLD
    originals = table.only(~table.place.index.isin(is_copy.index[is_copy]))
    places = originals.only(~originals.place.duplicated().to_numpy())
    is_named = has_label(places.rows, ids)
    has_id = any(
        cells[at][~is_exact].is_unique and originals.rows.values.iloc[:, at].is_unique for at in ids
    )
    # Where places have several different rows, the rows are homes, and two may well be equal.
    is_row_a_place = originals.place.is_unique

    is_proven = is_copy & (is_large | is_row_a_place) & are_areas
    is_proven |= is_copy & is_large & is_named
    is_proven |= is_exact & (is_large | has_id | (is_named and is_row_a_place))
    is_proven |= is_exact & _is_pasted(cells, is_exact)
    is_common = is_row_a_place and bool(is_copy.sum() >= len(table.place) / 4)
    if (is_doubtful := is_copy & ~is_proven & (is_large | is_common)).any():
        table.rows.findings.doubt(
            "counted-twice",
            f"{table.rows.file} may count people twice: the position and the count in "
            f"{shared.rows.naming(is_doubtful)} are those of an earlier row. Delete any copy.",
            ARE_OTHERS,
        )
    if not is_proven.any():
        return table
    drop = table.place.index.isin(is_proven.index[is_proven])
    return table.leave_out(drop, "as each repeats an earlier row.")


def _is_pasted(cells: pd.DataFrame, is_exact: "pd.Series[bool]") -> "pd.Series[bool]":
    """The rows of each run that repeats an earlier run, over three places or more."""
    key = cells.groupby(list(cells.columns)).ngroup().to_numpy()
    position = pd.Series(np.arange(len(cells)), cells.index)
    back = position - position.groupby(key).transform("first")
    is_pasted = np.zeros(len(cells), dtype=bool)
    for step in back[is_exact].value_counts().index[:10]:
        repeats = pd.Series(np.r_[np.zeros(step, bool), key[step:] == key[:-step]], cells.index)
        run = cells["place"].groupby((repeats != repeats.shift()).cumsum())
        # In a long table, a short run may repeat by chance.
        is_long = run.transform("nunique") >= max(3, np.log2(len(cells)))
        is_pasted |= (repeats & is_long).to_numpy()
    return pd.Series(is_pasted, cells.index, dtype=bool)


def _years(column: "pd.Series[str]") -> "pd.Series[float]":
    found = column.str.extract(r"^(?:\d\d?[-/.]\d\d?[-/.])?((?:19|20)\d\d)(?:$|[-/. ])")[0]
    return found.astype("Float64").astype(float)


def _holds_years(column: "pd.Series[str]") -> bool:
    return bool(_years(column.drop_duplicates()).notna().all())


def _is_year_header(header: object) -> bool:
    """True for "Year" and "Census year", but not for "Year built"."""
    words = set(plain(header).split("_")) - {"de", "du", "of", "ref", "reference"}
    return bool(words) and words <= {*MEANING_WORDS["year"]}


def _doubt_moved_places(table: _Table) -> None:
    """Each census may give a village slightly other coordinates. Then only its name repeats."""
    for header, cells in table.rows.values.items():
        if not _is_year_header(header):
            continue
        years = as_text(cells).fillna("")
        if years.nunique() < 2 or not _holds_years(years):
            continue
        for _, names in table.rows.texts():
            is_once_a_year = not pd.concat([names.rename("name"), years], axis=1).duplicated().any()
            if is_once_a_year and names.nunique() <= 0.6 * len(names):
                _doubt_dividers(table, [years])
                return


def _latest_year(table: _Table, column: "pd.Series[str]") -> _Table | None:
    """Only the latest year that is not a forecast, if every place has a count for it."""
    years = _years(column)
    past = years[years <= datetime.date.today().year]
    is_latest = (years == (past.max() if len(past) else years.min())).to_numpy()
    has_count = table.people.notna().to_numpy()
    is_complete = table.place[is_latest & has_count].nunique() == table.place[has_count].nunique()
    if not (_is_year_header(column.name) and is_complete) or column[is_latest].nunique() > 1:
        return None
    year = str(column[is_latest].iloc[0])
    return table.leave_out(
        ~is_latest,
        f"as each place has a row for each {column.name}. Only {year} is used. Choose the year "
        f'with {table.rows.key} where = "{equality(str(column.name), year)}".',
    )


def _only_totals(table: _Table, column: "pd.Series[str]") -> _Table | None:
    """Only the rows of the value that holds the most people, if it is the others' total."""
    sums = table.people.groupby([table.place, column]).sum().unstack()
    value = str(sums.sum().idxmax())
    total, others = sums[value], sums.drop(columns=value)
    adds_up = others.shape[1] > 1 and np.allclose(others.sum(axis=1), total, rtol=0.005, atol=1)
    is_called_total = says(value, "everyone") or plain(value) == "t"
    # Small counts may add up by chance, and so may the ages 15 to 64.
    is_proven = adds_up and total.nunique() > 1 and total.median() > LARGEST_HOUSEHOLD
    if total.isna().any() or _is_group(value) or not (is_called_total or is_proven):
        return None
    return table.leave_out(
        (column != value).to_numpy(bool),
        f"as their people are also in the rows where {column.name} is {quoted(value)}. Confirm it "
        f'with {table.rows.key} where = "{equality(str(column.name), value)}".',
    )


def _is_group(value: str) -> bool:
    return meaning_of_header(value).counts == "part"


def _doubt_dividers(table: _Table, columns: list["pd.Series[str]"]) -> None:
    is_homes = table.people.median() <= LARGEST_HOUSEHOLD
    for column in columns:
        if _holds_years(column) or not is_homes:
            example = equality(str(column.name), str(column.max()))
            table.rows.findings.doubt(
                "counted-twice",
                f"{table.rows.file} may count people twice: most places have a row for each "
                f"{column.name} ({listed(sorted(column.unique()), 4)}), and all are added up.",
                ("To keep one", where_line(example)),
                ARE_OTHERS,
            )
            return
    if not is_homes and (repeated := table.place.duplicated()).mean() > 0.3:
        table.rows.findings.doubt(
            "counted-twice",
            f"{table.rows.file} may count people twice: the place in {table.rows.naming(repeated)} "
            "is that of an earlier row.",
            ("To keep one row for each", where_line(None)),
            ARE_OTHERS,
        )
