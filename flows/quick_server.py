"""Start a Prefect server sooner than `prefect server start` does.

Only this module uses Prefect's internals. If they change, it fails, and that command is used.
"""

import gc
import os
import socket
import sys


def main(listening_socket: int) -> None:
    """Serve on an inherited socket, from a new database in the working folder."""
    os.environ["PREFECT_SERVER_DATABASE_MIGRATE_ON_START"] = "false"
    gc.disable()  # importing makes no garbage, and looking for it takes a fifth of the time
    import uvicorn
    from prefect.server.api.server import create_app

    # Make the tables as they end up. Replaying Prefect's migrations would double the wait.
    from prefect.server.database.orm_models import Base
    from sqlalchemy import create_engine
    from sqlalchemy.schema import CreateIndex, CreateTable

    with create_engine("sqlite:///prefect.db").begin() as connection:
        connection.exec_driver_sql("pragma synchronous = off")
        for table in Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            for index in table.indexes:  # Prefect declares some twice
                connection.execute(CreateIndex(index, if_not_exists=True))
    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), log_level="error"))
    gc.freeze()
    gc.enable()
    server.run([socket.socket(fileno=listening_socket)])


if __name__ == "__main__":
    main(int(sys.argv[1]))
