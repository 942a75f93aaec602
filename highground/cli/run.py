import argparse
import filecmp
import shutil
from collections.abc import Callable
from pathlib import Path

from highground.cli.plan_options import add_study, file_ending_in
from highground.cli.plan_output import add_output_options, print_plan
from highground.database.connection import database_failure, open_database
from highground.errors import HighgroundError
from highground.events import progress, warn
from highground.home import private_folder
from highground.messages import Language
from highground.pipeline.plans.runs import find_run
from highground.service.studies import study_file
from highground.stages import Build
from highground.wording import file_stem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    add_run_options(parser)


def main(arguments: argparse.Namespace) -> None:
    run_and_print(study_file(arguments.study), arguments)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--direct", action="store_true", help="call the stages without Prefect")
    parser.add_argument("--force", action="store_true", help="redo unchanged work too")
    drift = "publish even if a file has lost much of its data"
    parser.add_argument("--accept-drift", action="store_true", help=drift)
    report = parser.add_mutually_exclusive_group()
    html_file = file_ending_in(".html", ".htm")
    report.add_argument("--report", type=html_file, metavar="F.html", help="put the report here")
    report.add_argument("--no-report", action="store_true", help="do not write the HTML report")
    add_output_options(parser)


def run_and_print(
    file: Path,
    arguments: argparse.Namespace,
    usual_report: Path | None = None,
    before_report: Callable[[int, Language], str] | None = None,
) -> None:
    """Run a study file, write its report, and print its plan.

    `before_report` gets the run's id, and returns a sentence to print beside the plan.
    """
    # Opened first: a bad study file is found at once, and dbt starts up while Prefect does.
    with Build(file, force=arguments.force, accept_drift=arguments.accept_drift) as build:
        if arguments.direct:
            build.finish()
        else:
            from highground.flows.temporary_server import prefect_server

            with prefect_server(meanwhile=build.read_ahead):
                from highground.flows.stages import run_as_flow

                run_as_flow(build)
    run_id = build.published_run_id

    report = failure = None
    beside = ""
    if not arguments.no_report:
        try:
            if before_report:
                beside = before_report(run_id, Language(arguments.lang))
            report = _report(run_id, arguments.report or usual_report, arguments.lang)
        except Exception as error:  # whatever it is, the plan must still be printed
            reason = database_failure(error) or str(error) or repr(error)
            failure = f"run {run_id} is published, but its report could not be written: {reason}"
    print_plan(run_id, arguments, build.seconds, report, build.refresh.unstored_warnings, beside)
    if failure and arguments.report:
        raise HighgroundError(failure)
    if failure:
        warn(failure)


def _report(run_id: int, copy: Path | None, lang: str) -> Path:
    """Write the run's report into the home folder, unless it is there, and copy it if asked."""
    with open_database().connect() as connection:
        run = find_run(connection, run_id)
    # The time tells this run from one with the same number in another database.
    name = f"{file_stem(run.study, 40)}-run{run_id}-{run.created_at:%Y%m%d-%H%M%S}"
    kept = private_folder("reports") / (f"{name}.html" if lang == "en" else f"{name}-{lang}.html")
    if not kept.exists():
        from highground.report import write_report

        with progress("report"):
            write_report(run_id, kept, lang).chmod(0o600)
    if copy and not (copy.is_file() and filecmp.cmp(kept, copy, shallow=False)):
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(kept, copy)
    return (copy or kept).absolute()
