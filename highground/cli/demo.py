import argparse
import shutil
from pathlib import Path

from highground import dbt_project
from highground.cli.run import add_run_options, run_and_print
from highground.database.connection import open_database
from highground.demo import NIPPES, write_region
from highground.errors import InputError
from highground.events import say
from highground.messages import Language
from highground.present.text.comparison import rival_text
from highground.study import read_study

_DBT_TABLE = """
# Your own dbt tests and models. The folder is code, so it runs only once you name it.
# [dbt]
# path = "dbt"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual, where = Path("highground-demo"), "where to write the region (default: %(default)s)"
    parser.add_argument("folder", nargs="?", type=Path, default=usual, metavar="DIR", help=where)
    size = "of the region; 1 is that of Nippes, in Haiti"
    parser.add_argument("--size", type=float, default=1.0, help=size)
    add_run_options(parser)


def main(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    file = folder / "study.toml"
    if not 0.02 <= arguments.size <= 25:
        raise InputError(f"--size is {arguments.size:g}, but must be between 0.02 and 25.")
    if file.is_file() and read_study(file).generated:
        say(f"{folder} already holds a generated region, which is used as it is.")
    elif folder.exists() and (folder.is_file() or any(folder.iterdir())):
        fix = "Name a new folder."
        raise InputError(f"{folder} is not empty, and the demo overwrites nothing. {fix}")
    else:
        say(f"Writing a generated region to {folder}. It describes no real place.")
        write_region(folder, NIPPES.scaled(arguments.size))
        shutil.copytree(Path(dbt_project.__file__).with_name("example"), folder / "dbt")
        with file.open("a", encoding="utf-8") as study:
            study.write(_DBT_TABLE)
    run_and_print(file, arguments, folder / "report.html", before_report=_set_beside_the_papers)


def _set_beside_the_papers(run_id: int, t: Language) -> str:
    # Imported late, as pandas is slow to import.
    from highground.service.analyses.compare import set_beside_other_model

    comparison_id = set_beside_other_model(run_id)
    with open_database().connect() as connection:
        return rival_text(connection, comparison_id, t)
