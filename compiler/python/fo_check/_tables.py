"""Takes frames, graphs and lists, and gives tables for the native half.

It imports none of the libraries that those come from.
"""

from __future__ import annotations

import datetime
import decimal
import itertools
import numbers
import sys
from collections.abc import Collection, Iterable, Mapping
from typing import Any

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
    if _is_of(table, "pandas", "Series") or _is_of(table, "polars", "Series"):
        table = table.to_frame()  # type: ignore[attr-defined]
    if hasattr(table, "__arrow_c_stream__"):
        try:
            return Table.of_stream(name, table)
        except Exception as cause:
            raise Error(f"{place} cannot be read through Arrow: {cause}") from cause
    if _is_of(table, "pandas", "DataFrame"):
        raise Error(f"{place} needs pandas 2.2 or later")
    if _is_of(table, "polars", "LazyFrame") or _is_of(table, "dask.dataframe", "DataFrame"):
        raise Error(f"{place} is lazy; collect or compute it first")
    if _is_of(table, "numpy", "ndarray"):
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
        return Table.of_rows(name, "table", [str(key) for key in keys], rows, _cell)
    columns = getattr(start[0], "_fields", None) if start else None
    return Table.of_rows(name, "table", columns, rows, _cell)


def _is_of(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return isinstance(kind, type) and isinstance(value, kind)


def _is_graph(value: object) -> bool:
    return _is_of(value, "networkx", "Graph")


def _graph(name: str, graph: Any, named: Collection[str]) -> list[Table]:
    """As a GraphML file gives them: the edges, and `Node` and `Edge` with their attributes."""
    if not all(type(node) is int for node in graph):
        seen: dict[str, object] = {}
        for node in graph:
            text = node.strip() if isinstance(node, str) else str(_cell(node))
            if seen.setdefault(text, node) is not node:
                both = printable(f"{seen[text]!r} and {node!r}")
                raise Error(f"table `{printable(name)}`: the nodes {both} have the same name")
    made = [
        Table.of_rows(name, "vertices", None, ((node,) for node in graph), _cell),
        Table.of_rows(name, "arcs" if graph.is_directed() else "edges", None, graph.edges(), _cell),
    ]
    for table, ends, items in [
        ("Node", ["id"], graph.nodes),
        ("Edge", ["source", "target"], graph.edges),
    ]:
        if table in named:
            keys = list(dict.fromkeys(key for item in items(data=True) for key in item[-1]))
            rows = [(*item[:-1], *map(item[-1].get, keys)) for item in items(data=True)]
            made.append(Table.of_rows(table, "added", ends + [*map(str, keys)], rows, _cell))
    return made


def _cell(value: object) -> str | int | float | None:
    """What a value of any other type stands for. The texts are those of a Parquet file."""
    if isinstance(value, bool) or _is_of(value, "numpy", "bool_"):
        return "true" if value else "false"
    if isinstance(value, str):
        return "".join(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, decimal.Decimal):
        return None if value.is_nan() else format(value, "f")
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, datetime.datetime):
        if value.utcoffset() is None:
            return f"{value.date()} {_time(value.time())}"
        value = value.astimezone(datetime.timezone.utc)
        return f"{value.date()} {_time(value.time())}+00"
    if isinstance(value, datetime.time):
        return _time(value)
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if _is_of(value, "numpy", "floating"):
        return float(str(value))
    if _is_of(value, "numpy", "datetime64"):
        return None if str(value) == "NaT" else str(value).replace("T", " ")
    if isinstance(value, list | dict | set | bytes | bytearray):
        raise TypeError(f"a cell is a text, a number, a date or None, not {type(value).__name__}")
    return str(value)


def _time(time: datetime.time) -> str:
    return f"{time:%H:%M:%S}" + f".{time.microsecond:06}".rstrip("0").rstrip(".")
