"""Draft a study of the generated town, and read the draft as its user would."""

import re
import tomllib

from highground.inputs.draft.study_text import draft_study
from highground.inputs.examination import read_inputs
from highground.study import read_study
from tests.inputs.town import about_the_files


class Drafted:
    def __init__(self, town, *without):
        for name in without:
            (town.folder / name).unlink()
        self.file = town.folder / "study.toml"
        self.text, _, edits = draft_study(town.folder, town.folder)
        self.edits = about_the_files(edits)
        self.tables = tomllib.loads(self.text)
        self.offered = re.findall(r"(?m)^# (?!path|budget|shelters)(\w+ = .*)", self.text)

    def __getitem__(self, table):
        return self.tables[table]

    def read(self):
        self.file.write_text(self.text, encoding="utf-8")
        return read_inputs(read_study(self.file))


def in_folder(town, name):
    (town.folder / name).parent.mkdir(parents=True, exist_ok=True)
    return name
