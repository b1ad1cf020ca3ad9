"""Frames, graphs and lists as tables."""

import datetime as dt
import random
import re
import uuid
from collections import namedtuple
from decimal import Decimal

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fo_check

pytestmark = pytest.mark.filterwarnings("ignore::fo_check.RuleWarning")

NOON = dt.datetime(2024, 2, 29, 12)
NAN, INFINITY = float("nan"), float("inf")
RULES = """
query cells(r in T): r.c = r.c;
query names(x): T(c: x);
query less(a b in T): a.c < b.c;
query positive(r in T): r.c > 0 | r.c > "2000-01-01";
query empty(r in T): r.c = "";
"""
COLUMNS = [
    *(pa.array([3, None, 0, 100], kind) for kind in ["int8", "uint16", "int32", "int64"]),
    pa.array([-(2**63), 2**63 - 1, -(2**31)]),
    pa.array([2**64 - 1, 1], "uint64"),
    pa.array([1.5, 0.25, None, NAN, -3.0, 0.0]),
    pa.array([0.1 + 0.2, 1e16, 1e-5, -0.0, INFINITY, 1.0]),
    pa.array([0.1, None, NAN], "float32"),
    pa.array(np.array([0.5, 2], "float16")),
    pa.array([Decimal("1.50"), None, Decimal("-0.01")], pa.decimal128(9, 2)),
    pa.array([Decimal("1" * 30 + ".5"), Decimal("2.0")], pa.decimal128(38, 1)),
    pa.array([Decimal("1" * 50), None], pa.decimal256(60, 0)),
    pa.array([True, None, False]),
    *(pa.array([NOON.date(), None, dt.date(1, 1, 1)], kind) for kind in ["date32", "date64"]),
    *(pa.array([NOON, None, dt.datetime(1960, 1, 1)], pa.timestamp(it)) for it in ["s", "ns"]),
    pa.array([NOON, NOON.replace(microsecond=500)], pa.timestamp("us", "Europe/Oslo")),
    pa.array([NOON, None], pa.timestamp("ms", "UTC")),
    pa.array([dt.time(8, 5), None], pa.time32("s")),
    pa.array([dt.time(8, 5, 0, 250)], pa.time64("us")),
    pa.array([90, None], pa.duration("s")),
    *(
        pa.array([" a ", "", None, "e\u0301", "\u00e9", "07", "a" * 40, "a" * 40], kind)
        for kind in [pa.string(), pa.large_string(), pa.string_view()]
    ),
    pa.array([b"a\xff", None]),
    pa.array([uuid.UUID(int=7).bytes, None], pa.uuid()),
    pa.array(["x", None, "y", "x"]).dictionary_encode(),
    pa.DictionaryArray.from_arrays([99, None, 7], [str(it) for it in range(100)]),
    pa.nulls(2),
    pa.array([1, 2, None, 4, 5]).slice(2),
    pa.chunked_array([[1.5], [], [0.125, 1e300], [2.0]]),
    pa.array([], "int64"),
]


def found(*data, rules=RULES, **tables):
    """Everything in a report but where the rows came from."""
    report = fo_check.check(rules, *data, tables=tables, limit=None)
    return {
        it.name: (it.answers, [row.cells for row in it.rows.values()]) for it in report.values()
    }


def texts(table):
    return [row["c"] for row in found(T=table)["cells"][1]]


@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: str(column.type))
def test_a_table_gives_what_its_parquet_file_does(column, tmp_path):
    table = pa.table({"c": column})
    pq.write_table(table, tmp_path / "T.parquet")
    assert found(T=table) == found(tmp_path / "T.parquet")
    assert len(found(T=table)["cells"][0]) == len(column)


def test_floats_and_timestamps_have_the_texts_and_values_of_a_csv_file(tmp_path):
    rng = random.Random(1)
    for digits in [0, 1, 3, 6, 12, 17]:
        floats = [round(rng.uniform(-1, 1) * 10 ** rng.randrange(5), digits) for _ in range(60)]
        times = [NOON + dt.timedelta(seconds=round(it * 10**6, digits // 6)) for it in floats]
        for column in floats, times:
            table = pa.table({"c": pa.chunked_array([column[:9], column[9:]])})
            duckdb.from_arrow(table).write_csv(str(tmp_path / "T.csv"))
            assert found(T=table) == found(tmp_path / "T.csv")


def test_each_library_gives_the_same(tmp_path):
    columns = {"c": [2.5, None, NAN, 1.0], "day": [NOON] * 4, "name": ["a", None, "b", "a"]}
    rules = RULES + 'query other(r in T): r.day > "2024-02-29" & r.name != "";'
    frame = pd.DataFrame(columns).astype({"name": "category"})
    frame.to_parquet(tmp_path / "T.parquet")
    wanted = found(tmp_path / "T.parquet", rules=rules)
    assert wanted["empty"][0] == [("T#2",), ("T#3",)] and len(wanted["other"][0]) == 3
    arrow = pa.table(columns)
    tables = [frame, pl.DataFrame(columns), arrow, arrow.to_reader(1), duckdb.from_arrow(arrow)]
    for table in [*tables, frame.to_dict("records"), list(frame.itertuples(index=False))]:
        assert found(T=table, rules=rules) == wanted, type(table)
    assert texts(pd.Series([1, None], name="c", dtype="Int64")) == ["1", ""]
    assert texts(duckdb.sql("SELECT INTERVAL '1 month 2 hours' AS c")) == ["1 month 02:00:00"]
    runs = pa.RunEndEncodedArray.from_arrays([2, 3], ["a", "b"])
    assert texts(pa.table({"c": runs})) == ["a", "a", "b"]


def test_a_long_table_keeps_its_rows_and_the_order_of_its_names():
    count = 100_000
    table = pa.table({"unread": np.arange(count)[::-1], "c": np.arange(count)})
    rules = "query ends(x): T(c: x) & (x < 2 | x > 99997); deny last(r in T): r.c = 99999"
    report = fo_check.check(rules, tables={"T": table})
    assert report["ends"].answers == [("99999",), ("0",), ("99998",), ("1",)]
    assert report["last"].rows == {"T#100000": fo_check.Row("T#100000", None, None, {"c": "99999"})}


def test_python_values_become_cells():
    values = [7, 10**30, 1.0, NAN, None, True, " a ", Decimal("1E+2"), NOON, NOON.date(), pd.NA]
    values += [np.int64(3), np.float32(0.1), np.True_, pd.NaT, NOON.replace(tzinfo=dt.timezone.max)]
    assert texts([{"c": value} for value in values]) == [
        *["7", str(10**30), "1.0", "", "", "true", " a ", "100", "2024-02-29 12:00:00"],
        *["2024-02-29", "", "3", "0.1", "true", "", "2024-02-28 12:01:00+00"],
    ]
    assert texts([namedtuple("Row", "b c")(1, 2)]) == ["2"]


def test_lists_join_files_and_may_be_empty(write):
    tables = {"Depot": iter(["b"]), "Closed": [], "Road": np.array([["b", "c"]])}
    rules = "query open(x, y): Road(x,y) & !Closed(x,y) & (Depot(x) | Depot(y))"
    report = fo_check.check(rules, write("Road.csv", "from,to\na,b\n"), tables=tables)
    assert report["open"].answers == [("a", "b"), ("b", "c")]


def test_a_graph_gives_what_its_graphml_file_does(tmp_path):
    rules = """query edge(x, y): E(x,y); query alone(x): Node(id: x) & !E(x,_) & !E(_,x);
        query red(x): Node(id: x, colour: "red"); query long(e in Edge): e.km > 5"""
    for kind in nx.Graph, nx.DiGraph, nx.MultiGraph:
        graph = kind()
        graph.add_nodes_from([("c", {"colour": "red"}), "a", "b", 4])
        graph.add_edges_from([("a", "b", {"km": 7}), ("c", "a", {"km": 1})])
        nx.write_graphml(graph, tmp_path / "g.graphml")
        assert found(E=graph, rules=rules) == found(tmp_path / "g.graphml", rules=rules)
    assert fo_check.check("!E(x,_) & !E(_,x)", tables={"E": graph})["main"].answers == [("4",)]
    corners = fo_check.check("exists=2 y. Road(x,y)", tables={"Road": nx.grid_2d_graph(3, 3)})
    assert corners["main"].answers == [("(0, 0)",), ("(0, 2)",), ("(2, 0)",), ("(2, 2)",)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([(1, 2), (3,)], "table `T`, row 2: it has 1 cells, but the first has 2"),
        (
            [{"c": "a"}, {"c": {1}}],
            "row 2, a cell is a text, a number, a date, a list, a dict or None, not set",
        ),
        ([("\ud800",)], "table `T`, row 1"),
        ("T.csv", "table `T` is str"),
        (7, "table `T` is int"),
        (pl.LazyFrame({"c": [1]}), "collect"),
        (pd.DataFrame({"c": [1, "a"]}), "`T.c` cannot be read through Arrow"),
        (
            pa.table({"c": pa.array([b"\xff"]).view(pa.string())}),
            "column `c`: `\ufffd` is not valid",
        ),
        (nx.Graph([(1, "1")]), "the nodes 1 and '1' have the same name"),
        (nx.Graph([("", "a")]), "a node's name is empty"),
    ],
)
def test_a_bad_table_is_refused_by_name(table, message):
    with pytest.raises(fo_check.Error, match=re.escape(message)):
        found(T=table)


def test_a_stream_that_fails_is_no_short_table():
    def batches():
        yield pa.record_batch({"c": [1]})
        raise OSError("the disk is gone")

    stream = pa.RecordBatchReader.from_batches(pa.schema({"c": pa.int64()}), batches())
    with pytest.raises(fo_check.Error, match="table `T`.*the disk is gone"):
        found(T=stream)
