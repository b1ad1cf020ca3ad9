"""Checks rules once, on this machine."""

from __future__ import annotations

from collections.abc import Mapping

from . import _native
from ._report import Report, report_of
from ._request import Data, Rules, budget, request
from ._tables import tables_of


def check(
    rules: Rules,
    *data: Data,
    tables: Mapping[str, object] | None = None,
    limit: int | None = 10,
    memory: int | str | None = None,
    **flags: object,
) -> Report:
    """Runs every rule on some files and tables, as `foc check` does.

    Other Python threads go on meanwhile, and Ctrl-C stops it.

    Args:
        rules: The text of the rules, the `pathlib.Path` of their file, or a set such as `"@gtfs"`.
        data: Files, folders, zip archives, or `"NAME=FILE"`.
        tables: Further relations by name: anything with `__arrow_c_stream__` (pandas, Polars,
            pyarrow, DuckDB), a NetworkX graph, or a list of tuples.
        limit: The answers to keep of each query, or `None` for all. All are counted.
        memory: The most memory to take, in bytes or as `"2 GiB"`.
        flags: Those of `foc check`, as in `undirected=True`, `rule=["a", "b"]` or `timeout=60`.
            `params={"most": 900}` sets the parameter `$most`.

    Raises:
        Error: For a mistake in the rules or the data, or if time or memory runs out.
    """
    asked = request(rules, data, limit, flags)
    given, most = dict(tables) if isinstance(tables, Mapping) else tables, budget(memory)

    def rows(rule: str) -> tuple[bytes, int, list[str]]:
        return _native.rows(asked, tables_of(given, asked.tables), rule, most)

    return report_of(_native.check(asked, tables_of(given, asked.tables), most), rows)
