"""Takes a frame, and gives one that Arrow can carry. A column that it cannot is left empty."""

from __future__ import annotations

import sys
from typing import Any

from ._cells import is_of
from ._native import printable

# The position of each such column, and why no rule can read it.
Unread = list[tuple[int, str]]


def exported(table: Any) -> tuple[object, Unread]:
    if is_of(table, "polars", "DataFrame"):
        return _of_polars(table)
    if is_of(table, "pandas", "DataFrame"):
        return _of_pandas(table)
    return table, []


def _of_polars(frame: Any) -> tuple[object, Unread]:
    polars, kinds = sys.modules["polars"], frame.schema.items()
    why = "holds Python objects, which a rule cannot read; give it a type"
    unread = [(at, why) for at, (_, kind) in enumerate(kinds) if kind == polars.Object]
    # Polars exports a column of its type `Null` in a layout that Arrow does not allow.
    odd = [name for name, kind in kinds if kind == polars.Object or _has_null(polars, kind)]
    nested = "has lists or records of the type Null, which Arrow cannot carry; give it a type"
    unread += [
        (at, nested) for at, (it, kind) in enumerate(kinds) if it in odd and kind.is_nested()
    ]
    empty = [polars.repeat(None, frame.height, dtype=polars.String).alias(name) for name in odd]
    return frame.with_columns(empty) if empty else frame, unread


def _has_null(polars: Any, kind: Any) -> bool:
    inner = [field.dtype for field in getattr(kind, "fields", [])]
    inner += [kind.inner] if hasattr(kind, "inner") else []
    return kind == polars.Null or any(_has_null(polars, it) for it in inner)


def _of_pandas(frame: Any) -> tuple[object, Unread]:
    import pyarrow

    try:
        return pyarrow.Table.from_pandas(frame), []
    except (pyarrow.ArrowException, TypeError, ValueError, OverflowError):
        frame, unread = frame.copy(deep=False), []
    for at in range(frame.shape[1]):
        try:
            pyarrow.array(frame.iloc[:, at], from_pandas=True)
        except (pyarrow.ArrowException, TypeError, ValueError, OverflowError) as cause:
            unread.append((at, f"cannot be read through Arrow: {printable(str(cause)[:200])}"))
            frame.isetitem(at, [None] * len(frame))
    return pyarrow.Table.from_pandas(frame), unread
