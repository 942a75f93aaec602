"""What the draft asks its owner to decide, and the line that it offers for each decision."""

import re
from pathlib import Path
from typing import Any

from highground.inputs.draft.survey import Choice
from highground.inputs.examination import examine
from highground.inputs.findings import flood_key
from highground.study import Study

NO_FILE = "name-the-file"
REQUIRED = ("flood", "population", "candidates", "roads")
# A fix that a message spells out, such as `[flood] dry_below_m = 0.1`.
_SPELT_OUT = re.compile(
    r'\](?: "[^"\n]*")? ([a-z_]+ = (?:"[^"\n]*"|\[[^]\n]*\]|\{[^}\n]*\}|-?\d+(?:\.\d+)?|\?))'
)
# These only end a doubt, so a user who tried each offered line would hide the fault. A blank
# `where` is left out too, as another doubt may offer the whole condition.
_SILENCING = re.compile(r'unit = "(people|m)"|capacity_scale = 1|road_class = ""|where = "\?"')
_NEEDS_A_NUMBER = re.compile(r"\] (scale|capacity_scale|width_m)\b(?! = )")

Tables = dict[str, list[dict[str, Any]]]


def offered_line(message: str) -> str | None:
    """The key that fixes what a message says, with ? for a value that only the user knows."""
    for found in _SPELT_OUT.finditer(message):
        line, before = found[1], message[: found.start()]
        if line.startswith("crs = ") and "EPSG:4326" not in line:  # only an example of a code
            return 'crs = "EPSG:?"'
        if not _SILENCING.fullmatch(line) and "confirm it with" not in before[-40:]:
            return line
    blank = _NEEDS_A_NUMBER.search(message)
    return f"{blank[1]} = ?" if blank else None


def checked(
    name: str, tables: Tables, choices: dict[str, list[Choice]], home: Path
) -> list[tuple[Choice, str]]:
    """Each fix that checking the draft calls for, with the table that it is about."""
    trial: dict[str, Any] = {table: {"path": NO_FILE} for table in REQUIRED}
    trial |= {table: keys if table == "flood" else dict(keys[0]) for table, keys in tables.items()}
    if any(choice.needs_total for choice in choices.get("population", ())):
        trial["population"]["total"] = 1
    if "population.join" in trial:
        trial["population"]["join"] = trial.pop("population.join")
    study = Study.model_validate({"name": name, **trial}, context={"folder": home})
    findings = examine(study).findings
    about_keys = [warning for warning in findings.warnings if re.search(r"\[[a-z.]+\]", warning)]
    return [
        (_subject(message, choices), message)
        for message in (*findings.stops, *about_keys)
        if NO_FILE not in message
    ]


def _subject(message: str, choices: dict[str, list[Choice]]) -> Choice:
    """The table whose file a message opens with; among several, the one that it names."""
    keys = [
        (flood_key(choice.keys["name"], len(listed)) if listed[1:] else f"[{table}]", choice)
        for table, listed in choices.items()
        for choice in listed
    ]
    opening = [
        (key, choice)
        for key, choice in keys
        if any(message.startswith(download.file.name) for download in choice.downloads)
    ]
    suspects = opening or keys
    return next((choice for key, choice in suspects if key in message), suspects[0][1])
