"""The study files of a schedule. Any of them may be wrong now, and right at the next refresh."""

from collections.abc import Sequence
from contextlib import suppress
from os.path import lexists, realpath

from highground.database.connection import open_database
from highground.database.queries import execute
from highground.errors import InputError
from highground.service.studies import study_file
from highground.study import read_study


def distinct_files(studies: Sequence[str]) -> list[str]:
    """The file of each study, once. A name that no study has is kept, and fails in its refresh."""
    files: dict[str, str] = {}
    for study in studies:
        file = study
        with suppress(InputError, OSError):
            # Not resolved: a link such as `current/` must be followed afresh by each refresh.
            file = str(study_file(study).absolute())
        files.setdefault(realpath(file), file)
    return list(files.values())


def name_in(file: str) -> str | None:
    """The name of the study, or None if its file has a mistake."""
    try:
        return read_study(file).name
    except Exception:  # whatever it is, that file's own refresh reports it
        return None


def own_name(file: str, scheduled: Sequence[str]) -> str:
    """The study's name. Raises InputError if it belongs to another file of the schedule.

    A name stays with the file that last published under it, even while that file has a mistake.
    If none of them did, it goes to the first that asks for it.
    """
    name = read_study(file).name
    names = {realpath(each): name_in(each) for each in (*scheduled, file) if lexists(each)}
    rivals = [each for each in names if names[each] in (name, None)]
    if len(rivals) > 1:
        with open_database().connect() as connection:
            files = {row.study: row.study_file for row in execute(connection, "results/studies")}
        last = realpath(files[name]) if name in files else None
        owner = last if last in rivals else next(each for each in rivals if names[each])
        if owner != realpath(file):
            raise InputError(
                f"{owner} and {file} are both named {name}, so the second would replace the plan "
                "of the first, and is not refreshed. Give one of them another `name`."
            )
    return name
