"""Takes a Python value, and gives its type and the text that it would have in a Parquet file."""

from __future__ import annotations

import datetime
import decimal
import json
import numbers
import sys
from typing import Any

_NULL = ("text", "")
_DEEPEST = 200


def is_of(value: object, module: str, name: str) -> bool:
    """Whether it is of a library's type, without importing the library."""
    kind = getattr(sys.modules.get(module), name, None)
    return isinstance(kind, type) and isinstance(value, kind)


def typed(value: Any) -> tuple[str, str]:
    """Raises a `TypeError` for a value that has no meaning as a cell."""
    if isinstance(value, bool) or is_of(value, "numpy", "bool_"):
        return "boolean", "true" if value else "false"
    if isinstance(value, str):
        return "text", "".join(value)
    if type(value).__name__ in ("NAType", "NaTType"):
        return _NULL
    if is_of(value, "numpy", "datetime64") or is_of(value, "numpy", "timedelta64"):
        return _of_numpy(value)
    if isinstance(value, numbers.Integral):
        return "number", str(int(value))
    if isinstance(value, decimal.Decimal):
        return _NULL if value.is_nan() else ("number", format(value, "f"))
    if isinstance(value, float) or is_of(value, "numpy", "floating"):
        return "single" if getattr(value, "itemsize", 8) < 8 else "double", str(value)
    if isinstance(value, datetime.datetime):
        zone = "" if value.utcoffset() is None else "+00"
        instant = value.astimezone(datetime.timezone.utc) if zone else value
        return "date", f"{instant.date()} {_time(instant)}{zone}"
    if isinstance(value, datetime.date):
        return "date", str(value)
    if isinstance(value, datetime.time):
        return "time", _time(value) + _offset(f"{value:%z}")
    if isinstance(value, datetime.timedelta):
        whole = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
        return _seconds(whole * 1000 + getattr(value, "nanoseconds", 0))
    if _is_nested(value):
        return "nested", _json(value, _DEEPEST)
    if isinstance(value, set | bytes | bytearray) or is_of(value, "pandas", "Period"):
        kinds = "a text, a number, a date, a list, a dict or None"
        raise TypeError(f"a cell is {kinds}, not {type(value).__name__}")
    return "text", str(value)


def _is_nested(value: object) -> bool:
    return isinstance(value, list | dict) or is_of(value, "numpy", "ndarray")


def _json(value: Any, depth: int) -> str:
    if depth < 0:
        raise TypeError(f"lists and dicts are nested past the limit of {_DEEPEST}")
    if isinstance(value, dict):
        pairs = (f"{_quoted(typed(key)[1])}:{_json(it, depth - 1)}" for key, it in value.items())
        return "{" + ",".join(pairs) + "}"
    if _is_nested(value) or isinstance(value, tuple):
        return "[" + ",".join([_json(item, depth - 1) for item in value]) + "]"
    kind, text = _NULL if value is None else typed(value)
    if kind in ("text", "date", "time"):
        return "null" if value is None else _quoted(text)
    return {"nan": "null", "inf": "Infinity", "-inf": "-Infinity"}.get(text, text)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _of_numpy(value: Any) -> tuple[str, str]:
    text = str(value)
    if text == "NaT":
        return _NULL
    if value.dtype.kind == "M":
        return "date", text.replace("T", " ")
    if value.dtype.name.endswith(("[Y]", "[M]")):
        raise TypeError("a duration in months or years has no seconds")
    seconds = value.astype("timedelta64[s]")
    part = (value - seconds).astype("timedelta64[ns]")
    return _seconds(int(seconds.astype("int64")) * 10**9 + int(part.astype("int64")))


def _fraction(nanoseconds: int) -> str:
    return f".{nanoseconds:09}".rstrip("0").rstrip(".")


def _seconds(nanoseconds: int) -> tuple[str, str]:
    whole, part = divmod(abs(nanoseconds), 10**9)
    return "number", f"{'-' * (nanoseconds < 0)}{whole}{_fraction(part)}"


def _time(time: datetime.time | datetime.datetime) -> str:
    part = time.microsecond * 1000 + getattr(time, "nanosecond", 0)
    return f"{time.hour:02}:{time.minute:02}:{time.second:02}{_fraction(part)}"


def _offset(digits: str) -> str:
    """`+0530` as `+05:30`, and `+0100` as `+01`."""
    return f"{digits[:3]}:{digits[3:5]}".removesuffix(":00").removesuffix(":")
