"""Tables of many chunks, from each kind of source, against loops in Python.

Only these stream past smaller tables, and have enough doubles and long keys for the quick forms.
"""

import json
import random
import uuid
from collections import Counter, defaultdict
from fractions import Fraction

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import fo_check

pytestmark = pytest.mark.filterwarnings("ignore::fo_check.RuleWarning")

rng = random.Random(0)
PARTS = [{"id": f"p{n}", "price": rng.randrange(1, 50)} for n in range(300)]
PRICES = {part["id"]: part["price"] for part in PARTS}
IDS = [str(uuid.UUID(int=rng.getrandbits(128))) for _ in range(70_000)]


def line(number):
    def rarely(usual, *odd):
        return rng.choice(odd) if rng.random() < 0.002 else usual

    part = rng.choice(PARTS)
    return {
        "id": rarely(IDS[number], IDS[0], None),
        "after": rarely(rng.choice(IDS), IDS[1].upper(), "none", None),
        "part": rarely(part["id"], "p", "P1", f"lost{number % 7}", None),
        "price": rarely(part["price"], 0, 99, None),
        "group": rng.randrange(9000),
        "level": rarely(rng.uniform(-1, 9) * 10 ** rng.randrange(3), 0.5, 1e-30, 3e25, None),
    }


LINES = [line(number) for number in range(len(IDS))]
SEEN = Counter(it["id"] for it in LINES)
LEVELS = defaultdict(list)
for it in LINES:
    it["exact"] = None if it["level"] is None else Fraction(repr(it["level"]))
    LEVELS[it["group"]] += [] if it["level"] is None else [it["exact"]]
SUMS = {group: sum(levels) for group, levels in LEVELS.items()}

ROWS = {
    "!parts(id: r.part)": lambda r: r["part"] not in PRICES,
    "r.price > 50 & !exists p in parts. p.id = r.part & p.price > 25": lambda r: (
        (r["price"] or 0) > 50 and PRICES.get(r["part"], 0) <= 25
    ),
    "exists p in parts. p.id = r.part & p.price != r.price": lambda r: (
        PRICES.get(r["part"], r["price"]) != r["price"]
    ),
    "r.price > max{p.price for p in parts}": lambda r: (r["price"] or 0) > max(PRICES.values()),
    "count{p in parts: p.price = r.price} = 0": lambda r: r["price"] not in PRICES.values(),
    "!lines(id: r.after)": lambda r: not (r["after"] and SEEN[r["after"]]),
    "!exists s in lines. s.id = r.after": lambda r: not SEEN[r["after"]],
    "exists s in lines. s.id = r.id & s != r": lambda r: SEEN[r["id"]] > 1,
    "r.level >= 899.5 | r.level = 0.5": lambda r: (r["level"] or 0) >= 899.5 or r["level"] == 0.5,
    "r.level >= sum{s.level for s in lines: s.group = r.group}": lambda r: (
        r["level"] is not None and r["exact"] >= SUMS[r["group"]]
    ),
    "r.level > 0 & !exists s in lines. s.group = r.group & s.level > r.level": lambda r: (
        (r["level"] or 0) > 0 and r["exact"] == max(LEVELS[r["group"]])
    ),
}


@pytest.fixture(scope="module", params=["csv", "jsonl", "parquet", "frame"])
def check(request, tmp_path_factory):
    folder, tables = tmp_path_factory.mktemp("large"), {"parts": pa.Table.from_pylist(PARTS)}
    tables["lines"] = pa.table({name: [it[name] for it in LINES] for name in line(0)})
    if request.param == "frame":
        return lambda rule: fo_check.check(rule, tables=tables, limit=None)["q"].answers
    for name, table in tables.items():
        path = folder / f"{name}.{request.param}"
        if request.param == "csv":
            pyarrow.csv.write_csv(table, path)
        elif request.param == "jsonl":
            path.write_text("".join(f"{json.dumps(row)}\n" for row in table.to_pylist()))
        else:
            pq.write_table(table, path, row_group_size=9000)
    return lambda rule: fo_check.check(rule, folder, limit=None)["q"].answers


@pytest.mark.parametrize("condition", ROWS)
def test_rows(check, condition):
    wanted = [(f"lines#{at + 1}",) for at, it in enumerate(LINES) if ROWS[condition](it)]
    assert wanted and check(f"query q(r in lines): {condition}") == wanted


def test_a_key_between_atoms(check):
    wanted = {(it["part"],) for it in LINES if it["part"] and it["part"] not in PRICES}
    assert sorted(check("query q(p): lines(part: p) & !parts(id: p)")) == sorted(wanted)
