"""Name an export's files, and put them in place without harming any other."""

import errno
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection

from highground.database.connection import reading_results
from highground.database.queries import execute
from highground.errors import HighgroundError, InputError
from highground.inputs.fingerprint import file_hash
from highground.messages import Language
from highground.present.export import layers, sheets, workbook
from highground.present.export.contents import NAMES, Table, read_tables
from highground.service.results import read_result

MAIN_TABLE = "shelters"
_WRONG_PLACE = (
    *(errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT),
    *(errno.ENOTDIR, errno.EEXIST, errno.ENAMETOOLONG),
)


class Format(NamedTuple):
    """How to write one kind of file, and how to know one that an export wrote."""

    write: Callable[[Mapping[str, Table], Path], None]
    is_export: Callable[[Path], bool]
    one_table_a_file: bool = False
    maps_only: bool = False


FORMATS = {
    ".gpkg": Format(layers.write_geopackage, layers.is_exported_geopackage),
    ".xlsx": Format(workbook.write_workbook, workbook.is_exported_workbook),
    ".csv": Format(sheets.write_csv, sheets.is_exported_csv, one_table_a_file=True),
    ".geojson": Format(
        layers.write_geojson, layers.is_exported_geojson, one_table_a_file=True, maps_only=True
    ),
}


def write_export(run_id: int, out: str | Path, lang: str = "en") -> list[Path]:
    """Write a run in the format that `out` ends in. Returns the files written, `out` first.

    CSV and GeoJSON hold one table a file: plan.csv has the shelters, and plan-cells.csv and so
    on have the rest. An earlier export is replaced. Any other file in the way is an InputError.
    """
    return list(export_files(run_id, Path(out), lang=lang))


def export_files(
    run_id: int, out: Path, study: str | None = None, lang: str = "en"
) -> dict[Path, list[Table]]:
    """As `write_export`, with the tables in each file. The run must be of `study`, if given."""
    out = out.expanduser()
    form, t = FORMATS.get(out.suffix.lower()), Language(lang)
    if form is None:
        raise InputError(f"{out} names no format. End it in one of {', '.join(FORMATS)}.")

    if form.write is workbook.write_workbook:  # the one format with sentences of its own
        form = form._replace(write=partial(workbook.write_workbook, lang=lang))
    try:
        with reading_results() as connection:
            plan = read_result(connection, run_id, study)
            files: dict[Path, list[Table]] = {}
            for table in read_tables(connection, plan, t).values():
                if table.geometry_type or not form.maps_only:
                    files.setdefault(_file_of(table.name, out, form), []).append(table)
            for file in files:
                if obstacle := _obstacle(connection, file, form):
                    raise InputError(f"{file} {obstacle} Nothing was written.")
            # Left beside the new files, these would pass for tables of this run.
            stale = [
                file
                for file in {_file_of(name, out, form) for name in NAMES} - files.keys()
                if file.is_file() and file.stat().st_size and not _obstacle(connection, file, form)
            ]
        _put_in_place(files, stale, form, out.parent)
    except OSError as error:
        if error.errno in _WRONG_PLACE:
            fix = "Choose another place."
            raise InputError(f"cannot write {out}: {error.strerror}. {fix}") from None
        raise HighgroundError(f"cannot write {out}: {error.strerror or error}.") from None
    return files


def _file_of(table: str, out: Path, form: Format) -> Path:
    if form.one_table_a_file and table != MAIN_TABLE:
        return out.with_stem(f"{out.stem}-{table}")
    return out


def _obstacle(connection: Connection, file: Path, form: Format) -> str | None:
    """Why the file that is there may not be replaced."""
    if not file.exists() or (file.is_file() and not file.stat().st_size):
        return None
    if not (file.is_file() and form.is_export(file)):
        return "exists, and is not an export as Highground wrote it. Delete it, or change --out."
    # SQLite would apply the old file's log to the new one.
    if file.with_name(f"{file.name}-wal").exists():
        return "is open in another program, such as QGIS. Close it there, or change --out."
    sha256 = file_hash(file)
    if study := execute(connection, "results/export/studies_reading", sha256=sha256).scalar():
        return f"is an input of the study {study}. Change --out."
    return None


def _put_in_place(
    files: Mapping[Path, list[Table]], stale: list[Path], form: Format, folder: Path
) -> None:
    """All are written aside first, so that a failure leaves the earlier export whole."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".highground-", dir=folder) as aside:
        # Plain names, as GDAL reads meaning into signs such as ! and : in a path.
        drafts = {file: Path(aside, f"{at}{file.suffix}") for at, file in enumerate(files)}
        for file, tables in files.items():
            form.write({table.name: table for table in tables}, drafts[file].absolute())
        for file, draft in drafts.items():
            draft.replace(file)
    for file in stale:
        file.unlink()
