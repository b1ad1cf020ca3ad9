"""Checks rules in first-order logic on tables and graphs.

>>> import fo_check
>>> rules = "deny one_way(x, y): Road(x, y) & !Road(y, x)"
>>> report = fo_check.check(rules, tables={"Road": [("a", "b"), ("b", "a"), ("b", "c")]})
>>> report["one_way"].answers
[('b', 'c')]

`check` runs rules once, `Live` keeps them up to date under edits, and `fo_check.dask.check` runs
them on a cluster.
"""

from . import dask
from ._check import check
from ._live import Live
from ._native import VERSION, Error
from ._report import Report, Result, Row, RuleWarning

__version__: str = VERSION

__all__ = ["Error", "Live", "Report", "Result", "Row", "RuleWarning", "check", "dask"]
