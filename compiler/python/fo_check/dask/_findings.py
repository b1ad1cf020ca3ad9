"""Runs the operations of some rules on the shards, and finds their counts and first answers."""

from __future__ import annotations

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from .. import _native
from . import _tasks
from ._graph import Graph, needed
from ._session import Session

# So many answers can come to the client, to be put in order there. More are ranked by the workers.
FEW_ANSWERS = 20_000

Answers = list[list[str]]


class Shards:
    """Data that has been read, with the rules to run on it."""

    def __init__(self, session: Session, run: _native.Cluster, parts: dict[int, Any]) -> None:
        self._session, self._run, self._parts = session, run, parts
        self._view = run.view()
        self._held: dict[int, list[Any]] = {}

    def findings(self) -> list[dict[str, Any]]:
        """What `Cluster.report` takes. The rules run together, so each gets a share of the time."""
        start, goals = self._session.seconds(), self._view["goals"]
        listings = [goal["listing"] for goal in goals]
        shown = [goal["listing"] for goal in goals if goal["is_query"]]
        counts = self._counts(listings + [goal["steps"][0][0] for goal in goals if goal["steps"]])
        firsts = iter(self._firsts(shown, counts, self._view["limit"]))
        found: list[dict[str, Any]] = []
        for goal in goals:
            count, is_row = counts[goal["listing"]["answers"]], goal["listing"]["is_row"]
            answers = next(firsts) if goal["is_query"] else []
            if goal["when"] == (count > 0):
                answers = self._witness(goal["steps"])
                is_row = [listing["is_row"][0] for listing, _ in goal["steps"]]
            ids = {it[at] for it in answers for at in range(len(it)) if is_row[at]}
            found.append({"goal": goal["number"], "count": count, "answers": answers, "rows": ids})
        rows = self._rows({id for finding in found for id in finding["rows"]})
        seconds = (self._session.seconds() - start) / len(found)
        return [
            {**it, "rows": {id: rows[id] for id in it["rows"]}, "seconds": seconds} for it in found
        ]

    def _hold(self, doing: str, roots: Sequence[int]) -> None:
        """Computes some operations, and keeps their results on the workers."""
        for at in needed(self._view, roots, self._held):
            if self._view["operations"][at]["kind"] == "repeat":
                self._repeat(at)
        graph, new = Graph(self._run), [root for root in roots if root not in self._held]
        keys = graph.operations(self._view, new, self._held, self._parts)
        futures = iter(
            self._session.run(doing, graph, [it for each in keys.values() for it in each])
        )
        self._held |= {root: [next(futures) for _ in each] for root, each in keys.items()}

    def _sizes(self, roots: Sequence[int]) -> dict[int, int]:
        graph = Graph(self._run)
        keys = [graph.add("count", (len, it)) for root in roots for it in self._held[root]]
        sizes = iter(self._session.values("counting", graph, keys))
        return {root: sum(next(sizes) for _ in self._held[root]) for root in roots}

    def _repeat(self, at: int) -> None:
        carry, following, unsettled = self._view["operations"][at]["inputs"]
        [state] = self._view["operations"][carry]["inputs"]
        self._hold("joining components", [state])
        while at not in self._held:
            self._held[carry] = self._held.pop(state)
            self._hold("joining components", [following, unsettled])
            if self._sizes([unsettled])[unsettled] == 0:
                self._held[at] = self._held[carry]
                del self._held[following]
            del self._held[carry], self._held[unsettled]
            state = following

    def _counts(self, listings: Sequence[_native.Listing]) -> dict[int, int]:
        roots = list(dict.fromkeys(listing["answers"] for listing in listings))
        leading = [listing["leading"] for listing in listings if all(listing["is_row"])]
        self._hold("running the rules", roots + leading)
        return self._sizes(roots)

    def _texts(self, at: int, width: int) -> Answers:
        return [
            row for batch in self._session.results(self._held[at]) for row in batch.texts(width)
        ]

    def _firsts(
        self, listings: Sequence[_native.Listing], counts: dict[int, int], limit: int
    ) -> list[Answers]:
        """The first answers of each query, in order."""
        wanted = [it for it in listings if limit > 0 and counts[it["answers"]] > 0]
        few = [
            it for it in wanted if not all(it["is_row"]) and counts[it["answers"]] <= FEW_ANSWERS
        ]
        many = [it for it in wanted if it not in few]
        self._hold("ranking the answers", [listing["leading"] for listing in many])
        found = {it["answers"]: self._texts(it["leading"], len(it["is_row"])) for it in many}
        unordered = [(self._texts(it["answers"], len(it["is_row"])), it["is_row"]) for it in few]
        for listing, answers in zip(few, self._ordered(unordered, limit), strict=True):
            found[listing["answers"]] = answers
        return [found.get(listing["answers"], [])[:limit] for listing in listings]

    def _ordered(self, queries: list[tuple[Answers, list[bool]]], limit: int) -> list[Answers]:
        """Searches the parts, a few at a time, until it is known which names come first."""
        ranks: dict[str, int] = {}
        parts, searched = len(self._view["parts"]), 0
        while True:
            names = {it for query in queries for it in _undecided(*query, ranks, limit)}
            if not names or searched == parts:
                return [answers for answers, _ in queries]
            graph, wave = (
                Graph(self._run),
                range(searched, min(parts, searched + self._view["shards"])),
            )
            tasks = [graph.call("search", part, sorted(names)) for part in wave]
            for found in self._session.values("ordering the answers", graph, tasks):
                for name in found:
                    ranks.setdefault(name, len(ranks))
            searched = wave.stop

    def _witness(self, steps: Sequence[tuple[_native.Listing, int]]) -> Answers:
        """Each variable takes the first value that goes with those before it."""
        values = []
        for listing, pin in steps:
            [first] = self._firsts([listing], self._counts([listing]), 1)
            if not first:
                return []
            values += first[0]
            graph = Graph(self._run)
            self._held[pin] = self._session.run("choosing", graph, [graph.call("pin", values[-1])])
        return [values]

    def _rows(self, ids: Iterable[str]) -> dict[str, object]:
        """The line and the cells of each row. An id is a part's number, and then a row's in it."""
        graph, own = Graph(self._run), defaultdict(list)
        for id in ids:
            own[int(id) >> 32].append(int(id) % 2**32)
        tasks = [
            graph.add("describe", (partial(_tasks.describe, rows), self._parts[part]))
            for part, rows in own.items()
        ]
        described = zip(own, self._session.values("fetching rows", graph, tasks), strict=True)
        return {
            str((part << 32) + it["row"]): it for part, each in described for it in json.loads(each)
        }


def _undecided(answers: Answers, is_row: list[bool], ranks: dict[str, int], limit: int) -> set[str]:
    """Sorts the answers, and gives the names whose ranks could still change the first ones.

    A name with no rank comes after all that have one, and ties with any other such name.
    """

    def key(answer: list[str]) -> list[float]:
        known: list[float] = []
        for text, row in zip(answer, is_row, strict=True):
            known.append(int(text) if row else ranks.get(text, math.inf))
            if known[-1] == math.inf:
                break
        return known

    answers.sort(key=key)
    keys = [key(answer) for answer in answers]
    tied = {tuple(a) for a, b in zip(keys[:limit], keys[1:], strict=False) if a == b}
    open = (answer for answer, known in zip(answers, keys, strict=True) if tuple(known) in tied)
    cells = (cell for answer in open for cell in zip(answer, is_row, strict=True))
    return {text for text, row in cells if not row and text not in ranks}
