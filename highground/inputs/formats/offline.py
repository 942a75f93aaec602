"""Every call to GDAL about a user's file is made here, in a thread that has no network.

GDAL picks a driver by content, and follows addresses in a file, in its sources and in the files
beside it, so no list of formats is enough. The rest of the program keeps its network.
"""

import ctypes
import errno
import itertools
import os
import platform
import struct
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import ParamSpec, TypeVar

import pyogrio._ogr
import rasterio.crs

from highground.errors import InputError
from highground.inputs.formats.datasets import Dataset

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Each package brings its own GDAL, whose functions are found through any of its compiled modules.
_GDALS = [ctypes.CDLL(module.__file__) for module in (rasterio.crs, pyogrio._ogr)]
_ErrorHandler = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_int, ctypes.c_char_p)
_OPTIONS = {
    # Stops requests where sockets cannot be forbidden, as on macOS: curl knows no such scheme.
    "GDAL_HTTP_PROXY": "offline://127.0.0.1",
    "GDAL_HTTPS_PROXY": "offline://127.0.0.1",
    "GDAL_HTTP_MAX_RETRY": "0",
    # GDAL's pool of threads is shared with the rest of the program.
    "GDAL_NUM_THREADS": "1",
    "VRT_NUM_THREADS": "1",
    # A GML file can be read without its schema. The option has had two names.
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
}
_THREAD_ID_SLOT = 11  # CTLS_RESPONSIBLEPID in GDAL's cpl_multiproc.h
_unused_ids = itertools.count(-1, -1)  # the system's own are positive
_SOCKET_CALLS = {"x86_64": 41, "aarch64": 198, "ppc64le": 326, "riscv64": 198}
_SET_NO_NEW_PRIVS, _SET_SECCOMP, _MODE_FILTER = 38, 22, 2
_LOAD_CALL, _IF_EQUAL, _RETURN = 0x20, 0x15, 0x06
_FAIL, _ALLOW = 0x00050000, 0x7FFF0000


def offline(
    dataset: Dataset,
    call: Callable[Arguments, Result],
    /,
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> Result:
    """What `call` gives. Refuses `dataset` if GDAL goes without something that it names."""
    messages: list[bytes] = []
    handler = _ErrorHandler(lambda _level, _number, message: messages.append(message))
    with (
        _refusing_requests(dataset) as header_file,
        _installed_grids_only(),
        ThreadPoolExecutor(1, "gdal", _cut_off, (header_file, handler)) as thread,
    ):
        result = thread.submit(call, *args, **kwargs).result()
    # A VRT that joins layers skips any that fails, such as a database. The message may hold a
    # password, so it is not shown.
    if any(message.startswith(b"Failed to open datasource") for message in messages):
        raise InputError(
            f"{dataset.name} names a source that is not a readable file on this machine. "
            "Save the data itself as a GeoPackage."
        )
    return result


def _cut_off(header_file: str, error_handler: object) -> None:
    forbid_sockets()
    for gdal in _GDALS:
        _give_new_id(gdal)
        gdal.CPLPushErrorHandler(error_handler)
        for name, value in (_OPTIONS | {"GDAL_HTTP_HEADER_FILE": header_file}).items():
            gdal.CPLSetThreadLocalConfigOption(name.encode(), value.encode())


def _give_new_id(gdal: ctypes.CDLL) -> None:
    """Have GDAL know this thread by an id that, unlike the system's, is never used again.

    GDAL remembers by thread that a VRT's source did not open. It then fails with no message, even
    if the source has been mended, and rasterio returns zeros as if they had been read.
    """
    gdal.CPLMalloc.restype = ctypes.POINTER(ctypes.c_int64)
    thread_id = gdal.CPLMalloc(ctypes.c_size_t(8))
    thread_id[0] = next(_unused_ids)
    gdal.CPLSetTLS(_THREAD_ID_SLOT, thread_id, 1)  # 1: GDAL frees it when the thread ends


@contextmanager
def _refusing_requests(dataset: Dataset) -> Iterator[str]:
    """GDAL may go on in silence without what it could not fetch, so the attempt is what counts.

    It reads a file of extra headers before each request. This one is a pipe, which that empties.
    """
    headers, writer = os.pipe()
    os.write(writer, b"\n")
    os.close(writer)
    try:
        yield f"/dev/fd/{headers}"
    finally:
        has_tried = not os.read(headers, 1)
        os.close(headers)
        if has_tried:
            for gdal in _GDALS:
                gdal.VSICurlClearCache()  # or it would remember the address as missing
            raise InputError(
                f"{dataset.name} needs something from the network, and Highground reads only "
                "local files. The address is in it, in a file that it names, or in a file beside "
                "it. Save the data itself as a GeoTIFF or a GeoPackage."
            ) from None


@contextmanager
def _installed_grids_only() -> Iterator[None]:
    """With PROJ_NETWORK=ON, a local VRT that changes the datum would wait for a grid in vain."""
    with ExitStack() as restore:
        for gdal in _GDALS:
            if gdal.OSRGetPROJEnableNetwork():
                gdal.OSRSetPROJEnableNetwork(0)
                restore.callback(gdal.OSRSetPROJEnableNetwork, 1)
        yield


def forbid_sockets() -> None:
    """For the life of this thread, and of those that it starts. Other systems have no such rule."""
    socket_call = _SOCKET_CALLS.get(platform.machine())
    if sys.platform != "linux" or socket_call is None:
        return
    steps = [  # an operation, the steps to skip if true and if false, and a value
        (_LOAD_CALL, 0, 0, 0),
        (_IF_EQUAL, 0, 1, socket_call),
        (_RETURN, 0, 0, _FAIL | errno.ENETUNREACH),
        (_RETURN, 0, 0, _ALLOW),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    prctl = ctypes.CDLL(None).prctl
    prctl(_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    prctl(_SET_SECCOMP, ctypes.c_ulong(_MODE_FILTER), program)
