"""Write the draft: each guess marked, and each thing that `check` would raise asked for."""

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from highground.inputs.draft.classes import classes_of
from highground.inputs.draft.edits import NO_FILE, REQUIRED, checked, offered_line
from highground.inputs.draft.guesses import guess_layers
from highground.inputs.draft.study_name import study_name
from highground.inputs.draft.survey import Choice, Download, survey
from highground.inputs.findings import quoted
from highground.terminal import printable, wrapped

PURPOSES = {
    "boundary": "The region's outline. Optional.",
    "flood": "Flood depths, as a raster or polygons.",
    "water": "Rivers, lakes and the sea, which people cannot walk across. Optional.",
    "population": "Where people live.",
    "population.join": "The table of people for those polygons.",
    "homes": "Buildings or built-up land, to place the people of polygons. Optional.",
    "wealth": "Wealth: the poorer, the more vulnerable. Optional.",
    "candidates": "Where new shelters could be built.",
    "existing": "Shelters that exist today. Optional.",
    "roads": "Roads and paths.",
}
_HEADING = """\
# A study drafted by `highground init`. Paths start from this file's folder.
# Do what each EDIT asks, read each GUESS, then run `highground check` on this file.
# To use an offered line, remove its # and replace each ? with a value.
"""
_ABOUT_NAME = "# Results are stored under this name. You may change it. Give each region its own."
_METHOD = '# To follow the paper by Sharbaf et al. to the letter, add the line method = "paper".\n'
_PLAN = """\
[plan]
# budget = 7000000  # the default; each shelter costs 560000 unless [shelters] cost says otherwise
# shelters = 12  # or a number of shelters, instead of a budget
"""
_NEEDS_TOTAL = (
    "Buildings show where people live. Give the region's population, "
    "instead of the 0 in [population] total = 0"
)


class Draft(NamedTuple):
    """A study file's text, the files that each table names, and what its owner must decide."""

    text: str
    files: dict[str, str]
    edits: list[str]


def draft_study(folder: Path, home: Path) -> Draft:
    """Draft a study of the files in `folder`, to be saved in the folder `home`."""
    downloads = survey(folder)
    choices = guess_layers(downloads)
    if "wealth" in choices and "population" in choices:
        choices["population"][0].keys.pop("wealth", None)
    name = study_name(choices, downloads)
    _add_edits(name, choices, home)

    parts, edits = [f"{_HEADING}\n{_ABOUT_NAME}\nname = {_toml(name)}\n{_METHOD}"], []
    files: dict[str, str] = {}
    for table, purpose in PURPOSES.items():
        if listed := choices.get(table):
            header = f"[[{table}]]" if len(listed) > 1 else f"[{table}]"
            texts = ["\n".join([header, *_lines(table, choice, home), ""]) for choice in listed]
            parts.append(f"# {purpose}\n" + "\n".join(texts))
            files[table] = ", ".join(_label(d, home) for c in listed for d in c.downloads)
            edits += [edit for choice in listed for edit in choice.edits]
        elif table in REQUIRED:
            edits.append(edit := _missing(table, choices, downloads))
            asked = _comment(f"EDIT: {edit}")
            parts.append(f'# {purpose}\n[{table}]\npath = "{NO_FILE}"\n{asked}\n')
        elif "." not in table:
            parts.append(f'# {purpose}\n# [{table}]\n# path = ""\n')
    parts.append(_PLAN)
    chosen = [choice for listed in choices.values() for choice in listed]
    placed = {d for choice in chosen for d in (*choice.downloads, *choice.masks, *choice.rivals)}
    if unused := [download for download in downloads if download not in placed]:
        reasons = (_comment(_why_unused(download, home), indent="  ") for download in unused)
        parts.append("\n".join(["# Not used:", *reasons, ""]))
    return Draft("\n".join(parts), files, edits)


def _keys(choice: Choice, home: Path) -> dict[str, Any]:
    def paths(downloads: Sequence[Download]) -> str | list[str]:
        found = list(dict.fromkeys(_relative(download.file, home) for download in downloads))
        return found if len(found) > 1 else found[0]

    layer, *others = {download.layer for download in choice.downloads}
    return (
        {"path": paths(choice.downloads)}
        | ({"unknown_path": paths(choice.masks)} if choice.masks else {})
        | ({"layer": layer} if layer and not others else {})
        | choice.keys
    )


def _why_unused(download: Download, home: Path) -> str:
    label, name = _label(download, home), download.file.name
    if download.problem.startswith(f"{name} "):
        return label + download.problem.removeprefix(name)
    return f"{label}. {download.problem}".strip()


def _missing(table: str, choices: dict[str, list[Choice]], downloads: list[Download]) -> str:
    edit = f"No file looks like this layer. Name one in [{table}] path."
    if table == "flood" and any(d.form == "raster" and d.problem for d in downloads):
        edit += ' It must hold depths. "Not used", at the end of the draft, says what others hold.'
    if table == "candidates":
        edit += " If you have no list of sites, write find = true instead of path."
    if table == "candidates" and "existing" in choices:
        edit += " If the sites in [existing] are places to build on, move that file here."
    return edit


def _add_edits(name: str, choices: dict[str, list[Choice]], home: Path) -> None:
    tables = {table: [_keys(c, home) for c in listed] for table, listed in choices.items()}
    for population in choices.get("population", ()):
        population.edits += [_NEEDS_TOTAL] if population.needs_total else []
    for choice, message in checked(name, tables, choices, home):
        choice.edits.append(message)
    for flood in choices.get("flood", ()):
        is_asked = any("classes = {" in edit for edit in flood.edits)
        # `check` lists the classes of a raster, if nothing else stops it first.
        if classes_of(first := flood.downloads[0]) and not (is_asked and first.raster):
            flood.edits = [e for e in flood.edits if not re.search(r"classes(\.| = \{)", e)]
            flood.edits.append(_ask_for_classes(first))


def _ask_for_classes(flood: Download) -> str:
    edit = (
        f"{flood.file.name} seems to hold hazard classes. Give each class its depth in metres "
        "from the map's legend, 0 for dry, in [flood] classes."
    )
    if all(one.code.isdecimal() for one in classes_of(flood)):
        edit += " The highest number may not be the deepest. If the values are depths, set unit."
    return edit


def _lines(table: str, choice: Choice, home: Path) -> list[str]:
    lines = [f"{key} = {_toml(value)}  # GUESS" for key, value in _keys(choice, home).items()]
    lines += map(_comment, choice.notes)
    if choice.rivals:
        rivals = ", ".join(_label(rival, home) for rival in choice.rivals[:10])
        more = f", and {len(choice.rivals) - 10} more" if choice.rivals[10:] else ""
        lines.append(_comment(f"Could also be: {rivals}{more}"))
    for edit in choice.edits:
        lines += map(_comment, f"EDIT: {edit}".splitlines())
        if table == "flood" and edit == _ask_for_classes(choice.downloads[0]):
            lines += _class_lines(choice.downloads[0])
        elif line := offered_line(edit):
            lines.append(f"# {printable(line)}")  # on one line, so that removing one # is enough
    return lines


def _class_lines(flood: Download) -> list[str]:
    lines, blanks = [], []
    whole = "the map" if flood.raster else "the polygons' area"
    for code, share, label in classes_of(flood):
        key = code if code.isascii() and code.isdecimal() else _toml(code)
        percent = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
        named = f"{key} ({quoted(label)})" if label else key
        lines.append(_comment(f"class {named}: {percent} of {whole}", indent="    "))
        blanks.append(f"{key} = ?")
    return [*lines, printable(f"# classes = {{ {', '.join(blanks)} }}")]


def _relative(file: Path, home: Path) -> str:
    return Path(os.path.relpath(file.resolve().parent, home.resolve()), file.name).as_posix()


def _label(download: Download, home: Path) -> str:
    return _relative(download.file, home) + (f" (layer {download.layer})" if download.layer else "")


def _toml(value: object) -> str:
    # JSON's strings and lists are TOML's too, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str, indent: str = "") -> str:
    return wrapped(printable(text), f"# {indent}", f"#   {indent}")
