"""Find the machine's PostgreSQL, or say how to install it.

`make` runs this file before anything is installed, so it uses the standard library alone.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_VERSION = 14
EXTENSIONS = ("postgis", "postgis_raster", "pgrouting")
_USUAL_FOLDERS = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
    "Applications/Postgres.app/Contents/Versions/*/bin",
)


def find_binaries(version: int | None = None) -> Path | None:
    """The `bin` folder of the newest server that has the extensions, or of `version`."""
    folders = [folder for pattern in _USUAL_FOLDERS for folder in Path("/").glob(pattern)]
    if on_path := shutil.which("postgres"):
        folders.append(Path(on_path).resolve().parent)
    usable = {
        found: folder
        for folder in folders
        if (found := _version(folder)) >= OLDEST_VERSION and _has_extensions(folder, found)
    }
    return usable.get(version or max(usable, default=0))


def install_command(version: int | None = None) -> str:
    """The command that installs PostgreSQL, PostGIS and pgRouting on this kind of machine."""
    if shutil.which("apt-get"):
        name = f"postgresql-{version}" if version else "postgresql"
        postgis = f"{name}-postgis-3" if version else f"{name}-postgis"
        return f"sudo apt-get install {name} {postgis} {name}-pgrouting"
    if sys.platform == "darwin":
        return "brew install postgresql@17 postgis pgrouting"
    if shutil.which("dnf"):
        return "sudo dnf install postgresql-server postgis pgrouting"
    return "conda install -c conda-forge postgresql postgis pgrouting"


def _version(folder: Path) -> int:
    if not (folder / "initdb").exists():
        return 0
    answer = subprocess.run([folder / "postgres", "--version"], capture_output=True, text=True)
    number = re.search(r"\) (\d+)", answer.stdout)
    return int(number[1]) if number else 0


def _has_extensions(folder: Path, version: int) -> bool:
    shares = [Path(f"/usr/share/postgresql/{version}"), Path("/usr/share/pgsql")]
    if (folder / "pg_config").exists():
        answer = subprocess.run([folder / "pg_config", "--sharedir"], capture_output=True)
        shares = [Path(answer.stdout.decode().strip())]
    return any(
        all((share / "extension" / f"{name}.control").exists() for name in EXTENSIONS)
        for share in shares
    )


if __name__ == "__main__" and find_binaries() is None:
    print(install_command())
    raise SystemExit(1)
