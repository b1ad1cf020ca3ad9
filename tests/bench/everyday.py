"""Writing the failing rows against DuckDB's COPY, and `foc init` against reading the data."""

import time
from functools import partial
from itertools import product
from pathlib import Path

import duckdb

import lab
from lab import Timing, shown

ROWS = 6_000_000
ORDERS = f"""
    SELECT n AS id, (hash(n, 1) % 300000)::BIGINT AS client,
        ['new', 'paid', 'sent'][1 + (hash(n, 2) % 3)::INT] AS state,
        ((hash(n, 3) % 100000) / 100)::DECIMAL(9, 2) AS total, hash(n, 4) / 2**64 AS weight,
        DATE '2020-01-01' + (hash(n, 5) % 2000)::INT AS placed,
        'to ' || md5(n::TEXT)[:12] || if(n % 9 = 0, ', by hand', '') AS note, n % 6 AS shelf
    FROM range({ROWS}) t(n)"""
FORMS = {"csv": "CSV", "parquet": "Parquet"}


def orders(form: str) -> Path:
    path = lab.WORK / f"orders.{form}"
    if not path.exists():
        duckdb.sql(f"SET enable_progress_bar = false; COPY ({ORDERS}) TO '{path}'")
    return path


def written(path: Path, seconds: float) -> dict[str, Timing]:
    """The answer is a checksum of the rows in the file."""
    cells = "id::BIGINT, state, total::DECIMAL(9, 2), weight::DOUBLE, placed::DATE, note"
    checksum = duckdb.execute(f"SELECT sum(hash({cells})) FROM '{path}'").fetchall()[0][0]
    path.unlink()
    return {"": Timing(checksum, seconds)}


def by_foc(source: Path, target: Path) -> dict[str, Timing]:
    rule = "deny shelved(o in orders): o.shelf > 0"
    done = lab.execute(lab.FOC, "query", "-e", rule, source, "--rows", "-o", target)
    return written(target, done.seconds)


def by_duckdb(source: Path, target: Path) -> dict[str, Timing]:
    with duckdb.connect() as database:
        database.sql("SET enable_progress_bar = false")
        start = time.perf_counter()
        database.sql(f"COPY (FROM '{source}' WHERE shelf > 0) TO '{target}'")
        return written(target, time.perf_counter() - start)


def rows() -> str:
    lines = []
    for source, target in product(FORMS, repeat=2):
        paths = orders(source), lab.WORK / f"failing.{target}"
        runs = lab.best(3, partial(by_foc, *paths), partial(by_duckdb, *paths))
        ours, theirs = (run[""] for run in runs)
        lab.agree("the rows", [ours, theirs])
        ratio = f"{ours.seconds / theirs.seconds:.1f}"
        lines.append([f"{FORMS[source]} to {FORMS[target]}", shown(ours), shown(theirs), ratio])
    return f"Both cores, DuckDB {duckdb.__version__}. Milliseconds.\n\n" + lab.table(
        ["", "`foc query --rows`", "`COPY`", "ratio"], lines
    )


def timed(*words: lab.Word) -> dict[str, Timing]:
    return {"": Timing(0, lab.execute(lab.FOC, *words).seconds)}


def init() -> str:
    reading = ["query", "-e", "query all(o in orders): true", "--rows", "--limit", "0"]
    lines = []
    for form, name in FORMS.items():
        runs = lab.best(3, *(partial(timed, *it, orders(form)) for it in [["init"], reading]))
        ours, read = (run[""] for run in runs)
        lines.append([name, shown(ours), shown(read), f"{ours.seconds / read.seconds:.1f}"])
    return lab.table(["milliseconds", "`foc init`", "reading all columns", "ratio"], lines)
