"""The automaton by itself: its time and its tables on data of width 3."""

import re
from dataclasses import dataclass

import hunt
import lab

FAMILY, SIZES = "stacked", (100_000, 300_000, 1_000_000)
FLAGS: list[lab.Word] = ["--plan", "automaton", "--threads", 1]

STEPS = "def two(a,b) := exists m. E(a,m) & E(m,b);"
RIVAL = "exists y. y != x & forall z."
RULES = [
    f"{RIVAL} dist(x,z) <= 2 -> dist(y,z) <= 2",
    f"{RIVAL} dist(x,z) <= 4 -> dist(y,z) <= 4",
    f"{RIVAL} dist(x,z) <= 4 <-> dist(y,z) <= 4",
    f"{RIVAL} two(x,z) -> two(y,z)",
    "exists>=2 y. dist(x,y) <= 3 & forall z. E(y,z) -> dist(x,z) <= 3 & P(z)",
]


@dataclass(frozen=True)
class Run:
    seconds: float
    states: int
    transitions: int


def explained(rule: str, size: int) -> Run:
    text = f"{STEPS} query r(x): {rule};"
    told = lab.execute(lab.FOC, "explain", "-e", text, *hunt.inputs(FAMILY, size), *FLAGS).output
    tables = re.findall(r"with (\d+) states and (\d+) transitions", told)
    seconds = float(re.findall(r"result, in ([\d.]+) s", told)[0])
    return Run(seconds, max(int(it[0]) for it in tables), sum(int(it[1]) for it in tables))


def section() -> str:
    rows, load = [], hunt.loading(FAMILY, SIZES[1])
    for rule in RULES:
        small, middle, large = (explained(rule, size) for size in SIZES)
        states = f"{large.states:,} {lab.factor(large.states / small.states)}"
        each = (f"{run.transitions / size:.1f}" for run, size in ((small, 10**5), (large, 10**6)))
        rows.append([f"`{rule}`", f"{middle.seconds / load:.0f}", states, " and ".join(each)])
    header = ["rule", "time / loading", "states", "transitions for each vertex"]
    return (
        f"Interpreted, one thread, `--plan automaton` on `{FAMILY}` with 15% left out. Times are at"
        f" {SIZES[1]:,} vertices, which load in {1000 * load:.0f} ms. States are the most that the"
        " tables hold at 10^6 vertices, and in parentheses the factor from 10^5. Transitions are"
        f" those that no table had, at 10^5 and 10^6.\n\n{lab.table(header, rows)}"
    )
