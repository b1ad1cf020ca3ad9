"""Lists and records mean the same in JSON, Parquet, frames and Python's own values."""

import json
import random

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fo_check


def records(count):
    pick = random.Random(1)

    def maybe(value):
        return None if pick.random() < 0.2 else value

    def some(make):
        return maybe([maybe(make()) for _ in range(pick.randrange(4))])

    def item():
        return {"price": maybe(pick.randrange(-2, 9)), "codes": some(lambda: pick.choice('ab"'))}

    def place():
        return {"city": maybe(pick.choice(["Oslo", "Bodø"])), "at": maybe({"x": pick.random()})}

    def grid():
        return some(lambda: some(lambda: pick.randrange(5)))

    return [
        {"id": id, "to": maybe(place()), "items": some(item), "grid": grid()} for id in range(count)
    ]


def present(items):
    return [item for item in items or [] if item is not None]


RULES = {
    'r.to.city = "Bodø"': lambda r: (r["to"] or {}).get("city") == "Bodø",
    "r.to is null": lambda r: r["to"] is None,
    "r.to.at is null": lambda r: (r["to"] or {}).get("at") is None,
    "r.to.at.x > 0.5": lambda r: ((r["to"] or {}).get("at") or {"x": 0})["x"] > 0.5,
    "r.items is null": lambda r: r["items"] is None,
    "count{i in r.items} = 2": lambda r: len(r["items"] or []) == 2,
    "sum{i.price for i in r.items} > 5": lambda r: (
        sum(it["price"] or 0 for it in present(r["items"])) > 5
    ),
    r'exists i in r.items, c in i.codes. c = "\""': lambda r: any(
        '"' in present(it["codes"]) for it in present(r["items"])
    ),
    "exists g in r.grid. sum{n for n in g} = 4": lambda r: any(
        sum(present(it)) == 4 for it in present(r["grid"])
    ),
}


def as_json(rows, path):
    path.with_suffix(".jsonl").write_text("\n".join(map(json.dumps, rows)))
    return path.with_suffix(".jsonl")


def as_parquet(**options):
    def write(rows, path):
        pq.write_table(pa.Table.from_pylist(rows), path, row_group_size=700, **options)
        return path

    return write


def by_duckdb(rows, path):
    duckdb.from_arrow(pa.Table.from_pylist(rows)).write_parquet(str(path))
    return path


FILES = [as_json, by_duckdb, as_parquet(), as_parquet(use_compliant_nested_type=False)]
FILES += [as_parquet(data_page_version="2.0", use_dictionary=False, data_page_size=64)]
FRAMES = [list, pd.DataFrame, pa.Table.from_pylist]
FRAMES += [lambda rows: pl.from_arrow(pa.Table.from_pylist(rows))]


@pytest.mark.parametrize("source", FILES + FRAMES)
def test_every_source_gives_what_python_does(source, tmp_path):
    rows = records(2000)
    rules = "".join(f"query q{at}(r in T): {rule};" for at, rule in enumerate(RULES))
    if source in FILES:
        report = fo_check.check(rules, source(rows, tmp_path / "T.parquet"), limit=None)
    else:
        report = fo_check.check(rules, tables={"T": source(rows)}, limit=None)
    for result, holds in zip(report.values(), RULES.values(), strict=True):
        assert result.answers == [(f"T#{row['id'] + 1}",) for row in rows if holds(row)]


@pytest.mark.parametrize("in_file", [False, True])
def test_the_keys_of_a_map_are_members(in_file, tmp_path):
    kind = pa.map_(pa.string(), pa.int64())
    table = pa.table({"m": pa.array([[("a", 1), ("b", 2)], None, [], [("b", None)]], kind)})
    pq.write_table(table, tmp_path / "T.parquet")
    path, tables = (tmp_path / "T.parquet", None) if in_file else (None, {"T": table})
    assert fo_check.check("query q(r in T): r.m.b = 2", path, tables=tables)["q"].answers == [
        ("T#1",)
    ]
    with pytest.warns(match="no record has a value for `T.m.c`"):
        assert fo_check.check("query q(r in T): r.m.c = 2", path, tables=tables)["q"].count == 0


def test_lists_give_no_elements_to_rules_that_do_not_name_them(tmp_path):
    table = pa.table({"a": [1], "b": [[2]], "c": [{"d": 3}]})
    pq.write_table(table, tmp_path / "T.parquet")
    for path, tables in [(tmp_path / "T.parquet", None), (None, {"T": table})]:
        rules = "query q(x): T(x, _, _) | !T(x, _, _); check c: T(1, _, _)"
        assert fo_check.check(rules, path, tables=tables)["q"].answers == [("1",)]
