"""PostgreSQL's lock files name a process, which after a crash may be a zombie or a stranger."""

from pathlib import Path

_NO_PROCESS = 2**31 - 1


def is_held_by(lock_file: Path, mark: str) -> bool | None:
    """Whether the process that the file names has `mark` among its arguments. None if unknown."""
    try:
        pid = int(lock_file.read_bytes().partition(b"\n")[0])
    except (OSError, ValueError):
        return None
    try:
        return mark.encode() in Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0")
    except OSError:  # it has gone, or there is no /proc: PostgreSQL can judge that for itself
        return None


def disown(lock_file: Path) -> None:
    """Make the file name no process.

    It is not deleted: from its other lines the server finds out whether the backends of the dead
    one are still writing.
    """
    rest = lock_file.read_bytes().partition(b"\n")[2]
    lock_file.write_bytes(b"%d\n%b" % (_NO_PROCESS, rest))
