"""Temporary errors, which another try may get past."""

import psycopg
from sqlalchemy.exc import DBAPIError

from highground.errors import HighgroundError


class RetryableError(HighgroundError):
    """A process or connection was lost, or a file was being replaced. A schedule retries it."""


def is_retryable(error: object) -> bool:
    """Whether trying again could help. Bad input and failed data tests would only fail again."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return isinstance(cause, psycopg.OperationalError | RetryableError)
