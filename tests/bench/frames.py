"""The Python package on TPC-H in pyarrow tables, against DuckDB on the same tables."""

import time
from functools import partial
from typing import Any

import duckdb
import fo_check
import pyarrow.parquet

import lab
import tpch
from lab import Timing


def by_fo_check(tables: dict[str, Any], rule: str) -> dict[str, Timing]:
    start = time.perf_counter()
    count = fo_check.check(tpch.RULES, tables=tables, rule=rule)[rule].count
    return {"": Timing(count, time.perf_counter() - start)}


def by_duckdb(tables: dict[str, Any], query: str) -> dict[str, Timing]:
    with duckdb.connect() as database:
        database.sql("SET enable_progress_bar = false")
        for name, table in tables.items():
            database.register(name, table)
        start = time.perf_counter()
        count = int(database.sql(query).fetchall()[0][0])
        return {"": Timing(count, time.perf_counter() - start)}


def race() -> str:
    folder, _ = tpch.generated(1, "parquet")
    tables = {path.stem: pyarrow.parquet.read_table(path) for path in sorted(folder.iterdir())}
    times = {}
    for rule in lab.rule_names(tpch.RULES):
        peers = [partial(by_duckdb, tables, text) for text in tpch.forms(rule)]
        ours, *others = (run[""] for run in lab.best(3, partial(by_fo_check, tables, rule), *peers))
        lab.agree(rule, [ours, *others])
        times[f"`{rule}`"] = ours.seconds, min(it.seconds for it in others)
    table = lab.ratios(["rule", "fo-check", "DuckDB"], times)
    return f"Both cores, DuckDB {duckdb.__version__}. Milliseconds at scale 1.\n\n{table}"
