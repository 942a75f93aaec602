"""A Prefect server that lives as long as the process that started it, and leaves nothing behind.

Prefect's own temporary server outlives a killed run, and two of them race to migrate the one
database in the user's Prefect folder.
"""

import gc
import os
import shutil
import socket
import sys
import tempfile
from threading import Thread


def main(listening_socket: int) -> None:
    """Serve on an inherited socket, from an empty database, until standard input closes."""
    with tempfile.TemporaryDirectory(prefix="highground-prefect-") as folder:
        Thread(target=_end_with_parent, args=(folder,), daemon=True).start()
        _serve(listening_socket, folder)


def _serve(listening_socket: int, folder: str) -> None:
    os.environ.update(
        PREFECT_HOME=folder,
        PREFECT_SERVER_DATABASE_CONNECTION_URL=f"sqlite+aiosqlite:///{folder}/prefect.db",
        PREFECT_SERVER_DATABASE_MIGRATE_ON_START="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_UI_ENABLED="false",
    )
    os.chdir(folder)  # away from any prefect.toml or .env that describes another server

    gc.disable()  # importing makes no garbage, and looking for it takes a fifth of the time
    import uvicorn
    from prefect.server.api.server import create_app

    _create_tables(f"sqlite:///{folder}/prefect.db")
    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), log_level="error"))
    gc.freeze()
    gc.enable()
    server.run([socket.socket(fileno=listening_socket)])


def _create_tables(url: str) -> None:
    """Make the tables as they end up. Replaying Prefect's migrations would double the wait."""
    from prefect.server.database.orm_models import Base
    from sqlalchemy import create_engine
    from sqlalchemy.schema import CreateIndex, CreateTable

    with create_engine(url).begin() as connection:
        connection.exec_driver_sql("pragma synchronous = off")
        for table in Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            for index in table.indexes:  # Prefect declares some twice
                connection.execute(CreateIndex(index, if_not_exists=True))


def _end_with_parent(folder: str) -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
