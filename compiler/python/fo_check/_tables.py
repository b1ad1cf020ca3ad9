"""Takes frames, graphs and lists, and gives tables for the native half.

It imports none of the libraries that those come from.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ._cells import is_of, typed
from ._frames import exported
from ._native import Error, Table, printable


def tables_of(tables: Mapping[str, object] | None, named: Collection[str] = ()) -> list[Table]:
    """`named` are the tables that the rules mention."""
    made = []
    for name, table in _items(tables):
        made += _graph(name, table, named) if _is_graph(table) else [_table(name, table)]
    return made


def edits_of(tables: Mapping[str, object] | None) -> list[Table]:
    """The same for rows to insert or to delete."""
    return [_table(name, table) for name, table in _items(tables)]


def _items(tables: Mapping[str, object] | None) -> Iterable[tuple[str, object]]:
    if tables is None:
        return ()
    if not isinstance(tables, Mapping) or not all(isinstance(name, str) for name in tables):
        raise TypeError("tables are given by name, as in {'Road': table}")
    return tables.items()


def _table(name: str, table: object) -> Table:
    place = f"table `{printable(name)}`"
    if is_of(table, "pandas", "Series") or is_of(table, "polars", "Series"):
        table = table.to_frame()  # type: ignore[attr-defined]
    if hasattr(table, "__arrow_c_stream__"):
        return Table.of_stream(name, functools.partial(exported, table))
    if is_of(table, "pandas", "DataFrame"):
        raise Error(f"{place} needs pandas 2.2 or later")
    if is_of(table, "polars", "LazyFrame") or is_of(table, "dask.dataframe", "DataFrame"):
        raise Error(f"{place} is lazy; collect or compute it first")
    if is_of(table, "numpy", "ndarray"):
        table = table.tolist()  # type: ignore[attr-defined]
    is_flat = isinstance(table, str | bytes | Mapping) or _is_graph(table)
    if is_flat or not isinstance(table, Iterable):
        kinds = "a frame, an Arrow table, a NetworkX graph or a list of tuples"
        raise Error(f"{place} is {type(table).__name__}, where {kinds} was expected")
    return _rows(name, table)


def _rows(name: str, table: Iterable[Any]) -> Table:
    """Dicts and named tuples name their columns."""
    rest = iter(table)
    start = list(itertools.islice(rest, 1))
    rows: Iterable[Any] = itertools.chain(start, rest)
    if start and isinstance(start[0], Mapping):
        records = list(rows)
        if not all(isinstance(record, Mapping) for record in records):
            raise Error(f"table `{printable(name)}` has rows that are dicts, and others too")
        keys = list(dict.fromkeys(key for record in records for key in record))
        rows = ([record.get(key) for key in keys] for record in records)
        return Table.of_rows(name, "table", [str(key) for key in keys], rows, typed)
    columns = getattr(start[0], "_fields", None) if start else None
    return Table.of_rows(name, "table", columns, rows, typed)


def _is_graph(value: object) -> bool:
    return is_of(value, "networkx", "Graph")


def _graph(name: str, graph: Any, named: Collection[str]) -> list[Table]:
    """As a GraphML file gives them: the edges, and `Node` and `Edge` with their attributes."""
    if not all(type(node) is int for node in graph):
        seen: dict[str, object] = {}
        for node in graph:
            text = typed(node)[1]
            if seen.setdefault(text, node) is not node:
                both = printable(f"{seen[text]!r} and {node!r}")
                raise Error(f"table `{printable(name)}`: the nodes {both} have the same name")
    # An edge may name its end by an equal value of another type, such as 1.0 for the node 1.
    own = {node: node for node in graph}
    edges = ((own[a], own[b]) for a, b in graph.edges())
    made = [
        Table.of_rows(name, "vertices", None, ((node,) for node in graph), typed),
        Table.of_rows(name, "arcs" if graph.is_directed() else "edges", None, edges, typed),
    ]
    for table, ends, items in [
        ("Node", ["id"], graph.nodes),
        ("Edge", ["source", "target"], graph.edges),
    ]:
        if table in named:
            keys = list(dict.fromkeys(key for item in items(data=True) for key in item[-1]))
            rows = [(*map(own.get, it[:-1]), *map(it[-1].get, keys)) for it in items(data=True)]
            made.append(Table.of_rows(table, "added", ends + [*map(str, keys)], rows, typed))
    return made
