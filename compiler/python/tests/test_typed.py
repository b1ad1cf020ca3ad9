"""Typed cells keep their type and their value, whichever way they come in."""

import datetime as dt
import sqlite3
import warnings
from decimal import Decimal
from types import SimpleNamespace

import duckdb
import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import sharded

import fo_check

pytestmark = pytest.mark.filterwarnings("ignore::fo_check.RuleWarning")

INFINITY = float("inf")
DAY = dt.date(2024, 2, 29)
# A column, a condition on it, and the rows that meet it.
CELLS = [
    (["US ", "US", " "], 'r.c = "US" | r.c = ""', [2]),
    ([" 4", "x"], "r.c = 4 & len(r.c) = 2", [1]),
    ([1, None, None], 'r.c = ""', [2, 3]),
    ([Decimal("1.250"), Decimal("2.500")], "r.c < 2", [1]),
    ([0.1, 0.1 + 0.2, 0.3], "r.c = 0.3 | r.c * 3 = 0.3", [1, 3]),
    ([INFINITY, -INFINITY, 1e308], "r.c > 10 * 10", [1, 3]),
    ([INFINITY, -INFINITY, 1.0], "r.c < 0", [2]),
    ([INFINITY, 1.0], "r.c + 1 > 0 | abs(r.c) > 0", [2]),
    ([True, False, None], 'r.c = 1 & r.c = "true"', [1]),
    ([dt.timedelta(seconds=90), dt.timedelta(days=-1)], "r.c = 90 | r.c = -86400", [1, 2]),
    ([dt.time(9, 5, 0, 500_000), dt.time(9)], 'r.c = 32700.5 & r.c = "09:05:00.5"', [1]),
    ([DAY, dt.date(2024, 3, 1)], 'r.c < "2024-03-01"', [1]),
]
# Two columns, of which the first's first cell equals the second's.
KEYS = [
    ([Decimal("12.50"), Decimal("1.00")], [12.5]),
    ([1, 2], [1.0]),
    ([0.0, 1.0], [-0.0]),
    ([10**17, 1], [1e17]),
    ([DAY, dt.date(2024, 3, 1)], [dt.datetime(2024, 2, 29)]),
]


def from_lists(rules, tables, _, **options):
    rows = {name: [{"c": it} for it in column] for name, column in tables.items()}
    return fo_check.check(rules, tables=rows, **options)


def from_frames(rules, tables, _, **options):
    frames = {name: pa.table({"c": column}) for name, column in tables.items()}
    return fo_check.check(rules, tables=frames, **options)


def parquet(tables, folder):
    for name, column in tables.items():
        pq.write_table(pa.table({"c": column}), folder / f"{name}.parquet", row_group_size=1)
    return folder


def from_parquet(rules, tables, folder, **options):
    return fo_check.check(rules, parquet(tables, folder), **options)


def from_shards(rules, tables, folder, **options):
    return sharded.check(rules, parquet(tables, folder), **options)


def from_edits(rules, tables, _, **options):
    first = {name: pa.table({"c": column})[:1] for name, column in tables.items()}
    live = fo_check.Live(rules, tables=first, **options)
    live.apply(insert={name: [(it,) for it in column[1:]] for name, column in tables.items()})
    return {"q": SimpleNamespace(answers=live.answers("q"))}


WAYS = [from_lists, from_frames, from_parquet, from_shards, from_edits]


def rows(report):
    return [int(name.split("#")[1]) for (name,) in report["q"].answers]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("column", "condition", "wanted"), CELLS, ids=str)
def test_a_cell_keeps_its_text_and_value_whatever_the_flags(
    way, column, condition, wanted, tmp_path
):
    for flags in {}, {"decimal_comma": True, "date_format": "%Y-%d-%m"}:
        report = way(f"query q(r in T): {condition}", {"T": column}, tmp_path, **flags)
        assert rows(report) == wanted, flags


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("ours", "theirs"), KEYS, ids=str)
def test_typed_keys_are_equal_by_value(way, ours, theirs, tmp_path):
    rule = "query q(a in A): exists b in B. a.c = b.c"
    assert rows(way(rule, {"A": ours, "B": theirs}, tmp_path)) == [1]


def test_a_text_key_and_an_atom_go_by_text_and_a_warning_shows_what_they_miss(tmp_path):
    tables = {"A": [Decimal("12.50")], "B": [12.5], "C": ["12.5"]}
    for condition in "B(c: a.c)", "exists c in C. a.c = c.c":
        with pytest.warns(fo_check.RuleWarning, match=r"12\.50.*12\.5\b"):
            assert rows(from_frames(f"query q(a in A): {condition}", tables, tmp_path)) == []


def test_sqlite_keeps_rows_of_nulls_spaces_and_numbers(tmp_path):
    database = sqlite3.connect(tmp_path / "a.db")
    database.execute("CREATE TABLE T(c, d)")
    cells = [(None, None), ("US ", 1.25), ("US", "4,5"), ("x", INFINITY)]
    database.executemany("INSERT INTO T VALUES (?, ?)", cells)
    database.commit()
    wanted = {'r.c = ""': [1], 'r.c = "US"': [3], "r.d < 2": [2], "r.d > 1000": [4]}
    for condition, found in wanted.items():
        assert rows(fo_check.check(f"query q(r in T): {condition}", tmp_path / "a.db")) == found


def test_the_last_nanosecond_is_a_date(tmp_path):
    last = pa.array([2**63 - 1], pa.timestamp("ns"))
    for way in from_frames, from_parquet:
        assert rows(way('query q(r in T): r.c < "2263-01-01"', {"T": last}, tmp_path)) == [1]


def test_relations_of_one_connection_are_each_read_whole():
    database = duckdb.connect()
    tables = {name: database.sql("FROM range(3) t(c)") for name in "AB"}
    report = fo_check.check("query q(a in A): exists b in B. a.c = b.c", tables=tables)
    assert rows(report) == [1, 2, 3]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"c": [1], "odd": pd.period_range("2024-01", periods=1, freq="M")}),
        pd.DataFrame({"c": [1], "odd": [object()]}),
        pd.DataFrame({"c": [1], "odd": [1j]}),
        pl.DataFrame({"c": [1], "odd": pl.Series([object()], dtype=pl.Object)}),
        [{"c": 1, "odd": {1, 2}}],
    ],
)
def test_a_column_without_meaning_troubles_only_the_rules_that_read_it(frame):
    assert rows(fo_check.check("query q(r in T): r.c = 1", tables={"T": frame})) == [1]
    with pytest.raises(fo_check.Error, match="odd"):
        fo_check.check("query q(r in T): r.odd > 1", tables={"T": frame})


def test_a_pandas_index_is_a_column_if_it_says_something(tmp_path):
    frame = pd.DataFrame({"c": [5, 6, 7]})
    for table, atom in [
        (frame.iloc[[2, 0, 1]], "T(x)"),
        (frame.rename_axis("id"), "T(c: x, id: _)"),
        (frame.set_axis(["a", "b", "c"]), "T(x, _)"),
    ]:
        table.to_parquet(tmp_path / "T.parquet")
        assert fo_check.check(f"query q(x): {atom}", tables={"T": table})["q"].count == 3


def test_named_cells_of_an_edit_go_by_name_if_the_names_are_the_tables():
    live = fo_check.Live(
        "query q(r in T): r.paid > r.total", tables={"T": [{"paid": 5, "total": 10}]}
    )
    live.apply(insert={"T": [{"total": 10, "paid": 99}]})
    live.apply(insert={"T": pd.DataFrame({"total": [1], "paid": [2]})})
    live.apply(insert={"T": [{"b": 1, "a": 2}]})
    assert live.answers("q") == [("T#2",), ("T#3",)]


def test_equal_nodes_of_a_graph_are_one():
    graph = nx.DiGraph([(1, 2), (2.0, 1.0)])
    report = fo_check.check("query q(x): reach[E](x,x)", tables={"E": graph})
    assert report["q"].answers == [("1",), ("2",)]


def test_a_gate_can_be_strict_and_keep_going():
    rules = "deny gone(r in T): r.gone < 0; deny low(r in T): r.c < 0"
    report = fo_check.check(rules, tables={"T": [{"c": 1}]}, keep_going=True)
    assert "gone" in report["gone"].error and report["low"].error is None and not report.holds
    with pytest.raises(fo_check.Error, match="never"):
        fo_check.check("option strict; deny low(r in T): r.c < 0", tables={"T": [{"c": "a"}]})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fo_check.check(
            "deny low(r in T): r.c < 0", tables={"T": [{"c": 1}]}, strict=True
        ).holds
