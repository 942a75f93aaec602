"""What `process.py` starts: python -m highground.pipeline.dbt.worker ANSWERS [ARGUMENT ...]

With arguments, it is dbt's own command line. Without, it parses the project once, and each line of
its input is a JSON command. It tells of each model or test that is done, and then answers. Both go
as JSON messages on the file descriptor ANSWERS.
"""

import gc
import json
import os
import re
import sys
from collections.abc import Callable
from contextlib import nullcontext
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any

from highground.pipeline.dbt.worker import tuning

Message = dict[str, Any]


def main(descriptor: str, *arguments: str) -> None:
    """Work until the command is done, or the parent is gone."""
    commands: SimpleQueue[Message] = SimpleQueue()
    Thread(target=_listen, args=(commands,), daemon=True).start()
    tuning.set_up_each_connection()
    if arguments:
        _command_line(arguments)
        return
    parent, one_at_a_time = Connection(int(descriptor), readable=False), Lock()

    def send(message: Message) -> None:
        with one_at_a_time:
            parent.send_bytes(json.dumps(message).encode())

    _serve(commands, send)


def _command_line(arguments: tuple[str, ...]) -> None:
    from dbt.cli.main import cli, dbtRunner

    if Path(os.environ["HIGHGROUND_DBT_PACKAGES"], "own").exists():
        manifest = dbtRunner().invoke(["parse", "--log-level", "none", "--no-write-json"]).result
        if manifest and (mistake := _misplaced(manifest)):
            print(f"error: {mistake}", file=sys.stderr)
            sys.exit(2)
    sys.argv = ["dbt", *arguments]  # dbt reads its flags from here again
    cli(prog_name="highground dbt STUDY")


def _serve(commands: SimpleQueue[Message], send: Callable[[Message], None]) -> None:
    gc.disable()  # this process is short-lived, and collecting would take a sixth of its time
    from dbt.cli.main import dbtRunner

    def tell_of_progress(event: Any) -> None:
        if event.info.name in ("LogModelResult", "LogTestResult"):
            data = event.data
            total = data.total if event.info.name == "LogModelResult" else data.num_models
            send({"step": data.node_info.node_name, "of": total, "seconds": data.execution_time})

    manifest, mistake = parse()
    while True:
        command = commands.get()
        if mistake:
            send({"error": mistake, "is_unparsed": True})
            continue
        with tuning.shared_sessions() if command["shares_sessions"] else nullcontext():
            run: Any = dbtRunner(manifest, [tell_of_progress]).invoke(command["words"])
        if run.exception:
            send({"error": str(run.exception)})
        else:
            send({"outcomes": [_outcome(result) for result in run.result]})


def parse() -> tuple[Any, str | None]:
    from dbt.cli.main import dbtRunner

    parsed: Any = dbtRunner().invoke(["parse"])
    if not parsed.success:
        return None, str(parsed.exception)
    # The stages select by tag, and an analyst may use the same words for another purpose.
    for node in (*parsed.result.nodes.values(), *parsed.result.sources.values()):
        if node.package_name != "highground":
            node.tags = []
    return parsed.result, _name_taken(parsed.result) or _misplaced(parsed.result)


def _listen(commands: SimpleQueue[Message]) -> None:
    # Python cannot end cleanly while a thread is reading sys.stdin itself.
    for line in os.fdopen(os.dup(sys.stdin.fileno())):
        commands.put(json.loads(line))
    # The parent has ended, perhaps killed. Building on would race with the next run.
    os._exit(0)


def _name_taken(manifest: Any) -> str | None:
    """dbt lets two packages share a name, but `ref` would then give the analyst the wrong model."""
    models = [node for node in manifest.nodes.values() if node.is_refable]
    ours = {model.name for model in models if model.package_name == "highground"}
    for model in models:
        if model.package_name != "highground" and model.name in ours:
            return f"{model.original_file_path} has the name of a model of Highground's. Rename it."
    return None


def _misplaced(manifest: Any) -> str | None:
    """Anywhere but in the analyst's own schema, a node could replace what Highground publishes."""
    own_schema = f"{os.environ['HIGHGROUND_WORK_SCHEMA']}_own"
    for node in manifest.nodes.values():
        if node.package_name == "own" and node.schema != own_schema:
            return (
                f"{node.original_file_path} would build {node.name} in the schema {node.schema}. "
                "Remove that setting: Highground chooses the schema, and then publishes."
            )
    return None


def _outcome(result: Any) -> Message:
    node = result.node
    is_test = node.resource_type in ("test", "unit_test")
    outcome = {
        "name": node.name,
        "is_test": is_test,
        "is_own": node.package_name != "highground",
        "status": str(result.status),
        "message": result.message or "",
        "description": node.description,
    }
    if node.resource_type == "test":
        return outcome | {
            "description": node.description or _first_comment(node.raw_code),
            "severity": node.config.severity.lower(),
            "failures": result.failures,
            "query": node.compiled_code if result.status in ("warn", "fail") else None,
        }
    if node.resource_type == "model" and not node.is_ephemeral_model:
        meanings = {name: column.description for name, column in node.columns.items()}
        return outcome | {"relation": node.relation_name, "alias": node.alias, "meanings": meanings}
    return outcome


def _first_comment(code: str) -> str:
    """The first sentence of the comment at the top of a file, which may follow its config."""
    comment = re.match(r"\s*(?:\{\{\s*config[^}]*\}\}\s*)?((?:--.*\s*)+)", code)
    words = " ".join(re.sub(r"(?m)^\s*--", "", comment[1] if comment else "").split())
    return re.split(r"(?<=\.) ", words)[0]


if __name__ == "__main__":
    main(*sys.argv[1:])
