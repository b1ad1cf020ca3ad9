"""Leads one check through its steps on a cluster: survey, read, run, report."""

from __future__ import annotations

import json
import operator
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import distributed
import pyarrow  # noqa: F401  Batches travel as Arrow, so its lack should show at once.

from .. import _native
from .._native import Cluster, Error, printable
from ._findings import Shards
from ._graph import Graph
from ._session import Session

# The files that one task surveys.
_SURVEYED = 16

# For each thread, where no worker has a limit.
_USUAL_MEMORY = 4 << 30


def planned(request: _native.Request, memory: int | None) -> Cluster:
    """Refuses the rules that cannot be sharded on any data."""
    return Cluster.start(request, os.getcwd(), memory)


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client for the command line, where any failure of the cluster is an `Error`."""
    try:
        client = distributed.Client(address, set_as_default=False)
    except Exception as cause:
        raise Error(f"cannot reach a Dask scheduler at {printable(address)}: {cause}") from cause
    try:
        yield client
    except Error:
        raise
    except Exception as cause:
        raise Error(printable(f"the cluster at {address} has failed: {cause!r}")) from cause
    finally:
        client.close()


def run(
    client: Any,
    start: Cluster,
    shards: int | None,
    request: _native.Request,
    progress: bool | None,
    prints: bool,
) -> _native.Report:
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise TypeError("the first argument is a distributed.Client that is not asynchronous")
    _check_versions(client)
    with Session(client, request.timeout, progress) as session:
        return lead(session, start, shards, _room(client), prints, request.keeps_going)


def lead(
    session: Session,
    start: Cluster,
    shards: int | None,
    room: tuple[int, int],
    prints: bool,
    keeps_going: bool = False,
) -> _native.Report:
    """With `prints`, the report is also printed as `foc check` would."""
    runs = [start]
    findings: list[dict[str, Any]] = []
    warnings: list[str] = []
    loading = 0.0

    def check(rules: Cluster) -> None:
        nonlocal loading
        before, found = session.seconds(), []
        for group in rules.grouped(_survey(session, rules), shards, room):
            group, parts, told = _read(session, group)
            loading += session.seconds() - before
            found += [{"run": len(runs), **it} for it in Shards(session, group, parts).findings()]
            runs.append(group)
            warnings.extend(told)
            before = session.seconds()
        findings.extend(found)

    try:
        check(start)
    except Error:
        if not keeps_going:
            raise
        # Only a run of its own tells whether a rule is among those that the error concerns.
        for goal, alone in start.apart():
            try:
                check(alone)
            except Error as error:
                findings.append({"goal": goal, "error": str(error)})
    return Cluster.report(runs, json.dumps(findings), warnings, loading if prints else None)


def _room(client: Any) -> tuple[int, int]:
    """The threads of all workers, and the least memory that one of them has."""
    workers = client.scheduler_info(n_workers=-1)["workers"].values()
    each = (it["memory_limit"] // it["nthreads"] for it in workers if it["memory_limit"])
    return sum(it["nthreads"] for it in workers), min(each, default=_USUAL_MEMORY)


def _check_versions(client: Any) -> None:
    # An inner function is sent whole, so it also runs where the package is missing.
    def version() -> str:
        try:
            import pyarrow  # noqa: F401, F811

            import fo_check
        except ImportError as cause:
            return f"no {cause.name}"
        return f"fo-check {fo_check.__version__}"

    # A worker that is lost just now does no harm, and one that joins later checks its own plan.
    each = client.run(version, on_error="ignore")
    found = {f"the worker {address}": it for address, it in each.items()}
    found["the scheduler"] = client.run_on_scheduler(version)
    others = [f"{who} has {it}" for who, it in found.items() if it != version()]
    if others:
        told = printable("; ".join(others[:3]))
        advice = 'install the same version of "fo-check[dask]" everywhere'
        raise Error(f"the client has {version()}, but {told}; {advice}")


def _survey(session: Session, start: Cluster) -> list[str]:
    graph = Graph(start)
    [files] = session.values("listing the files", graph, [graph.call("list_files")])
    graph = Graph(start)
    some = [
        graph.call("survey", files[at : at + _SURVEYED]) for at in range(0, len(files), _SURVEYED)
    ]
    return [file for each in session.values("surveying the files", graph, some) for file in each]


def _read(session: Session, run: Cluster) -> tuple[Cluster, dict[int, Any], list[str]]:
    """The run once it is settled, the future of each part that was read, and the warnings."""
    while True:
        graph, files = Graph(run), run.uncounted()
        counts = session.values("counting rows", graph, [graph.call("count", it) for it in files])
        run = run.divided(list(zip(files, counts, strict=True)))
        graph, parts = Graph(run), run.view()["parts"]
        numbers = [at for at, (_, is_read) in enumerate(parts) if is_read]
        read = [graph.call("read", at) for at in numbers]
        halves = [graph.add("part", (operator.itemgetter(at), it)) for at in (0, 1) for it in read]
        futures = session.run("reading", graph, halves)
        summaries = dict(zip(numbers, session.results(futures[len(read) :]), strict=True))
        run, warnings = run.settled([summaries.get(at) for at in range(len(parts))])
        if warnings is not None:
            return run, dict(zip(numbers, futures, strict=False)), warnings
