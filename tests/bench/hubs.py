"""Hubs: how time grows with size, and how well `auto` chooses."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import matplotlib.pyplot as plt

import lab
from lab import Timing, Word, shown, table

FILES = [lab.HERE / "graphs.fo", lab.HERE / "shapes.fo"]
FAMILIES = ["grid", "wheel", "book", "stacked", "quilt"]
GRAPHS = [(family, percent) for family in FAMILIES for percent in (0, 15)]


def rules() -> Iterator[tuple[Sequence[Word], str]]:
    return ((lab.compiled(file), rule) for file in FILES for rule in lab.rule_names(file))


def timed(program: Sequence[Word], rule: str, limit: float, *words: Word) -> lab.Report:
    """The best of a few runs, if they are short."""
    reports: list[lab.Report] = []
    while len(reports) < 3 and sum(r.rules[rule].seconds + r.load for r in reports) < 0.2:
        report = lab.check(program, *words, "--rule", rule, "--timeout", limit)
        reports.append(report or lab.Report({rule: Timing(None, limit)}, 0, 0))
    return min(reports, key=lambda report: report.rules[rule].seconds)


def growth(limit: float) -> str:
    rows, misses, peak, cases = [], [], 0, 0
    for program, rule in rules():
        cells = []
        for family, percent in GRAPHS:
            graphs = [lab.generated(family, size, percent) for size in (10**5, 10**6)]
            small, large = (timed(program, rule, limit, graph) for graph in graphs)
            timing, peak, cases = large.rules[rule], max(peak, large.peak_bytes), cases + 1
            factor = timing.seconds / small.rules[rule].seconds
            holds = timing.answer is not None and (factor <= 20 or timing.seconds < large.load)
            cells.append(shown(timing) + f" {lab.factor(factor)}" * (timing.answer is not None))
            if not holds or large.peak_bytes > 2e9:
                cells[-1] = f"**{cells[-1]}**"
                misses.append(rule)
        rows.append([f"`{rule}`", *cells])
    header = ["rule", *(f"{family} {percent}" for family, percent in GRAPHS)]
    return (
        "Compiled, both cores. Milliseconds at 10^6 vertices, and in parentheses the factor from"
        f" 10^5.\n\n{table(header, rows)}\n\nIn {cases - len(misses)} of {cases} cases the factor"
        " is at most 20, or the rule takes less than loading; the others are in bold."
        f" Peak memory: {peak / 1e6:,.0f} MB."
    )


def choice(others: Sequence[Path], limit: float) -> str:
    """A plan that has not finished in a third of `auto`'s time cannot be three times better."""
    inputs: list[list[Word]] = [[lab.generated(f, 10**5, percent)] for f, percent in GRAPHS]
    inputs += [[path, "--undirected"] for path in others]
    rows, cases = [], 0
    for data in inputs:
        for program, rule in rules():
            report, cases = timed(program, rule, limit, *data), cases + 1
            auto = report.rules[rule]
            patience = auto.seconds / 3 + 2 * report.load + 0.02
            plans = {
                p: timed(program, rule, patience, *data, "--plan", p)
                for p in ("loops", "automaton")
            }
            timings = {plan: found.rules[rule] for plan, found in plans.items()}
            lab.agree(rule, [auto, *timings.values()])
            better = [
                t for t in timings.values() if t.answer is not None and 3 * t.seconds < auto.seconds
            ]
            if better or auto.answer is None:
                name = Path(str(data[0])).stem
                rows.append([f"`{rule}`, {name}", *map(shown, [auto, *timings.values()])])
    names = ", ".join(path.stem for path in others) or "no other graphs"
    text = (
        f"The same rules on the families at 10^5 vertices, and on {names}. In"
        f" {cases - len(rows)} of {cases} cases `auto` answers within 3 times the better plan."
    )
    header = ["the others, in milliseconds", "auto", "loops", "automaton"]
    return f"{text}\n\n{table(header, rows)}" if rows else text


def wheel(plot: Path) -> str:
    """`hole5` on wheels, which takes the hand-written loops quadratic time."""
    program, sizes = lab.compiled(FILES[0]), [1000, 3000, 10**4, 3 * 10**4, 10**5, 3 * 10**5, 10**6]
    graphs = [lab.generated("wheel", size, 15) for size in sizes]
    lines = {"by hand": [lab.by_hand(graph, "hole5")["hole5"] for graph in graphs[:5]]}
    for plan in ("automaton", "auto"):
        words = ["--plan", plan, "--threads", "1"]
        lines[f"--plan {plan}"] = [
            timed(program, "hole5", 600, g, *words).rules["hole5"] for g in graphs
        ]
    for timings in zip(*lines.values(), strict=False):
        lab.agree("hole5", timings)
    plt.rcParams.update({"svg.hashsalt": "fo-check", "svg.fonttype": "none"})
    figure, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
    for label, line in lines.items():
        axes.loglog(sizes[: len(line)], [t.seconds for t in line], marker="o", label=label)
    axes.set(xlabel="vertices", ylabel="seconds", title="hole5 on wheels with 15% left out")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(plot, metadata={"Date": None, "Creator": None})
    hand, automaton, auto = (line[4].seconds for line in lines.values())
    return (
        f"`hole5` on `wheel 100000 15`, one thread: {hand:.1f} s by hand, {auto:.3f} s compiled"
        f" (**{hand / auto:.0f}** times faster), and {automaton:.3f} s under `--plan automaton`"
        f" ({hand / automaton:.0f} times).\n\n![Time against size]({plot.name})"
    )
