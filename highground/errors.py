"""The failures that Highground explains itself, without a traceback."""


class HighgroundError(Exception):
    """A failure whose message is all a user needs. The command line exits 1."""


class InputError(HighgroundError, ValueError):
    """A file, key or argument that the user must fix. Never retried; the command line exits 2."""


class DataTestError(HighgroundError):
    """A dbt model or test failed, so nothing was published. Never retried."""


class CancelledError(HighgroundError):
    """The caller cancelled a search."""


class RetryableError(HighgroundError):
    """A process or connection was lost, or a file was being replaced. A schedule retries it."""
