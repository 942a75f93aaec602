"""Read the folder that [dbt] path names. dbt gets this copy, so what is hashed is what runs."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any, NoReturn

from highground.errors import InputError
from highground.study import Study
from highground.wording import counted, listed

_PROPERTIES = (".yml", ".yaml")
# What dbt reads in each folder.
_SUFFIXES = {
    "tests": (".sql", ".csv", ".md", *_PROPERTIES),
    "models": (".sql", ".md", *_PROPERTIES),
    "macros": (".sql", ".md", *_PROPERTIES),
    "seeds": (".csv", ".md", *_PROPERTIES),
}
_FOLDERS = listed(f"{folder}/" for folder in _SUFFIXES)
# dbt would let it place the package's models in any schema, Highground's own included.
_SCHEMA_MACRO = re.compile(r"(\bmacro\s+)(generate_schema_name\b)")
_DELIMITERS = ",;\t|"  # a seed's config may name any of them
# dbt also takes a number with a sign, a currency or a percent sign around it.
_NUMBER_WITH_COMMA = re.compile(r"\W*[\d.]*,[\d.,]*\d\W*")
_CODE = re.compile(r"0\d[\d.]*|\+\d+|\d+[eE_]\d+")  # 0801, +509 or 12E3


@dataclass(frozen=True)
class OwnFolder:
    """The analyst's tests, models, macros and seeds."""

    path: Path
    files: Mapping[str, str]  # the text of each, by its path in the folder
    unused: tuple[str, ...]  # files that look as if they were meant to run
    codes: Mapping[str, list[str]]  # the columns of each seed that must stay text

    @property
    def hash(self) -> str:
        """Changes with the content, and not with the dates or the place of the folder."""
        return hashlib.sha256(json.dumps([self.files, self.unused]).encode()).hexdigest()

    @property
    def contents(self) -> str:
        """Such as "2 files in tests/ and 1 file in models/"."""
        folders = [name.partition("/")[0] for name in self.files]
        return listed(
            f"{counted(folders.count(folder), 'file')} in {folder}/"
            for folder in _SUFFIXES
            if folder in folders
        )

    @property
    def warnings(self) -> list[str]:
        """No test may be left out in silence."""
        if not self.unused:
            return []
        return [
            f"[dbt] path has files that are not used: {listed(self.unused)}. dbt reads .sql and "
            ".yml files in tests/, models/ and macros/, and .csv files in seeds/, unless they "
            "are empty."
        ]


def read_own_folder(study: Study) -> OwnFolder | None:
    """None unless the study names one. Nothing in it is run."""
    if (folder := study.dbt.path) is None:
        return None
    files, unused, codes = {}, [], {}
    for file in sorted(_files_in(folder)):
        inside = file.relative_to(folder)
        suffixes = _SUFFIXES.get(inside.parts[0], ())
        if file.suffix in suffixes and (content := _text_of(file)).strip():
            files[inside.as_posix()] = content
            if inside.parts[0] == "seeds" and file.suffix == ".csv":
                codes[inside.as_posix()] = columns_of_codes(file, content)
        elif suffixes or file.suffix.lower() in (".sql", *_PROPERTIES):
            unused.append(inside.as_posix())
    if not files:
        raise InputError(
            f"[dbt] path: {folder} has nothing for dbt to run. Name the folder that holds any of "
            f"{_FOLDERS}."
        )
    return OwnFolder(folder, files, tuple(unused), codes)


def packages_of(own_folder: OwnFolder | None) -> dict[str, Mapping[str, str]]:
    """The folder as a dbt package. Its macros then cannot replace those of Highground's models."""
    if own_folder is None:
        return {}
    files = {
        name: _SCHEMA_MACRO.sub(r"\1unused_\2", text) for name, text in own_folder.files.items()
    }
    project: dict[str, Any] = {"name": "own", "models": {"own": {"+materialized": "table"}}}
    for seed, columns in own_folder.codes.items():
        _, *path = Path(seed).with_suffix("").parts
        keys = ["seeds", "own", *path]
        config = reduce(lambda tree, key: tree.setdefault(key, {}), keys, project)
        config["+column_types"] = dict.fromkeys(columns, "text")
    return {"own": {**files, "dbt_project.yml": json.dumps(project, ensure_ascii=False)}}


def _files_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            if not name.startswith((".", "#", "~")) and not name.endswith("~"):
                yield Path(parent, name)


def _text_of(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"[dbt] path: {file} is not UTF-8 text. Save it again as UTF-8.") from None
    except OSError as error:
        _refuse(error)


def _refuse(error: OSError) -> NoReturn:
    fix = "Name a folder that you can read."
    raise InputError(f"[dbt] path: {error.filename}: {error.strerror}. {fix}") from None


def columns_of_codes(seed: Path, content: str) -> list[str]:
    """The columns that dbt would read as numbers, and so spell differently.

    It also drops every comma from a number, and would read 1346,5 as 13465. That is refused.
    """
    delimiter = max(_DELIMITERS, key=content.partition("\n")[0].count)
    rows, codes = csv.reader(io.StringIO(content), delimiter=delimiter), set[str]()
    try:
        header = next(rows)
        for row in rows:
            if value := next(filter(_NUMBER_WITH_COMMA.fullmatch, row), None):
                raise InputError(
                    f"[dbt] path: {seed}, line {rows.line_num}: dbt would drop the comma from "
                    f'"{value}", even if it is a decimal mark. Write numbers as 1346.5, with no '
                    "commas."
                )
            cells = zip(header, row, strict=False)
            codes.update(name for name, cell in cells if _CODE.fullmatch(cell.strip()))
    except csv.Error as error:
        raise InputError(f"[dbt] path: {seed}, line {rows.line_num}: {error}.") from None
    return sorted(codes)
