"""The Prefect server that is set, and whether it works."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

import httpx
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.settings import get_current_settings, temporary_settings

from highground.errors import HighgroundError

ANSWER_S = 20


class Failure(NamedTuple):
    """What is wrong with a server. Waiting may help if it is temporary."""

    words: str
    is_temporary: bool


SILENT = Failure("does not answer", is_temporary=True)


def named_server() -> str | None:
    """The address in PREFECT_API_URL or in Prefect's profile, without any password."""
    url = get_current_settings().api.url
    if not url:
        return None
    return url.replace(urlsplit(url).netloc, urlsplit(url).netloc.rpartition("@")[2], 1)


def server_error(failure: Failure) -> HighgroundError:
    return HighgroundError(
        f"the Prefect server at {named_server()} {failure.words}. Start it, or fix PREFECT_API_URL "
        "(it ends in /api) and PREFECT_API_AUTH_STRING. `highground run --direct` needs none."
    )


def server_failure() -> Failure | None:
    try:
        with impatient_client() as client:
            client.hello().json()
            client.read_flow_runs(limit=1)  # its database must work too
    except httpx.HTTPStatusError as error:
        answer = error.response
        is_busy = answer.is_server_error or answer.status_code in (408, 429)
        return Failure(f"answers {answer.status_code} {answer.reason_phrase}", is_busy)
    except (httpx.UnsupportedProtocol, httpx.InvalidURL, ValueError):  # no API is at that address
        return Failure(SILENT.words, is_temporary=False)
    except httpx.HTTPError:
        return SILENT
    return None


@contextmanager
def impatient_client(timeout_s: float = ANSWER_S) -> Iterator[SyncPrefectClient]:
    """A client that tries each request once."""
    with (
        temporary_settings({"client.max_retries": 0, "api.request_timeout": timeout_s}),
        get_client({"timeout": timeout_s}, sync_client=True) as client,
    ):
        yield client
