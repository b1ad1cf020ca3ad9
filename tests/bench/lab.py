"""Builds the contestants, makes their inputs, and times them."""

import json
import lzma
import math
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "target" / "bench"
FOC = ROOT / "target" / "release" / "foc"

# A child starts with its parent's peak memory on its record, so a small process stands between.
WEIGH = """import os, resource, sys
status = os.spawnv(os.P_WAIT, sys.argv[1], sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)"""

Word = str | int | float | Path


@dataclass(frozen=True)
class Timing:
    """One rule's result. With no answer, the time is a lower bound."""

    answer: int | None
    seconds: float


@dataclass(frozen=True)
class Report:
    rules: dict[str, Timing]
    load: float
    peak_bytes: int


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    seconds: float
    complaint: str


def execute(*command: Word, stdin: IO[bytes] | None = None, output: Path | None = None) -> Finished:
    """Runs a command. Any failure but a check that does not hold, or a timeout, is fatal."""
    with open(output, "w+") if output else tempfile.TemporaryFile("w+") as out:
        start = time.perf_counter()
        words = [str(word) for word in command]
        process = subprocess.run(words, stdin=stdin, stdout=out, stderr=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
        if process.returncode not in (0, 1) and "within the timeout" not in process.stderr:
            raise SystemExit(f"{' '.join(words)} failed:\n{process.stderr}")
        out.seek(0)
        text = "" if output else out.read()
    return Finished(process.returncode, text, seconds, process.stderr)


def cargo(manifest: Path, *arguments: Word) -> float:
    return execute("cargo", *arguments, "--quiet", "--manifest-path", manifest).seconds


def new_crate(name: str, dependency: str, source: str) -> Path:
    """Writes a program with one dependency, and gives its manifest."""
    folder = WORK / "crates" / name
    (folder / "src").mkdir(parents=True, exist_ok=True)
    package = f'[package]\nname = "{name}"\nversion = "0.0.0"\nedition = "2024"\n[workspace]\n'
    (folder / "Cargo.toml").write_text(f"{package}[dependencies]\n{dependency}\n")
    (folder / "src" / "main.rs").write_text(source)
    shutil.copy(ROOT / "Cargo.lock", folder)
    return folder / "Cargo.toml"


def prepare() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    cargo(ROOT / "Cargo.toml", "build", "--release", "--workspace", "--bins")


def rule_names(rules: Path) -> list[str]:
    return re.findall(r"^(?:check|query|deny|warn) (\w+)", rules.read_text(), re.MULTILINE)


@cache
def compiled(rules: Path, foc: Path = FOC) -> list[Word]:
    program = WORK / (rules.stem if foc == FOC else f"{rules.stem}-released")
    execute(foc, "build", rules, "-o", program)
    return [program, "check"]


def interpreted(rules: Path, foc: Path = FOC) -> list[Word]:
    return [foc, "check", rules]


def generated(family: str, size: int, percent: int) -> Path:
    path = WORK / f"{family}-{size}-{percent}.gr"
    if not path.exists():
        execute(FOC, "generate", family, size, percent, output=path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    return path


def unpacked(path: Path) -> Path:
    if path.suffix != ".xz":
        return path
    with lzma.open(path) as packed, open(WORK / path.stem, "wb") as plain:
        shutil.copyfileobj(packed, plain)
    return WORK / path.stem


def check(program: Sequence[Word], *words: Word, stdin: IO[bytes] | None = None) -> Report | None:
    """A checker's report, or nothing if its time ran out."""
    done = execute(
        sys.executable, "-Sc", WEIGH, *program, *words, "--json", "--limit", 0, stdin=stdin
    )
    if done.status == 2:
        return None
    report = json.loads(done.output)
    rules = {
        rule["name"]: Timing(int(rule.get("count", rule.get("holds"))), rule["seconds"])
        for rule in report["rules"]
    }
    return Report(rules, report["load_seconds"], 1024 * int(done.complaint.split()[-1]))


def finished(program: Sequence[Word], *words: Word, stdin: IO[bytes] | None = None) -> Report:
    report = check(program, *words, stdin=stdin)
    assert report, "only a run with a timeout can be cut off"
    return report


def apart(program: Sequence[Word], rules: Path, *words: Word) -> dict[str, Timing]:
    """Each rule in a process of its own, so that none gains from what another has computed."""
    return {r: finished(program, *words, "--rule", r).rules[r] for r in rule_names(rules)}


def by_hand(graph: Path, *rules: str) -> dict[str, Timing]:
    """Here too each rule has a process of its own."""
    timings = {}
    for rule in rules:
        with open(graph, "rb") as text:
            line = execute(FOC.with_name("by_hand"), rule, stdin=text).output
        _, _, answer, seconds = line.split("\t")
        timings[rule] = Timing(int(answer), float(seconds))
    return timings


def best(repeats: int, *contestants: Callable[[], dict[str, Timing]]) -> list[dict[str, Timing]]:
    """Each contestant's best time on each rule. They take turns, so that noise hits all alike."""
    rounds = [[contestant() for contestant in contestants] for _ in range(repeats)]
    return [
        {rule: min((run[rule] for run in runs), key=lambda t: t.seconds) for rule in runs[0]}
        for runs in zip(*rounds, strict=True)
    ]


def agree(what: str, timings: Iterable[Timing]) -> None:
    answers = {timing.answer for timing in timings} - {None}
    if len(answers) > 1:
        raise SystemExit(f"the answers for {what} differ: {answers}")


def mean(ratios: Sequence[float]) -> float:
    """The geometric mean."""
    return math.exp(sum(map(math.log, ratios)) / len(ratios))


def shown(timing: Timing | None) -> str:
    """In milliseconds."""
    if timing is None:
        return "-"
    ms = 1000 * timing.seconds
    return ("" if timing.answer is not None else "> ") + (f"{ms:.1f}" if ms < 100 else f"{ms:,.0f}")


def factor(ratio: float) -> str:
    """In parentheses, and never with fewer than two digits that count."""
    return f"({ratio:.0f})" if ratio >= 9.95 else f"({ratio:#.2g})"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def ratios(header: Sequence[str], times: dict[str, tuple[float, float]]) -> str:
    """A table of two contestants' seconds, with the ratio of the first to the second."""
    each = [ours / theirs for ours, theirs in times.values()]
    rows = [
        [name, *(shown(Timing(0, it)) for it in both), f"{ratio:.2f}"]
        for (name, both), ratio in zip(times.items(), each, strict=True)
    ]
    summary = f"Geometric mean **{mean(each):.2f}**, worst {max(each):.2f}."
    return f"{table([*header, 'ratio'], rows)}\n\n{summary}"
