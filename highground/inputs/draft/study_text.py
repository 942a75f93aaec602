"""Write the draft: each guess marked, and each thing that `check` would raise asked for."""

import json
import os
import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from highground.inputs.draft.choices import Choice
from highground.inputs.draft.guesses import guess_layers
from highground.inputs.draft.survey import Download, survey
from highground.inputs.examination import examine
from highground.study import Study
from highground.terminal import printable

PURPOSES = {
    "boundary": "The region's outline. Optional.",
    "flood": "Flood depths, as a raster or polygons.",
    "water": "Rivers, lakes and the sea, which people cannot walk across. Optional.",
    "population": "Where people live.",
    "population.join": "The table of people for those polygons.",
    "wealth": "Wealth: the poorer, the more vulnerable. Optional.",
    "candidates": "Where new shelters could be built.",
    "existing": "Shelters that exist today. Optional.",
    "roads": "Roads and paths.",
}
REQUIRED = ("flood", "population", "candidates", "roads")
NO_FILE = "name-the-file"
_HEADING = """\
# A study drafted by `highground init`. Paths start from this file's folder.
# Do what each EDIT asks, read each GUESS, then run `highground check` on this file.
"""
_PLAN = """\
[plan]
# budget = 7000000  # the default; each shelter costs 560000 unless [shelters] cost says otherwise
# shelters = 12  # or a number of shelters, instead of a budget
"""
# A fix that a message spells out, such as `[flood] dry_below_m = 0.1`.
_SUGGESTION = re.compile(
    r'\](?: "[^"\n]*")? ([a-z_]+ = (?:"[^"\n]*"|\[[^]\n]*\]|\{[^}\n]*\}|-?\d+(?:\.\d+)?))'
)
_NOT_DEPTHS = {
    "level": "water levels",
    "ground": "ground levels",
    "velocity": "velocities",
    "time": "times",
    "rating": "hazard ratings",
}


class Draft(NamedTuple):
    """A study file's text, the files that each table names, and what its owner must decide."""

    text: str
    files: dict[str, str]
    edits: list[str]


def draft_study(folder: Path, home: Path) -> Draft:
    """Draft a study of the files in `folder`, to be saved in the folder `home`."""
    downloads = survey(folder)
    choices = guess_layers(downloads)
    name = printable(folder.resolve().name)[:200].replace("\n", " ") or "study"
    missing = [table for table in REQUIRED if all(choice.table != table for choice in choices)]
    edits = _edits(name, choices, missing, home)

    parts = [f"{_HEADING}\nname = {_toml(name)}\n"]
    files, asked = {}, []
    for table, purpose in PURPOSES.items():
        if own := [choice for choice in choices if choice.table == table]:
            header = f"[{table}]" if len(own) == 1 else f"[[{table}]]"
            blocks = [[header, *_lines(c, home), *_edit_lines(edits[c])] for c in own]
            asked += [edit for choice in own for edit in edits[choice]]
            files[table] = ", ".join(_label(d, home) for c in own for d in c.downloads)
        elif table in missing:
            asked.append(f"No file looks like this layer. Name one in [{table}] path.")
            blocks = [[f"[{table}]", f'path = "{NO_FILE}"', *_edit_lines(asked[-1:])]]
        elif "." not in table:
            blocks = [[f"# [{table}]", '# path = ""']]
        else:
            continue
        parts.append(f"# {purpose}\n" + "\n\n".join(map("\n".join, blocks)) + "\n")
    parts.append(_PLAN)
    placed = [d for choice in choices for d in (*choice.downloads, *choice.rivals)]
    if unused := [_why_unused(download, home) for download in downloads if download not in placed]:
        parts.append("\n".join(["# Not used:", *(_comment(u, indent="  ") for u in unused), ""]))
    return Draft("\n".join(parts), files, asked)


def _keys(choice: Choice, home: Path) -> dict[str, Any]:
    paths = [_relative(download.file, home) for download in choice.downloads]
    layer = choice.downloads[0].layer
    return (
        {"path": paths if len(paths) > 1 else paths[0]}
        | ({"layer": layer} if layer else {})
        | choice.keys
    )


def _edits(
    name: str, choices: list[Choice], missing: list[str], home: Path
) -> dict[Choice, list[str]]:
    """Each fix that checking the draft calls for."""
    edits: dict[Choice, list[str]] = {choice: [] for choice in choices}
    trial: dict[str, Any] = {table: {"path": NO_FILE} for table in missing}
    for choice in choices:
        keys = _keys(choice, home)
        if choice.needs_total:
            keys["total"] = 1
            edits[choice].append(
                "Buildings show where people live. Give the region's population, "
                "instead of the 0 in [population] total = 0"
            )
        if choice.table == "flood":
            trial.setdefault("flood", []).append(keys)
        elif choice.table == "population.join":
            trial["population"]["join"] = keys
        else:
            trial[choice.table] = keys
    study = Study.model_validate({"name": name, **trial}, context={"folder": home})
    findings = examine(study).findings
    for message in findings.problems + findings.warnings:
        names_a_key = re.search(r"\[[a-z.]+\]", message)
        if NO_FILE not in message and (names_a_key or message in findings.problems):
            edits[_subject(message, choices)].append(message)
    return edits


def _subject(message: str, choices: list[Choice]) -> Choice:
    """The table whose file a message opens with; among several, the one that it names."""

    def likeness(choice: Choice) -> tuple[bool, bool, bool]:
        opens = any(message.startswith(download.file.name) for download in choice.downloads)
        return opens, f"[{choice.table}]" in message, f'"{choice.keys.get("name")}"' in message

    return max(choices, key=likeness)


def _lines(choice: Choice, home: Path) -> list[str]:
    lines = [f"{key} = {_toml(value)}  # GUESS" for key, value in _keys(choice, home).items()]
    if choice.remark:
        lines.append(_comment(choice.remark))
    if choice.rivals:
        rivals = ", ".join(_label(rival, home) for rival in choice.rivals[:10])
        lines.append(_comment(f"Could also be: {rivals}"))
    return lines


def _edit_lines(edits: list[str]) -> list[str]:
    """Each edit, and beneath it the line that it suggests, ready to be uncommented."""
    return [
        _comment(line)
        for edit in edits
        for line in (f"EDIT: {edit}", *_SUGGESTION.findall(edit)[:1])
    ]


def _why_unused(download: Download, home: Path) -> str:
    label = _label(download, home)
    if download.form == "raster" and (content := _NOT_DEPTHS.get(download.content or "")):
        return f"{label} seems to hold {content}, not depths."
    if download.problem.startswith(download.file.name):
        return label + download.problem.removeprefix(download.file.name)
    return f"{label}. {download.problem}".strip()


def _relative(file: Path, home: Path) -> str:
    return Path(os.path.relpath(file.resolve().parent, home.resolve()), file.name).as_posix()


def _label(download: Download, home: Path) -> str:
    return _relative(download.file, home) + (f" (layer {download.layer})" if download.layer else "")


def _toml(value: object) -> str:
    # JSON's strings and lists are TOML's too, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str, indent: str = "") -> str:
    return textwrap.fill(
        printable(text),
        width=100,
        initial_indent=f"# {indent}",
        subsequent_indent=f"#   {indent}",
        break_long_words=False,
        break_on_hyphens=False,
    )
