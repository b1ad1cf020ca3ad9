"""Tables: keys, dependencies and groups, against DuckDB and by size."""

import math
import random
from collections.abc import Iterable
from pathlib import Path

import lab
import peers
from lab import shown, table

RULES = lab.HERE / "tables.fo"


def generated(rows: int) -> Path:
    """Invented tables with a few faults. Products are popular by Zipf's law."""
    folder, chance, side = lab.WORK / f"tables-{rows}", random.Random(rows), math.isqrt(rows)
    folder.mkdir(exist_ok=True)

    def write(name: str, header: str, lines: Iterable[str]) -> None:
        (folder / f"{name}.csv").write_text("\n".join([header, *lines, ""]))

    def fault() -> bool:
        return chance.random() < 0.001

    def order(i: int) -> str:
        return f"o{i},d{chance.randrange(365)},{chance.choice(['open', 'paid', 'paid', 'sent'])}"

    def line(i: int) -> str:
        product = int((rows / 20) ** chance.random())
        return (
            f"o{i // 2 + rows * fault()},p{product},{product % 50 + (product > 99 and fault())}.99"
        )

    def reading(i: int) -> str:
        state = chance.choice(["fine", "fine", "failed", "reset"])
        return f"r{i},s{i % side},t{i // side + fault()},{state}"

    write("Ord", "id,day,status", map(order, range(rows)))
    write("Line", "ord,product,price", map(line, range(rows)))
    write("Reading", "id,sensor,time,state", map(reading, range(rows)))
    write("Next", "earlier,later", (f"t{i},t{i + 1}" for i in range(side + 1)))
    return folder


def tables(limit: float) -> str:
    program, folders = lab.compiled(RULES), [generated(rows) for rows in (10**5, 10**6)]
    database, loading = peers.duckdb_tables(folders[1])
    rows, loads = [], []
    for rule in lab.rule_names(RULES):
        small, large = (
            [lab.finished(program, folder, "--rule", rule) for _ in range(3)] for folder in folders
        )
        ours = [
            min((r.rules[rule] for r in runs), key=lambda t: t.seconds) for runs in (small, large)
        ]
        theirs = peers.sql(database, RULES.with_suffix(".sql"), rule, limit)
        lab.agree(rule, [ours[1], theirs])
        loads += [report.load for report in large]
        growth, ratio = ours[1].seconds / ours[0].seconds, ours[1].seconds / theirs.seconds
        rows.append(
            [f"`{rule}`", f"{shown(ours[1])} {lab.factor(growth)}", shown(theirs), f"{ratio:.1f}"]
        )
    return (
        "Both cores. Milliseconds at 10^6 rows a table, and in parentheses the factor from 10^5."
        f"\n\n{table(['rule', 'compiled', 'DuckDB', 'compiled / DuckDB'], rows)}\n\n"
        f"Loading the tables takes {min(loads) / loading:.1f} times as long as in DuckDB."
    )
