"""Write the draft: each guess marked, and each thing that `check` would raise asked for."""

import json
import os
import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from highground.inputs.draft.guesses import Choice, guess_layers
from highground.inputs.draft.survey import Download, survey
from highground.inputs.examination import examine
from highground.study import Study
from highground.terminal import printable

PURPOSES = {
    "boundary": "The region's outline. Optional.",
    "flood": "Flood depths, as a raster or polygons.",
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
_SUGGESTION = re.compile(r'\] ([a-z_]+ = (?:"[^"\n]*"|\[[^]\n]*\]|\{[^}\n]*\}|-?\d+(?:\.\d+)?))')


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
        choices["population"].keys.pop("wealth", None)
    tables = {name: _keys(choices[name], home) for name in PURPOSES if name in choices}
    name = printable(folder.resolve().name)[:200].replace("\n", " ") or "study"
    edits = _edits(name, tables, choices, home)

    parts = [f"{_HEADING}\nname = {_toml(name)}\n"]
    for table, purpose in PURPOSES.items():
        if table in choices:
            lines = _table_lines(tables[table], choices[table], home)
        elif table in REQUIRED:
            lines = [f'path = "{NO_FILE}"']
        else:
            if "." not in table:
                parts.append(f'# {purpose}\n# [{table}]\n# path = ""\n')
            continue
        for edit in edits.get(table, ()):
            lines += [_comment(f"EDIT: {edit}"), *map(_comment, _SUGGESTION.findall(edit)[:1])]
        parts.append("\n".join([f"# {purpose}", f"[{table}]", *lines, ""]))
    parts.append(_PLAN)
    placed = [d for choice in choices.values() for d in (*choice.downloads, *choice.rivals)]
    if unused := [download for download in downloads if download not in placed]:
        reasons = (_comment(f"{_label(d, home)}. {d.problem}".strip(), indent="  ") for d in unused)
        parts.append("\n".join(["# Not used:", *reasons, ""]))
    files = {t: ", ".join(_label(d, home) for d in choices[t].downloads) for t in tables}
    return Draft("\n".join(parts), files, [edit for listed in edits.values() for edit in listed])


def _keys(choice: Choice, home: Path) -> dict[str, Any]:
    paths = [_relative(download.file, home) for download in choice.downloads]
    layer = choice.downloads[0].layer
    return (
        {"path": paths if len(paths) > 1 else paths[0]}
        | ({"layer": layer} if layer else {})
        | choice.keys
    )


def _edits(
    name: str, tables: dict[str, dict[str, Any]], choices: dict[str, Choice], home: Path
) -> dict[str, list[str]]:
    """By table: what is missing, and each fix that checking the draft calls for."""
    edits: dict[str, list[str]] = {}
    trial: dict[str, Any] = {table: dict(keys) for table, keys in tables.items()}
    for table in REQUIRED:
        if table not in trial:
            trial[table] = {"path": NO_FILE}
            edits[table] = [f"No file looks like this layer. Name one in [{table}] path."]
    if "population" in choices and choices["population"].needs_total:
        trial["population"]["total"] = 1
        edits["population"] = [
            "Buildings show where people live. Give the region's population, "
            "instead of the 0 in [population] total = 0"
        ]
    if "population.join" in trial:
        trial["population"]["join"] = trial.pop("population.join")
    study = Study.model_validate({"name": name, **trial}, context={"folder": home})
    findings = examine(study).findings
    for message in findings.problems + findings.warnings:
        names_a_key = re.search(r"\[[a-z.]+\]", message)
        if NO_FILE not in message and (names_a_key or message in findings.problems):
            edits.setdefault(_subject(message, choices), []).append(message)
    return edits


def _subject(message: str, choices: dict[str, Choice]) -> str:
    """The table whose file a message opens with; among several, the one that it names."""
    opening = [
        t for t, c in choices.items() if any(message.startswith(d.file.name) for d in c.downloads)
    ]
    suspects = opening or list(choices)
    return next((table for table in suspects if f"[{table}]" in message), suspects[0])


def _table_lines(keys: dict[str, Any], choice: Choice, home: Path) -> list[str]:
    lines = [f"{key} = {_toml(value)}  # GUESS" for key, value in keys.items()]
    if choice.rivals:
        rivals = ", ".join(_label(rival, home) for rival in choice.rivals[:10])
        lines.append(_comment(f"Could also be: {rivals}"))
    return lines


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
