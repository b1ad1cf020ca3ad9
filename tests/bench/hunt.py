"""The hunt for cliffs: random rules whose time grows too fast, or depends on their spelling.

Run by itself, this prints each find as it comes, shrunk. See `--help`.
"""

import argparse
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import hubs
import lab
import natural
from logic import Formula
from spellings import rule

GROWTH, SPREAD, SPELLINGS = 20, 10, 3

# A rule's time is cut off after so many loadings of its data.
PATIENCE = 100


@dataclass(frozen=True)
class Find:
    seed: int
    family: str
    complaint: str
    text: str
    # The same rule before it was respelt.
    plain: str = ""


@cache
def inputs(family: str, size: int) -> list[Path]:
    """A planar family less 15% of its edges, with marks; or tables skewed by Zipf's law."""
    folder, chance = lab.WORK / f"hunt-{family}-{size}", random.Random(size)
    graph = [] if family == "tables" else [lab.generated(family, size, 15)]

    def popular(prefix: str, many: int) -> str:
        return f"{prefix}{int((many + 5) ** chance.random() * 5**0.5)}"

    def write(name: str, header: str, lines: Iterator[str]) -> None:
        (folder / f"{name}.csv").write_text("\n".join([header, *lines, ""]))

    if not folder.exists():
        folder.mkdir()
        if graph:
            with graph[0].open() as text:
                vertices = range(1, int(text.readline().split()[2]) + 1)
            # A vertex has the same marks at each size, or a hub's would change the question.
            for name, share in (("P", 0.3), ("Q", 0.02)):
                chance.seed(f"{family} {name}")
                write(name, "vertex", (str(v) for v in vertices if chance.random() < share))
        else:
            users, products, rows = size // 4, size // 10, range(size)
            write(
                "Makes",
                "brand,product",
                (f"{popular('b', size // 100)},p{i}" for i in range(products)),
            )
            said = (f"{popular('p', products)},u{chance.randrange(users)}" for _ in rows)
            write(
                "Review", "product,user,score", (f"{it},{chance.choice('5555431')}" for it in said)
            )
            write("Follows", "user,other", (f"u{i % users},{popular('u', users)}" for i in rows))
    return [*graph, *sorted(folder.iterdir())]


@cache
def loading(family: str, size: int) -> float:
    """The time to read all the data."""
    text = "query r(x): !exists y. dist(x,y) > 0;"
    return min(
        lab.finished([lab.FOC, "check"], "-e", text, *inputs(family, size)).load for _ in range(3)
    )


def timed(text: str, family: str, size: int, limit: float) -> lab.Timing:
    timeout = limit + 2 * loading(family, size)
    report = lab.check([lab.FOC, "check"], "-e", text, *inputs(family, size), "--timeout", timeout)
    return report.rules["r"] if report else lab.Timing(None, limit)


def too_fast(text: str, family: str, sizes: Sequence[int]) -> str:
    """What is wrong with the rule's growth, if anything. Times are noisy, so a miss takes two."""
    complaint = ""
    for _ in range(2):
        small = timed(text, family, sizes[0], PATIENCE * loading(family, sizes[0]))
        if small.answer is None:
            return f"over {small.seconds:.1f} s at {sizes[0]:,}"
        allowed = max(GROWTH * small.seconds, loading(family, sizes[1]))
        large = timed(text, family, sizes[1], 1.25 * allowed)
        if large.answer is not None and large.seconds <= allowed:
            return ""
        complaint = f"{lab.shown(small)} ms, then {lab.shown(large)} ms"
    return complaint


def uneven(formula: Formula, seed: int, family: str, size: int) -> str:
    """The slowest spelling, if it takes far longer than the fastest. All must have one answer."""
    chance, load = random.Random(seed), loading(family, size)
    texts = [rule(formula), *(rule(formula, chance) for _ in range(SPELLINGS - 1))]
    timings = {text: timed(text, family, size, PATIENCE * load) for text in texts}
    lab.agree(" and ".join(texts), timings.values())
    slowest = max(texts, key=lambda text: timings[text].seconds)
    least = min(timing.seconds for timing in timings.values())
    return slowest if timings[slowest].seconds > max(SPREAD * least, load) else ""


def shrunk(formula: Formula, fails: Callable[[Formula], str]) -> Formula:
    candidates = (it for it in formula.simpler() if it.free() == formula.free() and fails(it))
    smaller = next(candidates, None)
    return shrunk(smaller, fails) if smaller else formula


def finds(seed: int, on_tables: bool, sizes: Sequence[int], shrinks: bool) -> Iterator[Find]:
    """Tries the spellings on one family, and one spelling's growth on each until it misses."""
    chance = random.Random(seed)
    formula = natural.on_tables(chance) if on_tables else natural.Graphs(chance).rule()
    families = ["tables"] if on_tables else hubs.FAMILIES

    def spelt(it: Formula) -> str:
        return rule(it, random.Random(seed))

    family = chance.choice(families)
    if text := uneven(formula, seed, family, sizes[0]):
        if shrinks:
            least = shrunk(formula, lambda it: uneven(it, seed, family, sizes[0]))
            text = uneven(least, seed, family, sizes[0]) or text
        yield Find(seed, family, "spelling", text, plain(formula))
    for family in families:
        if complaint := too_fast(spelt(formula), family, sizes):
            if shrinks:
                formula = shrunk(formula, lambda it: too_fast(spelt(it), family, sizes))  # noqa: B023
            yield Find(seed, family, complaint, spelt(formula), plain(formula))
            return


def hunt(seeds: range, on_tables: bool, sizes: Sequence[int], shrinks: bool = False) -> list[Find]:
    found = []
    for find in (it for seed in seeds for it in finds(seed, on_tables, sizes, shrinks)):
        print(f"seed {find.seed}, {find.family}, {find.complaint}: {find.text}", flush=True)
        found.append(find)
    return found


def plain(formula: Formula) -> str:
    """The formula as a cell of a table."""
    body = str(formula)[1:-1] if formula.symbol != "!" else str(formula)
    return f"`{body}`".replace("|", r"\|")


def section(first: int, count: int) -> str:
    lines, rows = [], []
    for where, many in (("every planar family", count), ("skewed tables", count // 10)):
        found = hunt(range(first, first + many), where == "skewed tables", [10**5, 10**6])
        spelling = sum(find.complaint == "spelling" for find in found)
        rows += [[it.plain, it.family, it.complaint] for it in found]
        good = many - len(found) + spelling
        lines.append(
            f"On {where}, **{good} of {many}** rules grow by at most {GROWTH}, or take less than"
            f" loading. In {many - spelling}, all spellings are within {SPREAD} times the fastest."
        )
    header = ["the others, spelt plainly", "data", "at 10^5 and 10^6"]
    text = f"Interpreted, both cores, seeds from {first}. {' '.join(lines)}"
    return f"{text}\n\n{lab.table(header, rows)}" if rows else text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "seeds", type=int, nargs=2, help="the first seed, and the one after the last"
    )
    parser.add_argument("--tables", action="store_true", help="on tables, and not on graphs")
    parser.add_argument("--size", type=int, default=10**5, help="the smaller size")
    parser.add_argument("--whole", action="store_true", help="do not shrink")
    options = parser.parse_args()
    lab.WORK.mkdir(parents=True, exist_ok=True)
    hunt(
        range(*options.seeds), options.tables, [options.size, 10 * options.size], not options.whole
    )


if __name__ == "__main__":
    main()
