"""Checks data that is too large for one machine, on a Dask cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._native import Error
from .._report import Report, report_of
from .._request import Data, Rules, budget, request

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["check"]


def check(
    client: Client,
    rules: Rules,
    *data: Data,
    shards: int | None = None,
    limit: int | None = 10,
    memory: int | str | None = None,
    progress: bool | None = None,
    **flags: object,
) -> Report:
    """Gives the report that `fo_check.check` would, with no process holding all the data.

    Args:
        client: A `distributed.Client`. Its scheduler and workers need this version of fo-check.
        rules: As for `fo_check.check`.
        data: CSV, TSV and Parquet tables, folders of them, edge lists and DIMACS graphs. Every
            worker must see them under the same paths.
        shards: Into how many parts to split the data. By default there is one for each thread of
            the workers, and more if the files are large for their memory.
        limit: The answers to keep of each query, or `None` for all. All are counted.
        memory: The most memory for one task to take.
        progress: Whether to show progress on standard error. By default, long runs do.
        flags: As for `fo_check.check`.

    Raises:
        Error: As `fo_check.check` does, and before any work if a rule cannot be sharded.
    """
    if "tables" in flags:
        raise Error("a cluster reads files, so write the tables to Parquet first")
    if shards is not None and not (isinstance(shards, int) and 1 <= shards <= 65_536):
        raise Error(f"shards is a number from 1 to 65,536, not {shards!r}")
    try:
        from . import _driver
    except ImportError as cause:
        raise ImportError('a cluster needs Dask: pip install "fo-check[dask]"') from cause
    asked = request(rules, data, limit, flags)
    start = _driver.planned(asked, budget(memory))
    return report_of(_driver.run(client, start, shards, asked, progress, prints=False))
