"""Python imports this at start-up, when its folder is on PYTHONPATH.

It records each address that the process turns to, and each command line that it starts. An address
off this machine is refused before anything is sent.
"""

import json
import os
import sys

LOOPBACK = (None, "127.0.0.1", "::1", "localhost", b"127.0.0.1", b"localhost")


def record(kind, what):
    entry = {"program": " ".join(sys.orig_argv), "kind": kind, "what": str(what)}
    log = os.open(os.environ["WATCH_LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    os.write(log, f"{json.dumps(entry)}\n".encode())
    os.close(log)


def watch(event, arguments):
    if event == "subprocess.Popen":
        record("command", arguments[1])
        return
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    record("loopback" if host in LOOPBACK else "outside", host)
    if host not in LOOPBACK:
        raise OSError(f"{host} is not this machine")


record("started", "")
sys.addaudithook(watch)
