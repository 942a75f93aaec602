"""[population.join]: census polygons that take their people from a separate table."""

from dataclasses import replace

import pandas as pd

from highground.errors import InputError
from highground.inputs.findings import quoted
from highground.inputs.formats.features import Features, read_rows
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.where import apply_where
from highground.study.layers import JoinedTable
from highground.wording import counted, listed


def join_table(features: Features, join: JoinedTable) -> tuple[Rows, "pd.Series[float]"]:
    """The table's rows that match, and for each feature the number of its row, or NaN."""
    findings = features.findings.about("[population.join]")
    layer_key = join.layer_key or join.key
    wanted = as_text(replace(features, findings=findings).column(layer_key, "layer_key"))
    table = apply_where(read_rows(join, findings), may_be_empty=False)
    keys = as_text(table.column(join.key, "key"))
    if not keys.dropna().isin(wanted).any():
        raise InputError(
            f"No {keys.name} of {table.file} ({listed(map(quoted, keys.dropna()[:2]))}) matches a "
            f"{wanted.name} of {features.file} ({listed(map(quoted, wanted.dropna()[:2]))}). "
            "Check [population.join] key and layer_key, and that no leading zeros were lost."
        )
    matches = keys.isin(wanted.dropna())
    table.refuse(
        matches & keys.duplicated(),
        "as in an earlier row. Keep one row for each area with [population.join] where.",
        keys,
    )
    features.refuse(
        wanted.isin(keys.dropna()) & wanted.duplicated(),
        "as in an earlier row, so its people would count twice. Merge the two polygons.",
        wanted,
    )
    is_total = table.says_total(~matches)
    table = table.leave_out(is_total, "a total", harmless=True).leave_out(
        ~matches[~is_total],
        f"no such {wanted.name} among the rows of {features.file}",
        harmless=bool(features.source.where),
    )
    findings.note(f"{counted(len(table), 'row')} joined on {keys.name}")
    row_of = pd.Series(table.values.index, index=keys[matches].to_numpy(), dtype=float)
    return table, wanted.map(row_of).astype(float)
