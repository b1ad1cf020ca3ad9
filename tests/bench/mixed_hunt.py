"""The hunt for cliffs among rules that mix logic and values.

Run by itself, this prints each find as it comes. See `--help`.
"""

import argparse
import json
import random
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import hubs
import hunt
import lab
import mixed

# One rule in so many is on tables.
TABLES = 5


@dataclass(frozen=True)
class Run:
    """With no answer, the time ran out."""

    answers: int | None
    seconds: float
    load: float
    has_warned: bool


@cache
def inputs(family: str, size: int) -> list[Path]:
    """What the first-order hunt has, with sizes, tolls and days. A rule reads what it names."""
    folder, chance = lab.WORK / f"mixed-{family}-{size}", random.Random(1)
    given = hunt.inputs(family, size)

    def write(name: str, header: str, lines: Iterable[str]) -> None:
        (folder / f"{name}.csv").write_text("\n".join([header, *lines, ""]))

    if not folder.exists():
        folder.mkdir()
        for path in given:
            header, *lines = path.read_text().splitlines()
            if path.stem == "Review":
                write("Review", f"{header},day", (f"{it},{chance.randrange(size)}" for it in lines))
            elif path.suffix == ".csv":
                write(path.stem, header, lines)
            else:
                vertices = range(1, int(header.split()[2]) + 1)
                write("Site", "vertex,size", (f"{v},{chance.randrange(100)}" for v in vertices))
                ends = [line.split() for line in lines]
                write("E", "a,b", (f"{a},{b}\n{b},{a}" for a, b in ends))
                arcs = (arc for a, b in ends for arc in (f"{a},{b}", f"{b},{a}"))
                roads = (f"{it},{chance.randrange(100)}" for it in arcs if chance.random() < 0.9)
                write("Road", "src,dst,toll", roads)
    return [folder]


def timed(text: str, family: str, size: int, limit: float) -> Run:
    words: list[lab.Word] = ["-e", text, *inputs(family, size), "--json", "--limit", 10]
    done = lab.execute(lab.FOC, "check", *words, "--timeout", limit)
    has_warned = "quadratic" in done.complaint
    if done.status == 2:
        return Run(None, limit, 0, has_warned)
    report = json.loads(done.output)
    rule = report["rules"][0]
    return Run(rule["count"], rule["seconds"], report["load_seconds"], has_warned)


def too_fast(text: str, family: str, size: int) -> str:
    """What is wrong with the rule's growth, if anything. Times are noisy, so a miss takes two."""
    complaint, load = "", hunt.loading(family, 10 * size)
    for _ in range(2):
        small = timed(text, family, size, 5)
        if small.answers is None:
            return f"over 5 s at {size:,}, and {'warns' if small.has_warned else 'is silent'}"
        limit = 1.25 * hunt.GROWTH * (small.seconds + small.load) + 1
        large = timed(text, family, 10 * size, limit)
        allowed = max(hunt.GROWTH, (large.answers or 0) / max(1, small.answers)) * small.seconds
        if large.answers is not None and large.seconds <= max(allowed, load):
            return ""
        after = f"{'over ' * (large.answers is None)}{large.seconds:.2f} s"
        warning = "warns" if large.has_warned else "is silent"
        complaint = f"{small.seconds:.2f} s, then {after}, and {warning}"
        if large.answers is None:
            break
    return complaint


def finds(seeds: range, size: int, families: int) -> list[hunt.Find]:
    found = []
    for seed in seeds:
        chance, on_tables = random.Random(seed), seed % TABLES == 0
        text = mixed.rule(chance, on_tables)
        for family in ["tables"] if on_tables else chance.sample(hubs.FAMILIES, families):
            if complaint := too_fast(text, family, size):
                print(f"seed {seed}, {family}, {complaint}: {text}", flush=True)
                found.append(hunt.Find(seed, family, complaint, text))
                break
    return found


def section(first: int, count: int, families: int) -> str:
    found = finds(range(first, first + count), 10**5, families)
    text = (
        f"Interpreted, both cores, seeds from {first}, each rule on graphs on {families} of the"
        f" families. **{count - len(found)} of {count}** rules grow by at most {hunt.GROWTH}, take"
        " less than loading, or have answers that grow as fast."
    )
    rows = [["`" + it.text.replace("|", "\\|") + "`", it.family, it.complaint] for it in found]
    return (
        f"{text}\n\n{lab.table(['the others', 'data', 'at 10^5 and 10^6'], rows)}" if rows else text
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "seeds", type=int, nargs=2, help="the first seed, and the one after the last"
    )
    parser.add_argument("--size", type=int, default=10**5, help="the smaller size")
    parser.add_argument("--families", type=int, default=len(hubs.FAMILIES), help="how many to try")
    options = parser.parse_args()
    lab.WORK.mkdir(parents=True, exist_ok=True)
    finds(range(*options.seeds), options.size, options.families)


if __name__ == "__main__":
    main()
