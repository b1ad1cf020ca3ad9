"""Rules on doubles and UUIDs, which TPC-H lacks, from the file to the counts, against DuckDB."""

import time
from functools import partial

import duckdb

import lab
from lab import Timing, shown
from tpch import by_foc

ROWS = 3_000_000
TYPES = {"id": "UUID", "follows": "UUID", "sensor": "BIGINT", "level": "DOUBLE"}
READINGS = f"""
    SELECT md5('r' || n)::UUID AS id, md5('r' || hash(n, 1) % {ROWS + 1000})::UUID AS follows,
        (hash(n, 2) % {ROWS // 20})::BIGINT AS sensor, hash(n, 3) / 2**64 * 100 AS level
    FROM range({ROWS}) t(n)"""
# For each rule, its condition on a reading `r`, and the forms of its rows in SQL.
RULES = {
    "a filter on doubles": ("r.level < 0.05", ["readings WHERE level < 0.05"]),
    "a sum of doubles": (
        "8 * r.level > sum{s.level for s in readings: s.sensor = r.sensor}",
        [
            "readings QUALIFY 8 * level > sum(level) OVER (PARTITION BY sensor)",
            "readings JOIN (SELECT sensor, sum(level) total FROM readings GROUP BY ALL)"
            " USING (sensor) WHERE 8 * level > total",
        ],
    ),
    "the least double": (
        "r.level = min{s.level for s in readings: s.sensor = r.sensor}",
        [
            "readings SEMI JOIN (SELECT sensor, min(level) AS level FROM readings GROUP BY ALL) m"
            " USING (sensor, level)"
        ],
    ),
    "a key of UUIDs": (
        "!exists s in readings. s.id = r.follows",
        ["readings r ANTI JOIN readings s ON s.id = r.follows"],
    ),
}


def by_duckdb(reader: str, rows: str) -> dict[str, Timing]:
    with duckdb.connect() as database:
        database.sql("SET enable_progress_bar = false")
        start = time.perf_counter()
        query = f"WITH readings AS (FROM {reader}) SELECT count(*) FROM (SELECT 1 FROM {rows})"
        return {"": Timing(database.sql(query).fetchall()[0][0], time.perf_counter() - start)}


def race() -> str:
    cells: dict[str, list[str]] = {name: [] for name in RULES}
    for form in "csv", "parquet":
        path = lab.WORK / f"readings.{form}"
        if not path.exists():
            duckdb.sql(f"SET enable_progress_bar = false; COPY ({READINGS}) TO '{path}'")
        typed = f"read_csv('{path}', header = true, auto_detect = false, columns = {TYPES})"
        reader = typed if form == "csv" else f"'{path}'"
        for name, (condition, forms) in RULES.items():
            rule = f"query q(r in readings): {condition}"
            checker = partial(by_foc, [lab.FOC, "check", "-e", rule], path, "--limit", 0)
            runs = lab.best(3, checker, *(partial(by_duckdb, reader, it) for it in forms))
            ours, *others = (run[""] for run in runs)
            lab.agree(name, [ours, *others])
            ratio = ours.seconds / min(it.seconds for it in others)
            cells[name] += [shown(ours), f"{ratio:.1f}"]
    header = ["rule", "from CSV", "/ DuckDB", "from Parquet", "/ DuckDB"]
    return (
        f"Both cores, interpreted, DuckDB {duckdb.__version__}. Milliseconds for {ROWS:,} rows.\n\n"
        + lab.table(header, [[name, *row] for name, row in cells.items()])
    )
