"""Takes some operations of a run, and gives the Dask tasks that compute them."""

from __future__ import annotations

import itertools
import uuid
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from .. import _native
from . import _tasks

# Past so many shards, an exchange takes several stages, so that its tasks are not n times n.
BRANCHES = 32

# The most operations that run as one task.
_CHAIN = 6

# So many of the tasks that need nothing but the run carry a copy of it.
_COPIES = 1024


class Graph:
    """The tasks of one submission. Its keys are new, so they meet nothing that went before."""

    def __init__(self, run: _native.Cluster) -> None:
        self.token = uuid.uuid4().hex[:16]
        self.tasks: dict[Any, Any] = {}
        self.run = self.add("plan", run)
        self._copies = itertools.repeat(run, _COPIES)

    def _own_run(self) -> Any:
        """Dask puts a few tasks with one shared input on one worker, and only spreads out many."""
        return next(self._copies, self.run)

    def add(self, name: str, task: object) -> Any:
        key = (f"fo_check_{name}-{self.token}", len(self.tasks))
        self.tasks[key] = task
        return key

    def call(self, method: str, *arguments: object) -> Any:
        """A task for a method of the run. Dask must not look into the arguments for keys."""
        return self.add(method, (partial(_tasks.call, method, arguments), self._own_run()))

    def operations(
        self,
        view: _native.View,
        roots: Sequence[int],
        held: Mapping[int, list[Any]],
        parts: Mapping[int, Any],
    ) -> dict[int, list[Any]]:
        """The keys of each root: one for each shard, or just one.

        `held` has the results that are there already, and `parts` what was read of each part.
        """
        operations, made = view["operations"], dict(held)
        order = needed(view, roots, held)
        readers = Counter(input for at in order for input in operations[at]["inputs"])
        fused = {}
        for at in order:
            operation = operations[at]
            for input in operation["inputs"]:
                alike = operations[input]["is_single"] == operation["is_single"]
                if readers[input] == 1 and alike and not operations[input]["splits"]:
                    fused[input] = input not in roots and input not in held
        chains: dict[int, int] = {}
        for at in order:
            operation = operations[at]
            tasks = self._tasks(view, at, made, parts)
            chain = 1 + sum(chains.get(input, 0) for input in operation["inputs"])
            if fused.get(at) and chain < _CHAIN:
                made[at], chains[at] = tasks, chain
                continue
            made[at] = [self.add(operation["kind"], task) for task in tasks]
            if operation["splits"]:
                made[at] = self._exchanged(made[at], view["shards"])
        return {root: made[root] for root in roots}

    def _tasks(
        self, view: _native.View, at: int, made: Mapping[int, list[Any]], parts: Mapping[int, Any]
    ) -> list[Any]:
        operations = view["operations"]
        operation = operations[at]
        tasks: list[Any] = []
        if operation["parts"] is not None:
            own: list[list[int]] = [[] for _ in range(view["shards"])]
            for part in operation["parts"]:
                own[view["parts"][part][0]].append(part)
            for numbers in own:
                read = [] if operation["kind"] == "elements" else [parts[it] for it in numbers]
                tasks.append(
                    (partial(_tasks.scan, at, numbers), self.run if read else self._own_run(), read)
                )
            return tasks
        function = _tasks.split if operation["splits"] else _tasks.apply
        for shard in range(1 if operation["is_single"] else view["shards"]):
            inputs: list[Any] = []
            for input in operation["inputs"]:
                if operations[input]["splits"]:
                    inputs.append((_tasks.arrive, made[input][shard]))
                elif operation["is_single"] or operations[input]["is_single"]:
                    inputs.append(made[input])
                else:
                    inputs.append([made[input][shard]])
            tasks.append((partial(function, at, shard), self.run, inputs))
        return tasks

    def _exchanged(self, senders: list[Any], shards: int) -> list[list[Any]]:
        """Each sender has a list for each of so many shards. Gives each shard's keys."""
        if shards == 1:
            return [senders]
        size = 1 if shards <= BRANCHES or len(senders) == 1 else -(-shards // BRANCHES)
        arrived = []
        for start in range(0, shards, size):
            stop = min(start + size, shards)
            sent = [self.add("send", (partial(_tasks.stretch, start, stop), it)) for it in senders]
            if stop - start > 1:
                groups = (sent[at : at + BRANCHES] for at in range(0, len(sent), BRANCHES))
                sent = [self.add("relay", (_tasks.merge, group)) for group in groups]
            arrived += self._exchanged(sent, stop - start)
        return arrived


def needed(view: _native.View, roots: Iterable[int], held: Mapping[int, object]) -> list[int]:
    """The operations that must run for the roots, in order. A `repeat` hides its own."""
    found, waiting = set(), list(roots)
    while waiting:
        at = waiting.pop()
        if at not in found and at not in held:
            found.add(at)
            if view["operations"][at]["kind"] != "repeat":
                waiting += view["operations"][at]["inputs"]
    return sorted(found)
