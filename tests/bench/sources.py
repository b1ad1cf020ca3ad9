"""The rules of tpch.fo on JSON Lines, against DuckDB, and on PostgreSQL, against `psql`."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import duckdb

import lab
import tpch
from lab import Timing

SCALE = 0.3
# The server refuses to run as root.
NOBODY = 65534
# The spoilt lines repeat their key, and that of `partsupp` has a second column.
KEYS = {table: tpch.SPOILT[table][0] for table in ("orders", "part", "customer")}

Contestant = Callable[[], dict[str, Timing]]


def race(peer: str, data: lab.Word, peers: Callable[[str], Sequence[Contestant]]) -> str:
    times = {}
    for rule in lab.rule_names(tpch.RULES):
        checker = partial(tpch.by_foc, lab.interpreted(tpch.RULES), data, "--rule", rule)
        ours, *others = (run[""] for run in lab.best(3, checker, *peers(rule)))
        lab.agree(rule, [ours, *others])
        times[f"`{rule}`"] = ours.seconds, min(it.seconds for it in others)
    return f"Milliseconds at scale {SCALE}.\n\n{lab.ratios(['rule', 'fo-check', peer], times)}"


def json_lines() -> str:
    folder, readers = tpch.generated(SCALE, "jsonl")

    def peers(rule: str) -> list[Contestant]:
        return [partial(tpch.by_duckdb, readers, [text], "VIEW") for text in tpch.forms(rule)]

    return f"Both cores, DuckDB {duckdb.__version__}. {race('DuckDB', folder, peers)}"


@contextmanager
def server() -> Iterator[str]:
    """The address of an empty database on loopback."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        user = os.getuid() or NOBODY
        os.chown(folder, user, -1)

        def control(*words: str) -> None:
            command = [str(Path(found).with_name("pg_ctl")), "-s", "-D", "data", *words]
            subprocess.run(command, user=user, cwd=folder, check=True)

        control("init", "-o", "-U bench -A trust -E UTF8 --locale C -N")
        control("start", "-l", "log", "-o", f"-p {port} -h 127.0.0.1 -k '' -F -B 1GB")
        try:
            yield f"postgresql://bench@127.0.0.1:{port}/postgres"
        finally:
            control("stop", "-m", "immediate")


def psql(address: str, *commands: str) -> dict[str, Timing]:
    start = time.perf_counter()
    words = ["psql", "-Xq", "-vON_ERROR_STOP=1", address, *(f"-c{it}" for it in commands)]
    subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
    return {"": Timing(None, time.perf_counter() - start)}


def postgres() -> str:
    folder, readers = tpch.generated(SCALE, "csv")
    tables = {
        table: duckdb.execute(f"DESCRIBE FROM {it}").fetchall() for table, it in readers.items()
    }
    texts = dict(re.findall(r"^(?:deny|query) (\w+)([^;]+)", tpch.RULES.read_text(), re.MULTILINE))
    with server() as address:
        for table, it in tables.items():
            columns = [f"{name} {kind}" for name, kind, *_ in it]
            key = [f"PRIMARY KEY ({KEYS[table]})"] if table in KEYS else []
            create = f"CREATE TABLE {table} ({', '.join(columns + key)})"
            psql(address, create, f"\\copy {table} FROM '{folder}/{table}.csv' CSV HEADER")
        psql(address, "VACUUM FREEZE ANALYZE", "CHECKPOINT")

        def peers(rule: str) -> list[Contestant]:
            words = set(re.findall(r"\w+", texts[rule]))
            named = {table: words & {column[0] for column in it} for table, it in tables.items()}
            copies = [
                f"COPY {t} ({', '.join(sorted(it))}) TO STDOUT" for t, it in named.items() if it
            ]
            return [partial(psql, address, *copies)]

        for rule in texts:
            runs = [
                tpch.by_foc(lab.interpreted(tpch.RULES), it, "--rule", rule)
                for it in (folder, address)
            ]
            lab.agree(rule, [run[""] for run in runs])
        version = lab.execute("psql", "-XAt", address, "-cSHOW server_version").output.split()[0]
        return f"PostgreSQL {version} on the same two cores. {race('`psql`', address, peers)}"
