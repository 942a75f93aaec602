"""The command line. Each verb is a module with `add_arguments(parser)` and `main(arguments)`."""

import argparse
import errno
import gc
import importlib
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence

from highground import __version__
from highground.errors import HighgroundError, InputError
from highground.events import say
from highground.shutdown import limit_exit
from highground.terminal import log_verbosely

VERBS = {
    "demo": "write a generated region, and run it",
    "init": "draft a study file from a folder of downloads",
    "check": "examine a study's inputs, without a database",
    "run": "turn a study's files into a published plan",
    "solve": "make one more plan from the published risks",
    "adopt": "test a stored plan, and make it the study's latest",
    "sweep": "make a family of plans over weights, counts or budgets",
    "compare": "show plans side by side",
    "why-not": "show what building at a site would cost, and which site it replaces",
    "stress": "test whether a plan holds if people, shelters or the evidence are not as assumed",
    "report": "write a plan as one HTML file",
    "export": "write a plan as GeoPackage, xlsx, CSV or GeoJSON",
    "sql": "run a query, and print CSV",
    "dbt": "run a dbt command on a study's working tables",
    "dashboard": "write a dashboard for Apache Superset to import",
    "db": "start, stop, inspect or share the database",
    "schedule": "refresh studies on a cron, through Prefect",
    "prune": "delete old runs and snapshots",
}
_interrupted = threading.Event()


def console() -> int:
    """The `highground` program: `main`, in a process that is its own."""
    # Imports make millions of objects that live to the end. Collecting among them as often as
    # Python would, and once more on the way out, takes a fifth of a short command's time.
    gc.set_threshold(200_000)
    os.environ["PYTHONSAFEPATH"] = "1"  # so that no child process imports from the working folder
    # The matrices here are small, and idle threads of NumPy's and SciPy's would spin on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    # They complain when Ctrl-C makes them close a busy connection, which is what should happen.
    for library in ("psycopg", "sqlalchemy.pool"):
        logging.getLogger(library).addHandler(logging.NullHandler())
    sys.unraisablehook = _unraisable
    code = main()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # all is said, and Python may take a while to end
    gc.freeze()
    limit_exit(code)
    return code


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 on success, 2 on bad input and 1 on any other failure.

    A verb may return an exit code of its own.
    """
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        arguments = _parser(words[0] if words else "").parse_args(words)
        if arguments.verbose:
            log_verbosely()
        return arguments.main(arguments) or 0
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Exception, KeyboardInterrupt) as error:
        if isinstance(error, KeyboardInterrupt) or _interrupted.is_set():
            say("Stopped. Published results are unharmed.")
            return 1
        if (failure := _explained(error)) is None:
            raise
        say(f"error: {failure}")
        return 2 if isinstance(failure, InputError) else 1
    return 0


def _interrupt(*_: object) -> None:
    """Remembers Ctrl-C, which a library that is being imported may turn into any other error."""
    _interrupted.set()
    raise KeyboardInterrupt


def _unraisable(ignored: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops a Ctrl-C that lands in a finaliser. Send it again instead."""
    if ignored.exc_type is KeyboardInterrupt:
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    else:
        sys.__unraisablehook__(ignored)


def _explained(error: BaseException) -> HighgroundError | None:
    """The failure in a user's terms. None for a fault of Highground's, which needs a traceback."""
    if isinstance(error, HighgroundError):
        return error
    if isinstance(error, OSError) and error.strerror:
        if error.filename is None or error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EIO):
            return HighgroundError(str(error))
        return InputError(f"{error.filename}: {error.strerror}. Check the path and its rights.")

    from highground.database.connection import database_failure

    if failure := database_failure(error):
        return HighgroundError(f"the database failed: {failure}\nPublished results are unharmed.")
    return None


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="highground", description="Where to build flood shelters, and who walks to which."
    )
    parser.add_argument("--version", action="version", version=f"highground {__version__}")
    verbs = parser.add_subparsers(required=True, metavar="COMMAND")
    for verb, purpose in VERBS.items():
        verb_parser = verbs.add_parser(verb, help=purpose, description=purpose)
        # Only the chosen verb is imported: GDAL, dbt and Prefect each take seconds to load.
        if verb == chosen:
            module = importlib.import_module(f"{__name__}.{verb.replace('-', '_')}")
            module.add_arguments(verb_parser)
            details = "say all about a plan, and log each step"
            verb_parser.add_argument("--verbose", action="store_true", help=details)
            verb_parser.set_defaults(main=module.main)
    return parser
