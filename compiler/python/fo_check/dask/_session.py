"""Submits tasks to a cluster, and waits for them while it watches the clock and shows progress."""

from __future__ import annotations

import sys
import time
import weakref
from contextlib import suppress
from typing import Any

import distributed

from .._native import Error
from ._graph import Graph

# The seconds before progress shows, and between its lines where it cannot be redrawn.
_PATIENCE = 2.0
_BETWEEN_LINES = 10.0


class Session:
    """One check on a cluster. Once it ends, the cluster keeps nothing of it."""

    def __init__(self, client: Any, timeout: float | None, progress: bool | None) -> None:
        self.client = client
        self._timeout = timeout
        self._start = time.monotonic()
        self._redraws = sys.stderr is not None and sys.stderr.isatty() or "ipykernel" in sys.modules
        first = 0.0 if progress else _PATIENCE if self._redraws else _BETWEEN_LINES
        self._next_line = float("inf") if progress is False or sys.stderr is None else first
        self._drawn = 0
        self._futures: weakref.WeakSet[Any] = weakref.WeakSet()

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("")
        # An exception's traceback would otherwise keep the results, and the tasks would go on.
        for future in list(self._futures):
            future.release()

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def run(self, doing: str, graph: Graph, keys: list[Any]) -> list[Any]:
        """The futures of some tasks, once all have finished."""
        if not keys:
            return []
        futures: list[Any] = self.client.get(graph.tasks, keys, sync=False)
        self._futures.update(futures)
        while left := [future for future in futures if future.status != "finished"]:
            self.results([future for future in left if future.status in ("error", "cancelled")])
            if self._timeout is not None and self.seconds() > self._timeout:
                raise Error(f"no answer within the timeout of {self._timeout:g} s, while {doing}")
            self._show(doing, graph)
            with suppress(distributed.TimeoutError):
                left[-1].exception(timeout=0.25)
        return futures

    def values(self, doing: str, graph: Graph, keys: list[Any]) -> list[Any]:
        return self.results(self.run(doing, graph, keys))

    def results(self, futures: list[Any]) -> list[Any]:
        try:
            return list(self.client.gather(futures)) if futures else []
        except distributed.KilledWorker as cause:
            advice = "if they ran out of memory, ask for more shards"
            raise Error(f"several workers died on the task {cause.task}; {advice}") from cause

    def _show(self, doing: str, graph: Graph) -> None:
        if self.seconds() < self._next_line:
            return
        self._next_line = self.seconds() + (0.5 if self._redraws else _BETWEEN_LINES)
        left = self.client.run_on_scheduler(_left, graph.token)
        done = 0 if left is None else max(len(graph.tasks) - left, 0)
        line = f"fo-check: {doing}, {done:,} of {len(graph.tasks):,} tasks, {self.seconds():.0f} s"
        if self._redraws:
            self._draw(line)
        else:
            print(line, file=sys.stderr, flush=True)

    def _draw(self, line: str) -> None:
        if line or self._drawn:
            print(f"\r{line:{self._drawn + 1}}\r{line}", end="", file=sys.stderr, flush=True)
        self._drawn = len(line)


def _left(token: str, dask_scheduler: Any) -> int | None:
    """The tasks of one graph that have yet to finish, once the scheduler has them."""
    groups = [group for name, group in dask_scheduler.task_groups.items() if token in name]
    states = ["waiting", "queued", "no-worker", "processing"]
    return sum(group.states[state] for group in groups for state in states) if groups else None
