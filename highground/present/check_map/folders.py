"""Messages name files by their whole path. A page is passed on, so it keeps only their names."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from highground.study import Study

_START = r"(?<![\w.:/\\)\]])"  # not within a word, a fraction or a web address
# Such as the path, on another machine, that a .vrt file refers to.
_ANY_FOLDER = r"(?:/|[A-Za-z]:[/\\]|\\\\)(?:[^\s/\\]+[/\\])+"


def without_folders(text: str, study_file: Path, study: Study | None) -> str:
    """The study's own folders are looked for first, as their names may hold spaces."""
    files = [study_file.expanduser(), *_paths(study.model_dump() if study else None)]
    spellings = [each for file in files for each in (file, file.absolute(), file.resolve())]
    folders = {f"{folder}{os.sep}" for file in spellings for folder in file.parents if folder.name}
    known = "|".join(map(re.escape, sorted(folders, key=len, reverse=True)))
    return re.sub(rf"{_START}(?:(?:{known})(?:[^\s/\\]+[/\\])*|{_ANY_FOLDER})", "", text)


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _paths(inner)
