"""Where Highground keeps its own files: the private cluster, dbt's output and reports."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs import user_data_path

from highground.errors import HighgroundError


def home() -> Path:
    """HIGHGROUND_HOME, or else the user's data folder."""
    chosen = os.environ.get("HIGHGROUND_HOME")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("highground")


def private_folder(name: str) -> Path:
    """A folder in the home that only this user can open. Reports and logs may hold private data."""
    with writing_in(home()) as root:
        (folder := root / name).mkdir(mode=0o700, exist_ok=True)
        folder.chmod(0o700)
    return folder


def private_file(name: str) -> Path:
    """The same, for a file."""
    with writing_in(home()) as root:
        (file := root / name).touch(mode=0o600)
        file.chmod(0o600)
    return file


@contextmanager
def writing_in(root: Path) -> Iterator[Path]:
    """Make the home, and explain a failure to write there."""
    try:
        # A home that exists is left as it is: the user may share that folder on purpose.
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        yield root
    except OSError as error:
        raise HighgroundError(
            f"cannot write to {error.filename or root}: {error.strerror}. "
            "Set HIGHGROUND_HOME to a folder of your own."
        ) from None
