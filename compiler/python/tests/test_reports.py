"""What a failure tells in Python, its rows, and `foc init` on a database."""

import datetime
import pickle
import sqlite3
from contextlib import closing
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from test_check import foc

import fo_check

ORDERS = pa.table(
    {
        "id": pa.array([1, 2, 3], pa.int64()),
        "total": [Decimal("21.00"), Decimal("-9.50"), None],
        "weight": [0.1, 1e300, None],
        "paid": [True, False, None],
        "placed": [datetime.date(2024, 2, 29), datetime.date(1969, 1, 1), None],
        "seen": [datetime.datetime(2024, 2, 29, 10, 0, 0, 5), None, None],
        "note": ["007", "=1+1", None],
    }
)
LINES = [{"order": 1, "price": 12}, {"order": 1, "price": 8}]


def test_a_result_has_its_comment_values_and_allowance():
    rules = """/// Totals add up.
    deny wrong(o in orders) allow 34%: o.total != sum{l.price for l in lines: l.order = o.id};
    warn old(o in orders): o.placed < now();"""
    tables = {"orders": ORDERS, "lines": LINES}
    wrong, old = fo_check.check(rules, tables=tables, now=datetime.date(2000, 1, 1)).values()
    assert (wrong.doc, wrong.allowed, wrong.holds) == ("Totals add up.", 1, False)
    assert [list(it.values()) for it in wrong.values] == [["20"], ["0"], ["0"]]
    assert (old.advice, old.holds, old.answers) == (True, None, [("orders#2",)])


@pytest.mark.parametrize("source", ["frame", "file"])
def test_rows_keep_their_values_whatever_the_limit(source, tmp_path):
    pq.write_table(ORDERS, path := tmp_path / "orders.parquet")
    data, tables = ([], {"orders": ORDERS}) if source == "frame" else ([path], None)
    result = fo_check.check("deny d(o in orders): o.id > 0", *data, tables=tables, limit=1)["d"]
    assert result.to_arrow(rows=True).to_pylist() == ORDERS.to_pylist()


def test_rows_need_the_data_as_it_was(write):
    result = fo_check.check("deny d(r in T): r.a > 0", write("T.csv", "a\n1\n"))["d"]
    with pytest.raises(fo_check.Error, match="only `fo_check.check` gives rows"):
        pickle.loads(pickle.dumps(result)).to_arrow(rows=True)
    write("T.csv", "a\n1\n2\n")
    with pytest.raises(fo_check.Error, match="the data has changed"):
        result.to_arrow(rows=True)


def test_init_takes_what_a_database_declares(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "shop.db")) as database:
        database.executescript("""
            create table a(x integer, y text, code text unique, primary key (x, y));
            create table b(p not null, q, r references a(code), foreign key (p, q) references a);
            insert into a values (1, 'u', 'A');
            insert into b values (1, 'u', 'lost');""")
    rules = foc("init", path).stdout
    declared = {"key a(x, y);", "unique a(code);", "required b(p);"}
    declared |= {"references b(p, q) -> a(x, y);", "# references b(r) -> a(code);"}
    assert declared <= set(rules.splitlines()), rules
    assert fo_check.check(rules, path).holds
