"""Takes the arguments of a call, and gives them as those of `foc check`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from . import _native
from ._native import Error

Rules: TypeAlias = "str | os.PathLike[str]"
Data: TypeAlias = "str | os.PathLike[str] | Iterable[str | os.PathLike[str]]"

# The flags that take no value, each with the flag for `False` if it has one.
_SWITCHES = {
    "undirected": None,
    "header": "no_header",
    "no_header": None,
    "quotes": "no_quotes",
    "no_quotes": None,
    "escapes": None,
    "pad": None,
    "totals": "no_totals",
    "no_totals": None,
    "decimal_comma": "decimal_point",
    "decimal_point": None,
    "exact": None,
    "plain_values": None,
    "strict": None,
    "keep_going": None,
}
_OPPOSITES = {opposite: name for name, opposite in _SWITCHES.items() if opposite}
_VALUED = {"plan", "cover", "threads", "timeout", "junit", "draw", "format", "delimiter"}
_VALUED |= {"html", "now", "skip_lines", "encoding", "date_format"}
_REPEATED = {"rule", "null"}

_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_UNITS |= {"ki": 2**10, "mi": 2**20, "gi": 2**30, "ti": 2**40}


def request(
    rules: Rules,
    data: Iterable[Data],
    limit: int | None,
    flags: Mapping[str, object],
    *,
    is_live: bool = False,
) -> _native.Request:
    """Plans the rules. No name that the user gives can pass for a flag."""
    arguments = ["foc", "check", f"--limit={2**63 - 1 if limit is None else limit}"]
    for name, value in flags.items():
        arguments += _flag(name, value)
    if isinstance(rules, os.PathLike):
        arguments += ["--", os.fsdecode(rules)]
    elif not isinstance(rules, str):
        raise TypeError(f"the rules are a text or a pathlib.Path, not {type(rules).__name__}")
    elif re.fullmatch(r"@\w+", rules):
        arguments += ["--", rules]
    elif re.fullmatch(r"[^\s()]+\.fo", rules):
        raise Error(f"a str is the rules themselves; for a file, give pathlib.Path({rules!r})")
    else:
        arguments += ["-e", rules, "--"]
    return _native.Request(arguments + [path for each in data for path in _paths(each)], is_live)


def _paths(data: object) -> list[str]:
    if isinstance(data, str | os.PathLike):
        return [os.fsdecode(data)]
    if isinstance(data, list | tuple) and all(isinstance(it, str | os.PathLike) for it in data):
        return [os.fsdecode(path) for path in data]
    if data is None:
        return []
    kind = type(data).__name__
    raise TypeError(f"data is a path, not {kind}; give a table as tables={{'Name': table}}")


def _flag(name: str, value: object) -> list[str]:
    if name == "params":
        if not isinstance(value, Mapping | None):
            raise TypeError(f"`params` is a dict such as {{'most': 900}}, not {value!r}")
        return [f"--set={own}={_parameter(own, it)}" for own, it in (value or {}).items()]
    if name not in _SWITCHES.keys() | _VALUED | _REPEATED:
        import difflib

        near = difflib.get_close_matches(name, [*_SWITCHES, *_VALUED, *_REPEATED, "params"], 1)
        raise TypeError(f"there is no flag `{name}`" + "".join(f"; try `{it}`" for it in near))
    if value is None:
        return []
    if name in _SWITCHES:
        if not isinstance(value, bool):
            raise TypeError(f"`{name}` is True or False, not {value!r}")
        chosen = name if value else _SWITCHES[name]
        if chosen is None or chosen == "quotes":
            # There is no flag for this, but it still wins over an `option` in the rules.
            return [f"--unset={_OPPOSITES.get(name, name)}"]
        return [f"--{chosen}".replace("_", "-")]
    many = name in _REPEATED and isinstance(value, Iterable) and not isinstance(value, str)
    values = list(value) if many and isinstance(value, Iterable) else [value]
    if name == "rule" and not values:
        raise Error("`rule` names no rule; leave it out to run all")
    texts = [os.fsdecode(it) if isinstance(it, os.PathLike) else str(it) for it in values]
    return [f"--{name.replace('_', '-')}={text}" for text in texts]


def _parameter(name: object, value: object) -> str:
    """A value as `--set` takes it: a number as it is, and any text in quotes."""
    import datetime
    import numbers

    if not isinstance(name, str) or "=" in name:
        raise TypeError(f"{name!r} is not the name of a parameter")
    if hasattr(value, "dtype") and hasattr(value, "item") and value.dtype.kind == "b":
        value = value.item()
    if value is None or (isinstance(value, numbers.Number) and value != value):
        return '""'
    if isinstance(value, bool):
        return f'"{value}"'.lower()
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, str | datetime.date | datetime.time):
        return f'"{value}"'
    if isinstance(value, numbers.Number):
        text = str(value).replace("Infinity", "inf").removesuffix(".0")
        if re.fullmatch(r"-?(inf|[\d.]+([eE][-+]?\d+)?)", text):
            return text
    kind = type(value).__name__
    raise TypeError(f"the parameter `{name}` is a number, a text or a date, not {kind}")


def budget(memory: int | str | None) -> int | None:
    """The bytes of an amount such as `2_000_000`, `"500 MB"` or `"2GiB"`."""
    if memory is None:
        return None
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?((?:[kmgt]i?)?)b?", str(memory).lower())
    amount = int(float(found[1]) * _UNITS[found[2]]) if found else 0
    if amount == 0:
        raise Error(f'memory is a number of bytes above 0, or such as "2 GiB", not {memory!r}')
    return min(amount, 2**63)
