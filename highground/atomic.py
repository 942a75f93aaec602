"""Write a file whole, or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from highground.errors import InputError


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Gives a draft, which takes the place of `file` if the block succeeds."""
    with unwritable(file), TemporaryDirectory(prefix=".highground-", dir=file.parent) as aside:
        yield (draft := Path(aside, f"draft{file.suffix.lower()}"))
        draft.replace(file)


@contextmanager
def unwritable(file: Path) -> Iterator[None]:
    """Explains an error of the system as one about this file."""
    try:
        yield
    except OSError as error:
        fix = "Name a file in a folder that you can write to."
        raise InputError(f"{file}: {error.strerror or error}. {fix}") from None
