"""Run one statement, and write its result row by row, in the server's own text as psql does."""

import csv
import select
from collections.abc import Iterator
from typing import Any, TextIO

import psycopg
from psycopg.pq import DiagnosticField, ExecStatus
from psycopg.pq.abc import PGconn, PGresult

from highground.errors import InputError

_ROWS = (ExecStatus.SINGLE_TUPLE, ExecStatus.TUPLES_OK)


def stream(session: psycopg.Connection[Any], statement: str, out: TextIO, *, rows: bool) -> None:
    """Write what `copy ... to stdout` sends, and with `rows` what a query returns, as CSV."""
    server, encoding = session.pgconn, session.info.encoding
    writer = csv.writer(out, lineterminator="\n")
    has_written, failure = False, None

    def decoded(value: bytes | None) -> str:
        return (value or b"").decode(encoding, "surrogateescape")

    # Unlike send_query, this takes one statement only.
    server.send_query_params(statement.encode(encoding, "surrogateescape"), None)
    server.set_single_row_mode()
    while server.flush():
        select.select([], [server.socket], [])
    for result in _results(server):
        if result.status in _ROWS and rows:
            columns = range(result.nfields)
            if not has_written:
                writer.writerow(decoded(result.fname(column)) for column in columns)
                has_written = True
            if result.ntuples:
                writer.writerow(decoded(result.get_value(0, column)) for column in columns)
        elif result.status == ExecStatus.COPY_OUT:
            while (chunk := server.get_copy_data(1))[0] >= 0:
                if chunk[0]:
                    out.write(decoded(bytes(chunk[1])))
                    has_written = True
                else:
                    _read_more(server)
        elif result.status == ExecStatus.COPY_IN:
            raise InputError("`highground sql` cannot copy from standard input. Use psql for that.")
        elif result.status == ExecStatus.FATAL_ERROR:
            failure = failure or _error(result, encoding)
    if has_written and isinstance(failure, psycopg.errors.ReadOnlySqlTransaction):
        raise InputError("this query writes after its first rows. Put `begin;` before it.")
    if failure:
        raise failure


def _results(server: PGconn) -> Iterator[PGresult]:
    while True:
        while server.is_busy():
            _read_more(server)
        if (result := server.get_result()) is None:
            return
        yield result


def _read_more(server: PGconn) -> None:
    select.select([server.socket], [], [])  # waits here and not in libpq, so that Ctrl-C works
    server.consume_input()


def _error(result: PGresult, encoding: str) -> psycopg.Error:
    state = result.error_field(DiagnosticField.SQLSTATE) or b""
    try:
        kind = psycopg.errors.lookup(state.decode())
    except KeyError:
        kind = psycopg.DatabaseError if state else psycopg.OperationalError
    return kind(result.error_message.decode(encoding, "replace"), info=result, encoding=encoding)
