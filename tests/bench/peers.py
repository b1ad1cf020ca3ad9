"""The benchmark's rules in DuckDB, SQLite and Ascent. Loading is never timed with them."""

import re
import sqlite3
import subprocess
import threading
import time
from pathlib import Path

import duckdb

from lab import HERE, WORK, Timing, cargo

Database = duckdb.DuckDBPyConnection | sqlite3.Connection


def as_csv(graph: Path) -> tuple[int, Path]:
    """The number of vertices of a PACE graph, and its edges as a CSV file."""
    path, size = WORK / f"{graph.stem}.csv", 0
    with open(graph) as lines, open(path, "w") as out:
        for line in lines:
            if line.startswith("p"):
                size = int(line.split()[2])
            elif line[0].isdigit():
                out.write(line.replace(" ", ","))
    return size, path


def duckdb_empty() -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config={"memory_limit": "8GB", "temp_directory": str(WORK / "spill")})
    database.execute("SET enable_progress_bar = false")
    return database


def duckdb_tables(folder: Path) -> tuple[duckdb.DuckDBPyConnection, float]:
    """A table of text for each CSV file, and the time that took."""
    database, start = duckdb_empty(), time.perf_counter()
    for file in folder.glob("*.csv"):
        query = f"CREATE TABLE {file.stem} AS FROM read_csv(?, header = true, all_varchar = true)"
        database.execute(query, [str(file)])
    return database, time.perf_counter() - start


def duckdb_load(edges: Path) -> tuple[duckdb.DuckDBPyConnection, float]:
    database = duckdb_empty()
    columns = "{'s': 'INT', 't': 'INT'}"
    query = f"CREATE TABLE given AS FROM read_csv(?, header = false, columns = {columns})"
    start = time.perf_counter()
    database.execute(query, [str(edges)])
    return database, time.perf_counter() - start


def databases(graph: Path) -> dict[str, Database]:
    size, edges = as_csv(graph)
    duck, _ = duckdb_load(edges)
    arcs = "SELECT s, t FROM given WHERE s <> t UNION SELECT t, s FROM given WHERE s <> t"
    duck.execute(f"CREATE TABLE E AS {arcs} ORDER BY s, t")
    duck.execute(f"CREATE TABLE V AS SELECT range::INT AS x FROM range(1, {size + 1}); ANALYZE")
    lite = sqlite3.connect(":memory:")
    lite.execute("CREATE TABLE V(x INTEGER PRIMARY KEY)")
    lite.execute("CREATE TABLE E(s INT, t INT, PRIMARY KEY(s, t)) WITHOUT ROWID")
    lite.executemany("INSERT INTO V VALUES(?)", ((x,) for x in range(1, size + 1)))
    lite.executemany("INSERT INTO E VALUES(?, ?)", duck.execute("FROM E").fetchall())
    lite.execute("ANALYZE")
    return {"DuckDB": duck, "SQLite": lite}


def sql(database: Database, file: Path, rule: str, limit: float) -> Timing:
    """The fastest of the rule's forms. Each gets only as long as the best before it took."""
    forms = re.findall(rf"-- name: {rule}\n([^;]+);", file.read_text())
    fastest = Timing(None, limit)
    for query in forms:
        alarm = threading.Timer(fastest.seconds, database.interrupt)
        alarm.start()
        start = time.perf_counter()
        try:
            answer = int(database.execute(query).fetchall()[0][0])
            fastest = Timing(answer, min(fastest.seconds, time.perf_counter() - start))
        except (duckdb.InterruptException, duckdb.OutOfMemoryException):
            pass
        except sqlite3.OperationalError as error:
            if "interrupted" not in str(error):
                raise
        finally:
            alarm.cancel()
    return fastest


def ascent(graph: Path, rule: str, limit: float) -> Timing | None:
    """Nothing for a rule that it does not state."""
    cargo(HERE / "ascent" / "Cargo.toml", "build", "--release", "--target-dir", WORK / "ascent")
    program, loading = WORK / "ascent" / "release" / "ascent-peer", 2.0
    try:
        with open(graph, "rb") as text:
            words = subprocess.check_output([program, rule], stdin=text, timeout=limit + loading)
    except subprocess.TimeoutExpired:
        return Timing(None, limit)
    return Timing(int(words.split()[0]), float(words.split()[1])) if words else None


def versions() -> str:
    return f"DuckDB {duckdb.__version__}, SQLite {sqlite3.sqlite_version}"
