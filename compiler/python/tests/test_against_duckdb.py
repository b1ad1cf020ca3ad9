"""Random typed tables, as Parquet, SQLite and a frame, against DuckDB on the same tables."""

import datetime as dt
import random
import sqlite3
from decimal import Decimal

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fo_check

pytestmark = pytest.mark.filterwarnings("ignore::fo_check.RuleWarning")

DAY = dt.datetime(2024, 2, 28)
TEXTS = ["US", "US ", " US", "us", "a b", "N/A", "NULL", '"q"', "x,y", "US\t", "é"]


def eighths(rng):
    """Floats that add exactly, in 32 bits too."""
    return rng.randrange(-24, 25) / 8 * rng.choice([1, 1, 1, 1024])


def decimals(scale):
    return lambda rng: Decimal(rng.randrange(-12, 13) * 25 * 10 ** (scale - 2)).scaleb(-scale)


# Each type has its family, a maker of cells, and its declaration if SQLite has one.
TYPES = {
    pa.int8(): ("number", lambda rng: rng.randrange(-3, 4), "INTEGER"),
    pa.uint32(): ("number", lambda rng: rng.choice([0, 1, 2, 1024, 1250]), "INTEGER"),
    pa.int64(): ("number", lambda rng: rng.randrange(-3, 4) * rng.choice([1, 2**33]), "BIGINT"),
    pa.float32(): ("number", eighths, "REAL"),
    pa.float64(): ("number", eighths, "DOUBLE"),
    pa.decimal128(9, 2): ("number", decimals(2), None),
    pa.decimal128(20, 3): ("number", decimals(3), None),
    pa.string(): ("text", lambda rng: rng.choice(TEXTS), "TEXT"),
    pa.date32(): ("date", lambda rng: DAY.date() + dt.timedelta(rng.randrange(3)), None),
    pa.timestamp("us"): ("date", lambda rng: DAY + dt.timedelta(rng.randrange(6) / 2), None),
    pa.timestamp("ns"): ("date", lambda rng: DAY + dt.timedelta(rng.randrange(9) / 4), None),
    pa.time64("us"): (
        "time",
        lambda rng: dt.time(9, rng.randrange(3), 0, rng.choice([0, 5])),
        None,
    ),
    pa.duration("ms"): ("span", lambda rng: dt.timedelta(0, rng.randrange(-3, 4) / 2), None),
    pa.bool_(): ("flag", lambda rng: rng.random() < 0.5, None),
}
OPERATORS = ["<", "<=", "=", ">=", ">"]


def table(rng, kinds):
    count = rng.randrange(1, 14)
    blank = {row for row in range(count) if rng.random() < 0.1}

    def column(kind):
        is_null = [row in blank or rng.random() < 0.15 for row in range(count)]
        return pa.array([None if it else TYPES[kind][1](rng) for it in is_null], kind)

    return pa.table({f"c{at}": column(kind) for at, kind in enumerate(kinds)})


def constant(rng, kind):
    """One value, in a rule and in SQL."""
    family, make, _ = TYPES[kind]
    value = make(rng)
    if family == "number":
        return (f"{value:.3f}",) * 2
    if family == "span":
        return f"{value.total_seconds():.1f}", f"to_seconds({value.total_seconds()})"
    if family == "flag":
        return str(int(value)), str(value)
    cast = {"date": "TIMESTAMP ", "time": "TIME ", "text": ""}[family]
    return '"{}"'.format(str(value).replace('"', '\\"').replace("\t", "\\t")), f"{cast}'{value}'"


def conditions(rng, ours, theirs):
    """Conditions on a row `a` of `A`, each as a formula and in SQL."""
    for i, kind in enumerate(ours):
        x, family, sign = f"a.c{i}", TYPES[kind][0], rng.choice(OPERATORS)
        yield f'{x} = ""', f"{x} IS NULL"
        if family != "time":
            value, in_sql = constant(rng, kind)
            both = "=" if family == "text" else sign
            yield f"{x} {both} {value}", f"{x} {both} {in_sql}"
        for j in (j for j, other in enumerate(theirs) if TYPES[other][0] == family):
            y, sign = f"b.c{j}", rng.choice(OPERATORS)
            for it in {"=", sign}:
                found = f"EXISTS (FROM B b WHERE {x} {it} {y})"
                yield f'{x} != "" & exists b in B. {x} {it} {y}', found
            yield (
                f'{x} != "" & count{{b in B: {y} = {x}}} != 1',
                f"{x} IS NOT NULL AND (SELECT count(*) FROM B b WHERE {y} = {x}) != 1",
            )
            numbers = [k for k, other in enumerate(theirs) if TYPES[other][0] == "number"]
            for z in (f"b.c{k}" for k in rng.sample(numbers, min(len(numbers), 1))):
                bound = eighths(rng)
                yield (
                    f'{x} != "" & sum{{{z} for b in B: {y} = {x}}} {sign} {bound:.3f}',
                    f"{x} IS NOT NULL AND "
                    f"(SELECT coalesce(sum({z}), 0) FROM B b WHERE {y} = {x}) {sign} {bound}",
                )
            if family == "number":
                yield (
                    f"sum{{{y} for b in B: {y} {sign} {x}}} >= 2 * {x}",
                    f"(SELECT coalesce(sum({y}), 0) FROM B b WHERE {y} {sign} {x}) >= 2 * {x}",
                )


def as_parquet(rng, tables, folder):
    for name, it in tables.items():
        options = {"use_dictionary": rng.random() < 0.5, "row_group_size": rng.choice([3, 100])}
        pq.write_table(it, folder / f"{name}.parquet", **options)
    return [folder], {}


def as_sqlite(_, tables, folder):
    database = sqlite3.connect(folder / "all.db")
    for name, it in tables.items():
        columns = ", ".join(f"{field.name} {TYPES[field.type][2]}" for field in it.schema)
        database.execute(f"CREATE TABLE {name}({columns})")
        marks = ", ".join("?" * it.num_columns)
        rows = [tuple(row.values()) for row in it.to_pylist()]
        database.executemany(f"INSERT INTO {name} VALUES ({marks})", rows)
    database.commit()
    database.close()
    return [folder / "all.db"], {}


def as_frames(_, tables, __):
    return [], tables


@pytest.mark.parametrize("store", [as_parquet, as_sqlite, as_frames])
@pytest.mark.parametrize("seed", range(20))
def test_comparisons_keys_and_sums_agree(store, seed, tmp_path):
    rng = random.Random(seed)
    known = [kind for kind, it in TYPES.items() if it[2] or store is not as_sqlite]
    ours, theirs = rng.sample(known, 4), rng.sample(known, 4)
    tables = {"A": table(rng, ours), "B": table(rng, [*theirs, ours[0]])}
    pairs = list(conditions(rng, ours, [*theirs, ours[0]]))
    rules = "".join(f"query q{at}(a in A): {it[0]};\n" for at, it in enumerate(pairs))
    data, frames = store(rng, tables, tmp_path)
    report = fo_check.check(rules, *data, tables=frames, limit=None)

    peer = duckdb.connect()
    rows = [f"A#{row + 1}" for row in range(len(tables["A"]))]
    peer.register("A", tables["A"].append_column("name", pa.array(rows)))
    peer.register("B", tables["B"])
    for result, (formula, sql) in zip(report.values(), pairs, strict=True):
        wanted = peer.sql(f"SELECT name FROM A a WHERE {sql}").fetchall()
        assert sorted(result.answers) == sorted(wanted), (formula, tables)


@pytest.mark.parametrize(("kind", "bits"), [("float64", "uint64"), ("float32", "uint32")])
def test_floats_have_the_texts_that_duckdb_writes(kind, bits, tmp_path):
    rng = np.random.default_rng(1)
    anywhere = rng.integers(0, np.iinfo(bits).max, 20_000, bits).view(kind)
    # With few bits after the point, the last digit is often a tie.
    width = np.finfo(kind).nmant + 1
    ties = rng.integers(2 ** (width - 1), 2**width, 20_000) / 2.0 ** rng.integers(-8, 8, 20_000)
    short = rng.integers(-9999, 9999, 5_000) * 10.0 ** rng.integers(-9, 22, 5_000)
    powers = 2.0 ** np.arange(np.finfo(kind).minexp - width + 1, np.finfo(kind).maxexp)
    parts = [anywhere[~np.isnan(anywhere)], ties, short, powers, [0.0, -0.0, np.inf, -np.inf]]
    floats = pa.table({"c": np.concatenate([np.asarray(it, kind) for it in parts])})
    pq.write_table(floats, tmp_path / "T.parquet")
    wanted = [it for (it,) in duckdb.from_arrow(floats).project("c::VARCHAR").fetchall()]
    for data, tables in ([tmp_path], {}), ([], {"T": floats}):
        report = fo_check.check("query q(r in T): r.c = r.c", *data, tables=tables, limit=None)
        found = [row.cells["c"] for row in report["q"].rows.values()]
        assert [it for it in zip(found, wanted, strict=True) if it[0] != it[1]] == []
