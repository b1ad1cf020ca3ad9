"""Shards give what one machine does, whatever the files are like. These tests need no cluster."""

import gzip
import random
import re
import runpy
from collections import defaultdict
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import sharded
from sharded import InProcess, agree

import fo_check
from fo_check.dask import _findings, _graph

ROOT = Path(__file__).parents[3]
ON_ROWS = """
deny twice(a b in T): a < b & a.id = b.id;
query small(a in T): a.amount < 3 | a.note = "";
query owner(x): T(owner: x) & !T(id: x);
check bounded: forall a in T. a.amount < 999;
"""
ON_EDGES = (
    "query end(x): exists=1 y. E(x,y); query alone(x): !E(x,_); query back(x,y): E(x,y) & x > y"
)


def rows(count, note="plain"):
    rng = random.Random(count)
    cells = (
        (rng.randrange(9 * count), rng.randrange(count), rng.randrange(1000)) for _ in range(count)
    )
    return "id,owner,amount,note\n" + "".join(f"{a},{b},{c},{note}\n" for a, b, c in cells)


def grid(side):
    cells = [(x, y) for x in range(side) for y in range(side)]
    pairs = [
        (x * side + y, (x + dx) * side + y + dy)
        for x, y in cells
        for dx, dy in [(0, 1), (1, 0)]
        if max(x + dx, y + dy) < side
    ]
    return "".join(f"{a} {b}\n" for a, b in pairs)


class Largest(defaultdict):
    """The most rows that any task of each name has given."""

    def __init__(self):
        super().__init__(int)
        self.session = InProcess(self.see)

    def see(self, name, value):
        if isinstance(value, fo_check._native.Batch):
            self[name] = max(self[name], len(value))


@pytest.mark.parametrize(
    ("name", "text", "flags"),
    [
        ("T.csv", rows(50), {}),
        ("T.csv", rows(30_000), {}),
        ("T.csv", "\ufeff" + rows(30_000).replace("\n", "\r\n\r\n"), {}),
        ("T.csv", rows(30_000).replace("\n", "\r"), {}),
        ("T.csv", rows(20_000, '"a\n1,2,3,b\nc"'), {}),
        ("T.csv", rows(30_000).rstrip(), {}),
        ("T.csv", rows(30_000).encode("utf-16"), {}),
        ("T.csv", (rows(30_000) + "1,2,0,caf\u00e9\n").encode("latin-1"), {}),
        ("T.csv", "title\n" + rows(30_000, "NA"), {"skip_lines": 1, "null": "NA"}),
        ("T.csv", rows(30_000) + "Total,,0,\n", {"totals": True}),
        ("T.tsv", rows(30_000).replace(",", "\t"), {}),
        ("T.txt", rows(50), {}),
        ("T.csv.gz", gzip.compress(rows(30_000).encode()), {}),
        ("T.csv", rows(0), {}),
    ],
    ids=lambda value: "" if isinstance(value, str | bytes) and len(value) > 9 else str(value),
)
def test_a_table_gives_the_same_rows_and_lines(name, text, flags, write):
    agree(ON_ROWS, write(name, text), shards=[1, 4], limit=50, **flags)


def test_a_large_plain_file_is_read_once_and_in_parts(write):
    largest, reads = Largest(), []
    sharded.check(ON_ROWS, write("T.csv", rows(40_000)), shards=8, session=largest.session)
    assert largest["part"] < 6_000
    session = InProcess(
        lambda name, value: reads.append(isinstance(value, str) and name == "count")
    )
    sharded.check(ON_ROWS, write("T.csv", rows(40_000)), shards=8, session=session)
    assert not any(reads)


@pytest.mark.parametrize(
    ("name", "text", "flags"),
    [
        ("g.edges", grid(150), {}),
        ("g.edges", grid(150), {"undirected": True}),
        ("g.txt", "# Nodes: 22500 Edges: 44700\n" + grid(150), {}),
        ("g.edges", "from,to\n" + re.sub(r"(\d+) (\d+)", r"n\1,n\2", grid(9)), {}),
        ("g.edges.gz", gzip.compress(grid(30).encode()), {}),
        ("g.gr", "p tw 22600 44698\n" + grid(150).split("\n", 2)[2], {}),
        ("g.gr", "p sp 9 2\na 2 1 7\na 2 3 7\n", {}),
        ("E.csv", "a,b\n" + grid(9).replace(" ", ","), {"undirected": True}),
    ],
    ids=lambda value: "" if isinstance(value, str | bytes) and len(value) > 11 else str(value),
)
def test_a_graph_gives_the_same_answers_in_the_same_order(name, text, flags, write):
    agree(ON_EDGES, write(name, text), shards=[1, 5], **flags)


def test_parquet_files_and_their_folders(tmp_path):
    rng = random.Random(1)
    table = pa.table(
        {
            "id": [rng.randrange(3000) for _ in range(1000)],
            "owner": [str(rng.randrange(900)) for _ in range(1000)],
            "amount": [rng.randrange(4000) / 4 for _ in range(1000)],
            "note": [rng.choice(["a", "b", None]) for _ in range(1000)],
        }
    )
    for size in 37, 1000:
        pq.write_table(table, tmp_path / "T.parquet", row_group_size=size)
        agree(ON_ROWS, tmp_path / "T.parquet", limit=None)
    pq.write_to_dataset(table, tmp_path / "lake" / "T", partition_cols=["note"])
    assert agree(ON_ROWS, tmp_path / "lake", limit=None)["small"].count > 300


def test_a_table_that_no_rule_names_gives_no_elements_if_it_is_added(write, tmp_path):
    write("P.csv", "a\n1\n"), write("Q.txt", "a\n2\n"), write("R.csv", "a\n3\n")
    report = agree("query few(x): !P(x); query more(x): !Q(x); query own(x): Q(x)", tmp_path)
    assert [it.answers for it in report.values()] == [[("3",)], [("1",), ("3",)], [("2",)]]


def test_one_part_can_settle_the_spelling_of_all(write):
    table = write("T.csv", "x;day\n" + "1.234;01/02/2024\n" * 40 + "2,5;13/02/2024\n")
    rules = """query big(r in T): r.x > 1000 & r.day > "2024-01-31";
        query total(r in T): sum{s.x for s in T} = 49362.5 & r.day = max{s.day for s in T};
        query named(x): T(x: x) & x > 1000"""
    assert [it.count for it in agree(rules, table).values()] == [40, 1, 1]


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (rows(30_000) + "1,2\n", ON_ROWS),
        (rows(30_000) + '1,2,3,"open\n', ON_ROWS),
        (rows(40) + "1,2,01/02/2024,a\n", ON_ROWS),
        (rows(40), "query q(r in T): r.amuont > 0"),
        (rows(40), "query q(x): U(x)"),
        ("p tw 22600 50000\n" + grid(150).split("\n", 2)[2], "E(x,y)"),
    ],
    ids=range(6),
)
def test_an_error_is_that_of_one_machine(text, rules, write):
    messages = []
    for check in fo_check.check, sharded.check:
        with pytest.raises(fo_check.Error) as error:
            check(rules, write("T.gr" if text.startswith("p tw") else "T.csv", text))
        messages.append(str(error.value))
    assert messages[0] == messages[1]


def test_the_warnings_are_those_of_one_machine(write):
    table = write("T.csv", rows(30_000) + "1,2,N/A,last")
    rules = (
        'query q(r in T): r.amount < 0 | r.note = "plane" | r.note = "last" | r.id > "2024-01-01"'
    )
    with pytest.warns(fo_check.RuleWarning):
        alone, found = fo_check.check(rules, table), sharded.check(rules, table)
    assert found.warnings == alone.warnings and len(alone.warnings) == 4


def test_many_answers_are_ranked_by_the_workers(write, monkeypatch):
    monkeypatch.setattr(_findings, "FEW_ANSWERS", 0)
    rules = ON_ROWS + "query mixed(x, r in T): r.owner = x & r.amount < 99"
    assert agree(rules, write("T.csv", rows(500)), limit=20)["mixed"].count > 20


def test_batches_survive_pickling_and_an_exchange_in_stages(write, monkeypatch):
    monkeypatch.setattr(_graph, "BRANCHES", 3)

    def pickling(*arguments, **flags):
        return sharded.check(*arguments, session=InProcess(pickles=True), **flags)

    agree(ON_ROWS, write("T.csv", rows(300)), shards=[11], by=pickling)


def test_no_shard_holds_much_of_a_map(write):
    edges = write("g.edges", grid(80))
    for rule in re.findall(
        r"^(?:query|check) (\w+)", (ROOT / "tests/bench/graphs.fo").read_text(), re.M
    ):
        largest, flags = Largest(), {"undirected": True, "rule": rule}
        found = sharded.check(
            ROOT / "tests/bench/graphs.fo", edges, shards=8, session=largest.session, **flags
        )
        assert found == fo_check.check(ROOT / "tests/bench/graphs.fo", edges, **flags)
        assert max(largest.values()) < 2 * 12_640 / 3, (rule, largest)


def test_a_popular_key_is_reduced_where_it_lies(write, tmp_path):
    write(
        "sales.csv",
        "shop,amount,buyer\n" + "".join(f"hub,{it % 97}.5,b{it}\n" for it in range(8_000)),
    )
    write("shops.csv", "id\nhub\nidle\n")
    rules = """
        query total(s in shops): sum{l.amount for l in sales: l.shop = s.id} > 9;
        query extremes(s in shops): max{l.amount for l in sales: l.shop = s.id} = 96.5;
        query busy(s in shops): exists>=8000 l in sales. l.shop = s.id;
        query buyers(x): shops(x) & count{b: sales(shop: x, buyer: b)} = 8000;
        query cheaper(l in sales): !exists m in sales. m.shop = l.shop & m.amount > l.amount;
        query above(l in sales): l.amount > min{m.amount for m in sales: m.shop = l.shop} + 95"""
    largest = Largest()
    found = sharded.check(rules, tmp_path, shards=8, session=largest.session)
    assert found == fo_check.check(rules, tmp_path)
    assert [it.count for it in found.values()] == [1, 1, 1, 1, 82, 82]
    assert max(largest.values()) < 1_500, largest


def test_components_are_joined_across_shards(write, tmp_path):
    rng, order = random.Random(2), list(range(4_000))
    rng.shuffle(order)
    pairs = [
        f"{a},{b}\n" for at, (a, b) in enumerate(zip(order, order[1:], strict=False)) if at % 3_000
    ]
    rng.shuffle(pairs)
    write("E.csv", "a,b\n" + "".join(pairs)), write("Depot.csv", f"a\n{order[1]}\nisland\n")
    rules = f"""
        query cut_off(x): E(x,_) & !exists d. Depot(d) & connected[E](d,x);
        query far(x): Depot(x) & !connected[E](x, {order[2999]});
        check whole: forall x y. E(x,_) & E(y,_) -> connected[E](x,y)"""
    largest = Largest()
    found = sharded.check(rules, tmp_path, shards=8, session=largest.session)
    assert sharded.comparable(found) == sharded.comparable(fo_check.check(rules, tmp_path))
    assert [it.count for it in found.values()] == [998, 1, None]
    assert max(largest.values()) < 2_000, largest


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("query q(x): T(owner: x) & reach[next](x,x)", "follows paths in one direction"),
        ("query q(x): exists y. T(id: y) & dist[next](x,y) <= 99", "wider than the limit of 32"),
        ("query q(a in T): exists b in T. b.id * a.id = 7", "would need all rows of `T`"),
        ("query q(x, y): T(id: x) & T(owner: y) & !next(x,y)", "no key or distance"),
        ('query q(a in T): exists k in split(a.note, "a"). k = "pl"', "split"),
        ("query q(a in T): exists i in range(1, a.id). i = 7", "range"),
        ('check q: T has "id"', "has"),
    ],
)
def test_a_rule_is_refused_by_name_before_any_row_is_read(rule, reason, write):
    largest, rules = (
        Largest(),
        f"def next(x,y) := T(id: x, owner: y); query fine(x): next(x,x); {rule}",
    )
    with pytest.raises(fo_check.Error, match=f"rule `q` cannot be sharded: .*{re.escape(reason)}"):
        sharded.check(rules, write("T.csv", rows(60_000)), session=largest.session)
    assert not largest


def test_all_refused_rules_are_named_at_once():
    with pytest.raises(fo_check.Error, match="(?s)^rule `a` cannot.*\nrule `b` cannot"):
        sharded.check("query a(x): reach[E](x,x); query b(x): reach[F](x,x)", "unread.csv")


def test_a_small_table_needs_no_key(write, tmp_path):
    write("T.csv", rows(60_000)), write("band.csv", "low,high\n0,500\n510,1000\n")
    rule = "deny out(a in T): !exists b in band. b.low <= a.amount & a.amount < b.high"
    assert agree(rule, tmp_path, shards=[4])["out"].count > 0


def test_a_contradiction_needs_no_table_of_another_formula(write, tmp_path):
    write("E.csv", "a,b\n1,2\n3,2\n"), write("P.csv", "a\n1\n")
    rules = """def fork(a,b) := exists c. E(a,c) & E(b,c) & !P(c);
        query never(x): exists y. fork(y,x) <-> !fork(y,x)"""
    assert agree(rules, tmp_path)["never"].count == 0


def test_other_formats_are_refused(write):
    with pytest.raises(fo_check.Error, match="map.lp: a cluster reads CSV.*`facts`"):
        sharded.check("P(x)", write("map.lp", "P(a)."))


def test_the_railway_rules(write, tmp_path):
    railway = runpy.run_path(ROOT / "tests/bench/railway.py")
    for name, tuples in railway["model"](2).items():
        write(f"{name}.csv", "\n".join([railway["HEADERS"][name], *map(",".join, tuples), ""]))
    report = agree(ROOT / "tests/bench/railway.fo", tmp_path, shards=[1, 3, 16])
    assert [it.count for it in report.values()] == list(railway["PUBLISHED"][2])


def test_parameters_reach_every_shard(write):
    rules = """
    param least = 500;
    query large(a in T): a.amount > $least & a.owner != $owner;
    query owned(x): T(id: x, owner: $owner);
    query sums(a in T): sum{b.amount for b in T: b.owner = a.owner & b.note = $note} > $least;
    check named: exists x. x = $owner & $note != $owner;
    """
    params = {"owner": 7, "note": "plain", "least": 900}
    report = agree(rules, write("T.csv", rows(2000)), params=params)
    assert report["large"].count > 0 and report["sums"].count > 0


def test_everyday_items_are_those_of_one_machine(write):
    write("keys.fo", "key T(id); unique T(owner) allow 99%; required T(note, amount) allow 3;")
    rules = """import "keys.fo";
    references T(owner) -> T(id);
    /// Dear.
    warn dear(a in T): a.amount > avg{b.amount for b in T: b.owner = a.owner} + year(now()) - 2000;
    """
    report = agree(write("all.fo", rules), write("T.csv", rows(2000)), now="2024-02-29")
    assert report["T_owner_unique"].allowed == 1980 and report["dear"].count > 0
