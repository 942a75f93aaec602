"""Hashes of a study's inputs, which tell a refresh what has changed."""

import hashlib
import os
from pathlib import Path

from highground.errors import InputError
from highground.inputs.files import data_files, files_behind, mask_of
from highground.study import Study
from highground.study.layers import FloodLayer, Source


def input_hashes(study: Study) -> dict[str, dict[str, str]]:
    """For each layer that the study has, the SHA-256 of every file that bears on it, by name."""
    layers: dict[str, list[Source | None]] = {
        "boundary": [study.boundary],
        "population": [study.population, study.population.join],
        "homes": [study.homes],
        "wealth": [study.wealth],
        "candidates": [study.candidates if study.candidates.is_listed else None],
        "existing": [study.existing],
        "roads": [study.roads],
        "water": [study.water],
        **{f"flood:{flood.name}": [flood, flood.walking_map] for flood in study.flood},
    }
    known: dict[Path, str] = {}  # one OpenStreetMap extract often serves several layers
    hashes, problems = {}, []
    for name, sources in layers.items():
        if given := [source for source in sources if source]:
            try:
                hashes[name] = _layer_hashes(given, f"[{name.partition(':')[0]}]", known)
            except InputError as problem:
                problems.append(str(problem))
    if problems:
        raise InputError("\n".join(problems))
    return hashes


def _layer_hashes(sources: list[Source], key: str, known: dict[Path, str]) -> dict[str, str]:
    hashes = {}
    files: list[Path] = []
    masks = [mask_of(source, key) for source in sources if isinstance(source, FloodLayer)]
    for source in (*sources, *filter(None, masks)):
        if source.table:
            from highground.inputs.formats.postgis import table_hash  # psycopg is slow to import

            hashes[source.table] = table_hash(source.table, key)
        for file in data_files(source, key):
            files += [behind.absolute() for behind in files_behind(file, key)]
    known |= {file: file_hash(file) for file in set(files) - known.keys()}
    # Names start from the files' common folder, so that moving a study changes nothing.
    folder = os.path.commonpath([file.parent for file in files]) if files else ""
    return hashes | {Path(os.path.relpath(file, folder)).as_posix(): known[file] for file in files}


def file_hash(file: Path) -> str:
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Make the file readable.") from None
