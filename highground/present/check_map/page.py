import os
import re
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from highground import __version__
from highground.atomic import replacing, unwritable
from highground.errors import InputError
from highground.inputs.examination import ReadSoFar, examine, has_osm_data
from highground.inputs.findings import Findings
from highground.present.check_map.drawing import draw, not_drawn
from highground.present.report import assets
from highground.study import Study, read_study
from highground.terminal import printable
from highground.wording import counted, listed

_PACKAGE = "highground.present.check_map"
_REPORT_STYLES = ("page", "summary", "map")
# Each may use those before it.
_REPORT_SCRIPTS = ("unpack", "elements", "legend", "pins")
_SCRIPTS = ("layers", "map", "switches")
_START = r"(?<![\w.:/\\)\]])"  # not within a word, a fraction or a web address
# Such as the path, on another machine, that a .vrt file refers to.
_ANY_FOLDER = r"(?:/|[A-Za-z]:[/\\]|\\\\)(?:[^\s/\\]+[/\\])+"


def check_and_draw(study_file: Path, out: Path) -> Findings:
    """Write the page to `out`, whole or not at all, whatever problems the study has."""
    _refuse_unusable(out)
    read = ReadSoFar()
    try:
        study = read_study(study_file)
        findings = examine(study, read).findings
    except InputError as problem:  # or an earlier map would stay, and look like this study's
        study, findings = None, Findings(problems=[str(problem)])
    page = _page(study_file, study, read, findings)
    with replacing(out) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace", newline="\n")
    return findings


def _refuse_unusable(out: Path) -> None:
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out} cannot hold a map. Give --map a name that ends in .html.")
    if out.is_dir():
        raise InputError(f"{out} is a folder. Give --map the name of a file.")
    with unwritable(out):
        TemporaryDirectory(prefix=".highground-", dir=out.parent).cleanup()


def _page(study_file: Path, study: Study | None, read: ReadSoFar, findings: Findings) -> str:
    is_credited = study is not None and has_osm_data(study, findings)
    drawing = draw(study, read, read.region, findings) if study and read.region else None
    templates = assets.templates(_PACKAGE)
    templates.filters["shown"] = lambda text: printable(without_folders(text, study_file, study))
    return templates.get_template("page.html.j2").render(
        name=study.name if study else study_file.name,
        is_generated=bool(study and study.generated),
        findings=findings,
        has_osm_data=is_credited,
        drawing=drawing,
        data=drawing and asdict(drawing) | {"has_osm_data": is_credited},
        not_drawn=not_drawn(study, read) if study and findings.problems else [],
        is_water_pending=bool(read.water) and not read.is_water_applied,
        version=__version__,
        counted=counted,
        listed=listed,
        **assets.inlined(
            assets.styles(_REPORT_STYLES) + assets.styles(["check"], _PACKAGE),
            assets.scripts(_REPORT_SCRIPTS) + assets.scripts(_SCRIPTS, _PACKAGE),
        ),
    )


def without_folders(text: str, study_file: Path, study: Study | None) -> str:
    """A page is passed on, so its messages keep only the names of files.

    The study's own folders are looked for first, as their names may hold spaces.
    """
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
