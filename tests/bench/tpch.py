"""Rules about values on the TPC-H tables, from the files to the counts, against DuckDB."""

import re
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import duckdb

import lab
from lab import Timing, shown

RULES = lab.HERE / "tpch.fo"
TOGETHER = "all together"

# Each table's key, and what becomes of a column's cell in about one row of 2,000.
SPOILT = {
    "lineitem": (
        "l_orderkey, l_linenumber",
        {
            "l_orderkey": "l_orderkey + 16",
            "l_linenumber": "2",
            "l_suppkey": "l_suppkey + 2",
            "l_tax": "0.09",
            "l_shipdate": "l_shipdate + 90",
            "l_extendedprice": "l_extendedprice / 2",
        },
    ),
    "orders": ("o_orderkey", {"o_clerk": "lower(o_clerk)"}),
    "part": ("p_partkey", {"p_mfgr": "if(p_size = 1, 'Manufacturer#0', p_mfgr)"}),
    "partsupp": ("ps_partkey", {}),
    "customer": ("c_custkey", {}),
}


def generated(scale: float, form: str) -> tuple[Path, dict[str, str]]:
    """The folder of the tables, and the SQL that reads each with its types given."""
    clean, folder = (lab.WORK / f"tpch-{scale}-{suffix}" for suffix in ("clean", form))
    folder.mkdir(exist_ok=True)
    if not clean.exists():
        generator = Path(sys.executable).with_name("tpchgen-cli")
        lab.execute(generator, "parquet", "-s", scale, "-T", ",".join(SPOILT), "-o", clean)
    duckdb.sql("SET enable_progress_bar = false")
    readers = {}
    for table, (key, spoilt) in SPOILT.items():
        source, path = duckdb.read_parquet(f"{clean}/{table}.parquet"), folder / f"{table}.{form}"
        types = dict(zip(source.columns, map(str, source.types), strict=True))
        cells = [
            f"if(hash({key}, '{name}') % 2000 = 0, {spoilt.get(name, name)}, {name})"
            f"::{kind} AS {name}"
            for name, kind in types.items()
        ]
        if not path.exists():
            duckdb.sql(f"COPY ({source.select(', '.join(cells)).sql_query()}) TO '{path}'")
        readers[table] = {
            "csv": f"read_csv('{path}', header = true, auto_detect = false, columns = {types})",
            "jsonl": f"read_ndjson('{path}', columns = {types})",
            "parquet": f"'{path}'",
        }[form]
    return folder, readers


def forms(rule: str) -> list[str]:
    """The ways to write a rule in SQL."""
    return re.findall(rf"^-- {rule}\n([^;]+)", RULES.with_suffix(".sql").read_text(), re.MULTILINE)


def by_duckdb(readers: dict[str, str], queries: Sequence[str], kind: str) -> dict[str, Timing]:
    """The sum of the counts. `kind` is `VIEW`, or `TABLE` to load the columns first."""
    words = set(re.findall(r"\w+", " ".join(queries)))
    with duckdb.connect() as database:
        database.sql("SET enable_progress_bar = false")
        start = time.perf_counter()
        for table in sorted(words & set(readers)):
            columns = f"COLUMNS('^({'|'.join(word for word in words if '_' in word)})$')"
            database.sql(f"CREATE {kind} {table} AS SELECT {columns} FROM {readers[table]}")
        count = sum(int(database.sql(query).fetchall()[0][0]) for query in queries)
        return {"": Timing(count, time.perf_counter() - start)}


def by_foc(program: Sequence[lab.Word], *words: lab.Word) -> dict[str, Timing]:
    done = lab.execute(*program, *words, "--json")
    count = sum(map(int, re.findall(r'"count":(\d+)', done.output)))
    return {"": Timing(count, done.seconds)}


def race(form: str) -> str:
    (tenth, _), (folder, readers) = generated(0.1, form), generated(1, form)
    programs = [lab.interpreted(RULES), lab.compiled(RULES)]
    quickest: list[str] = []
    rows, ratios = [], []
    for rule in [*lab.rule_names(RULES), TOGETHER]:
        flags, texts = ["--rule", rule], forms(rule)
        peers: list[Callable[[], dict[str, Timing]]]
        peers = [partial(by_duckdb, readers, [text], "VIEW") for text in texts]
        if rule == TOGETHER:
            flags = []
            peers = [partial(by_duckdb, readers, quickest, kind) for kind in ("VIEW", "TABLE")]
        ours = [partial(by_foc, program, folder, *flags) for program in programs]
        runs = lab.best(3, partial(by_foc, programs[1], tenth, *flags), *ours, *peers)
        small, interpreted, compiled, *others = (run[""] for run in runs)
        lab.agree(rule, [interpreted, compiled, *others])
        theirs = min(others, key=lambda timing: timing.seconds)
        quickest += texts[others.index(theirs) :][:1]
        ratios.append([it.seconds / theirs.seconds for it in (interpreted, compiled)])
        peaks = [lab.finished(programs[1], it, *flags).peak_bytes / 1e6 for it in (tenth, folder)]
        rows.append(
            [
                rule if rule == TOGETHER else f"`{rule}`",
                shown(interpreted),
                f"{shown(compiled)} {lab.factor(compiled.seconds / small.seconds)}",
                shown(theirs),
                f"{ratios[-1][1]:.2f}",
                f"{peaks[1]:.0f} {lab.factor(peaks[1] / peaks[0])}",
            ]
        )
    header = ["rule", "interpreted", "compiled", "DuckDB", "compiled / DuckDB", "MB"]
    summary = [
        f"{name}: geometric mean **{lab.mean(each):.2f}**, worst {max(each):.2f},"
        f" together {whole:.2f}."
        for name, (*each, whole) in zip(
            ["Interpreted", "Compiled"], zip(*ratios, strict=True), strict=True
        )
    ]
    return (
        f"Both cores, DuckDB {duckdb.__version__}. Milliseconds and peak memory at scale 1, and in"
        f" parentheses the factor from scale 0.1.\n\n{lab.table(header, rows)}"
        f"\n\n{' '.join(summary)}"
    )


def loaded() -> str:
    """With no filter pushed down, all work on the rules comes after loading."""
    folder, _ = generated(1, "parquet")
    without, program = (
        ["/usr/bin/env", "FOC_WITHOUT=pushdown", str(lab.FOC)],
        lab.WORK / "tpch-loaded",
    )
    lab.execute(*without, "build", RULES, "-o", program)
    programs: list[list[lab.Word]] = [[program, "check"], [*without, "check", RULES]]
    compiled, interpreted = lab.best(7, *(partial(lab.apart, it, RULES, folder) for it in programs))
    times = {}
    for rule, ours in compiled.items():
        lab.agree(rule, [ours, interpreted[rule]])
        times[f"`{rule}`"] = ours.seconds, interpreted[rule].seconds
    table = lab.ratios(["rule", "compiled", "interpreted"], times)
    return f"Both cores. Milliseconds at scale 1.\n\n{table}"
