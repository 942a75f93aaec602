"""The faults that may be gone at the next try."""

import psycopg
from sqlalchemy.exc import DBAPIError

from highground.errors import HighgroundError


class PassingError(HighgroundError):
    """A process or connection was lost, or a file was being replaced. A schedule retries it."""


def may_pass(error: object) -> bool:
    """Whether trying again could help. Bad input and failed data tests would only fail again."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return isinstance(cause, psycopg.OperationalError | PassingError)
