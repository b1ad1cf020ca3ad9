"""Keeps rules up to date while their data is edited."""

from __future__ import annotations

import threading
from collections.abc import Mapping

from . import _native
from ._report import Report, Result, report_of
from ._request import Data, Rules, budget, request
from ._tables import edits_of, tables_of


class Live:
    """Rules with a copy of their data, which can be edited. It takes the arguments of `check`.

    >>> live = Live("query loop(x): E(x, x)", tables={"E": [("a", "b")]})
    >>> live.apply(insert={"E": [("b", "b")]})["loop"].added
    [('b',)]

    A `timeout` is for the start, and then for each batch. Threads may share one, and take turns.
    """

    def __init__(
        self,
        rules: Rules,
        *data: Data,
        tables: Mapping[str, object] | None = None,
        limit: int | None = 10,
        memory: int | str | None = None,
        **flags: object,
    ) -> None:
        asked = request(rules, data, limit, flags, is_live=True)
        given = tables_of(tables, asked.tables)
        self._native, first = _native.Live.start(asked, given, budget(memory))
        self._turn = threading.Lock()
        self._report = report_of(first)

    @property
    def report(self) -> Report:
        """The report of the last batch, or before any that of `check`."""
        return self._report

    @property
    def holds(self) -> bool:
        """Whether no check or denial fails on the data as it is now."""
        return self._report.holds

    def apply(
        self, insert: Mapping[str, object] | None = None, delete: Mapping[str, object] | None = None
    ) -> Report:
        """Deletes some rows, then inserts others, and tells how each rule stands.

        Rows are lists or frames, with a cell for each column. Cells go by name if they have the
        table's names, and otherwise by position. A result has `added` and `removed` in place of
        `answers`. A bad batch raises an `Error`, and changes nothing.
        """
        edits = edits_of(insert), edits_of(delete)
        with self._turn:
            standings = iter(self._native.apply(*edits))
            results = self._report.values()
            self._report = Report(it if it.error else _after(it, next(standings)) for it in results)
            return self._report

    def answers(self, rule: str) -> list[tuple[str, ...]]:
        """All answers of a query or a denial on the data as it is now, whatever the limit."""
        with self._turn:
            if error := self._report[rule].error:
                raise _native.Error(error)
            number = [it.name for it in self._report.values() if not it.error].index(rule)
            return list(map(tuple, self._native.answers(number)))

    def __repr__(self) -> str:
        return repr(self._report)

    def _repr_html_(self) -> str:
        return self._report._repr_html_()


def _after(before: Result, now: _native.Standing) -> Result:
    return Result(
        name=before.name,
        holds=now["holds"],
        count=now["count"],
        variables=before.variables,
        answers=[],
        witness=None if now["witness"] is None else dict(now["witness"]),
        added=list(map(tuple, now["added"])),
        removed=list(map(tuple, now["removed"])),
        _text=now["text"],
        doc=before.doc,
        advice=before.advice,
    )
