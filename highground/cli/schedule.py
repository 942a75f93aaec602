import argparse
from zoneinfo import available_timezones

from highground.cli.plan_options import whole_number
from highground.flows.studies import distinct_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("studies", nargs="+", metavar="STUDY", help="a study file, or the name of one already run")
    when = parser.add_mutually_exclusive_group(required=True)
    when.add_argument("--cron", help='when to refresh, such as "0 3 * * *" for 03:00 each day')
    when.add_argument("--once", action="store_true", help="refresh now, then exit")
    zone = "of --cron, such as America/Port-au-Prince (default: UTC)"
    add("--timezone", type=_timezone, default="UTC", metavar="ZONE", help=zone)
    add("--force", action="store_true", help="redo unchanged work too")
    for flag, default, least, most, meaning in (
        ("--retries", 3, 0, 10, "after a temporary error"),
        ("--retry-delay", 30, 0, 3600, "seconds before the first retry, doubled each time"),
        ("--at-once", 2, 1, 100, "studies that --cron refreshes in parallel on this machine"),
    ):
        words = f"{meaning} (default: {default})"
        add(flag, type=whole_number(least, most), default=default, metavar="N", help=words)
    add("--dask", metavar="ADDRESS", help="run the studies on this Dask cluster")


def main(arguments: argparse.Namespace) -> None:
    files = distinct_files(arguments.studies)
    parameters = {key: getattr(arguments, key) for key in ("force", "retries", "dask")}
    parameters["retry_delay_s"] = arguments.retry_delay
    # Imported late: Prefect takes seconds to load, and `--help` should not wait for it.
    from highground.flows.dask import check_installed
    from highground.flows.deployments import cron_schedule, serve_refreshes
    from highground.flows.refresh import refresh
    from highground.flows.server import as_flow
    from highground.flows.temporary_server import prefect_server

    if arguments.dask is not None:
        check_installed()
    if arguments.once:
        with prefect_server():
            as_flow(refresh.fn, refresh.name)(files, **parameters)
    else:
        schedule = cron_schedule(arguments.cron, arguments.timezone)
        serve_refreshes(files, schedule, arguments.at_once, **parameters)


def _timezone(name: str) -> str:
    if name not in available_timezones():
        raise argparse.ArgumentTypeError(f"{name} is unknown; give one such as Asia/Manila")
    return name
