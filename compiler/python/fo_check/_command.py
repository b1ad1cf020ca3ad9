"""The command `foc`, as the package installs it."""

from __future__ import annotations

import signal
import sys

from . import _native


def main() -> None:
    arguments = ["foc", *sys.argv[1:]]
    # Python's own handler would wait for the native command to end.
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    status, cluster = _native.command(arguments)
    signal.signal(signal.SIGINT, handler)
    if cluster is not None:
        try:
            status = _on_cluster(arguments, *cluster)
        except _native.Error as error:
            _native.say(str(error), True)
            status = 2
        except KeyboardInterrupt:
            status = 130
    sys.exit(status)


def _on_cluster(arguments: list[str], address: str, shards: int | None) -> int:
    request = _native.Request(arguments, False)
    try:
        from .dask import _driver
    except ImportError as cause:
        raise _native.Error(
            f'--cluster needs Dask: pip install "fo-check[dask]" ({cause})'
        ) from cause
    start = _driver.planned(request, None)
    with _driver.connected(address) as client:
        found = _driver.run(client, start, shards, request, progress=None, prints=True)
    if any(result["error"] is not None for result in found["results"]):
        return 2
    return int(any(result["holds"] is False for result in found["results"]))
