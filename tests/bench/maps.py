"""Maps: against hand-written loops and other engines, on threads, shuffled, and loading."""

import random
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import lab
import peers
from lab import Timing, Word, mean, shown, table

RULES = lab.HERE / "graphs.fo"
REPEATS = 7

# The hand-written program settles these by counting degrees, which is no method for the rule.
SHORTCUTS = ("central", "dominating3")


def ours(program: Sequence[Word], graph: Path, threads: int) -> Callable[[], dict[str, Timing]]:
    return lambda: lab.apart(program, RULES, graph, "--threads", threads)


def by_hand(graphs: Sequence[Path]) -> str:
    graph, compiled = graphs[-1], lab.compiled(RULES)
    contestants = [ours(compiled, graph, 1), ours(lab.interpreted(RULES), graph, 1)]
    hand, one, walked = lab.best(
        3 * REPEATS, partial(lab.by_hand, graph, *lab.rule_names(RULES)), *contestants
    )
    rows, ratios, slowdowns = [], [], []
    for rule in hand:
        timings = [hand[rule], one[rule], walked[rule]]
        lab.agree(rule, timings)
        ratios += [one[rule].seconds / hand[rule].seconds] * (rule not in SHORTCUTS)
        slowdowns.append(walked[rule].seconds / one[rule].seconds)
        ratio = "-" if rule in SHORTCUTS else f"{ratios[-1]:.2f}"
        rows.append([f"`{rule}`", *map(shown, timings), ratio, f"{slowdowns[-1]:.1f}"])
    header = ["rule", "by hand", "compiled", "interpreted", "compiled / hand", "interp. / compiled"]
    peak = lab.finished(compiled, graph, "--threads", 1).peak_bytes / 1e6
    return (
        f"{graph.stem}, one thread, milliseconds.\n\n{table(header, rows)}\n\n"
        f"Compiled against by hand: geometric mean **{mean(ratios):.2f}**, worst {max(ratios):.2f}."
        f" Interpreted against compiled: {mean(slowdowns):.1f}, worst {max(slowdowns):.1f}."
        f" Peak memory: {peak:.0f} MB."
    )


def sharing(graphs: Sequence[Path]) -> str:
    graph, compiled = graphs[-1], lab.compiled(RULES)
    alone, together = lab.best(
        REPEATS,
        ours(compiled, graph, 1),
        lambda: lab.finished(compiled, graph, "--threads", 1).rules,
    )
    for rule in alone:
        lab.agree(rule, [alone[rule], together[rule]])
    totals = [1000 * sum(t.seconds for t in run.values()) for run in (alone, together)]
    gains = {rule: alone[rule].seconds / together[rule].seconds for rule in alone}
    rule = max(gains, key=lambda rule: gains[rule])
    return (
        f"{graph.stem}, compiled, one thread. Each in its own process, the rules take"
        f" {totals[0]:.0f} ms in all. In one run they take {totals[1]:.0f} ms, which is"
        f" **{totals[1] / totals[0]:.2f}** of that. `{rule}` gains most: {shown(together[rule])} ms"
        f" in place of {shown(alone[rule])}."
    )


def threads(graphs: Sequence[Path]) -> str:
    graph, compiled = graphs[-1], lab.compiled(RULES)

    def two_copies() -> dict[str, Timing]:
        with ThreadPoolExecutor() as pool:
            a, b = pool.map(lambda _: ours(compiled, graph, 1)(), range(2))
        return {rule: Timing(a[rule].answer, (a[rule].seconds + b[rule].seconds) / 2) for rule in a}

    contestants = [ours(compiled, graph, 1), ours(compiled, graph, 2), two_copies]
    one, two, copies = lab.best(REPEATS, *contestants)
    rows = []
    for rule in (rule for rule in one if one[rule].seconds > 0.02):
        lab.agree(rule, [one[rule], two[rule]])
        share = copies[rule].seconds / 2 / two[rule].seconds
        rows.append(
            [f"`{rule}`", *map(shown, [one[rule], two[rule], copies[rule]]), f"{share:.0%}"]
        )
    header = ["rule", "one thread", "two threads", "each of two copies", "share of their speed-up"]
    return f"{graph.stem}, compiled, rules over 20 ms, milliseconds.\n\n{table(header, rows)}"


def engines(graphs: Sequence[Path], limit: float) -> str:
    parts = [f"Both cores, milliseconds; {peers.versions()}. Ascent runs on one thread."]
    for graph in graphs:
        (own,), databases = (
            lab.best(REPEATS, ours(lab.compiled(RULES), graph, 2)),
            peers.databases(graph),
        )
        rows, ratios = [], []
        for rule, timing in own.items():
            others = [
                peers.sql(database, RULES.with_suffix(".sql"), rule, limit)
                for database in databases.values()
            ]
            datalog = peers.ascent(graph, rule, limit)
            lab.agree(rule, [timing, *others, datalog or timing])
            ratios.append(min(other.seconds for other in others) / timing.seconds)
            rows.append(
                [f"`{rule}`", *map(shown, [timing, *others, datalog]), f"{ratios[-1]:,.0f}"]
            )
        parts.append(
            table([graph.stem, "compiled", *databases, "Ascent", "best SQL / compiled"], rows)
        )
        parts.append(f"Geometric mean **{mean(ratios):.0f}**, least {min(ratios):.0f}.")
    return "\n\n".join(parts)


def shuffled(graph: Path) -> Path:
    lines = [line.split() for line in graph.read_text().splitlines() if not line.startswith("c")]
    numbers = list(range(1, int(lines[0][2]) + 1))
    random.Random(1).shuffle(numbers)
    edges = (f"{numbers[int(a) - 1]} {numbers[int(b) - 1]}\n" for a, b in lines[1:])
    path = lab.WORK / f"{graph.stem}-shuffled.gr"
    path.write_text(" ".join(lines[0]) + "\n" + "".join(edges))
    return path


def loading(graphs: Sequence[Path]) -> str:
    graph, compiled = graphs[-1], lab.compiled(RULES)
    mixed, (_, edges) = shuffled(graph), peers.as_csv(graph)
    ordered, unordered = lab.best(REPEATS, ours(compiled, graph, 1), ours(compiled, mixed, 1))
    for rule in ordered:
        lab.agree(rule, [ordered[rule], unordered[rule]])
    ratios = [unordered[rule].seconds / ordered[rule].seconds for rule in ordered]
    loads = [
        (
            lab.finished(compiled, graph, "--rule", "served").load,
            peers.duckdb_load(edges)[1],
            lab.finished(compiled, mixed, "--rule", "served").load,
        )
        for _ in range(REPEATS)
    ]
    own, duck, renumbered = (1000 * min(column) for column in zip(*loads, strict=True))
    return (
        f"{graph.stem} loads in {own:.0f} ms, **{own / duck:.2f}** times the {duck:.0f} ms that"
        f" DuckDB takes for the same edges as CSV. With its vertex numbers shuffled it loads in"
        f" {renumbered:.0f} ms, renumbering included, and its rules then take"
        f" **{mean(ratios):.2f}** times as long (geometric mean; worst {max(ratios):.2f})."
    )
