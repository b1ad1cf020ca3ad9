"""Costs beside the rules' own: memory at scale, covers and decompositions, blocks, build time."""

import itertools
import os
import re
import resource
import shutil
import subprocess
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import lab
from lab import FOC, ROOT, WORK, Word, shown, table

RULES = lab.HERE / "graphs.fo"


def scale(size: int) -> str:
    program = lab.compiled(RULES)
    with subprocess.Popen([FOC, "generate", "grid", str(size)], stdout=subprocess.PIPE) as source:
        report = lab.finished(
            program, "-", "--rule", "square", "--rule", "twin", stdin=source.stdout
        )
    times = " and ".join(f"`{rule}` in {t.seconds:.1f} s" for rule, t in report.rules.items())
    return (
        f"A grid of {size:,} vertices, piped from `foc generate`, loads in {report.load:.0f} s and"
        f" answers {times}, in **{report.peak_bytes / size:.0f}** bytes a vertex."
    )


def pieces() -> str:
    commands: dict[str, list[Word]] = {
        "layer cover with kernels, radius 2": ["cover", "--radius", 2],
        "planar decomposition": ["decompose", "--method", "planar"],
    }
    families, rows = ["grid", "wheel", "stacked", "quilt"], []
    for name, command in commands.items():
        cells = []
        for family in families:
            graphs = [lab.generated(family, size, 15) for size in (10**5, 10**6)]
            runs = [
                [lab.execute(FOC, *command, g, output=Path(os.devnull)) for _ in "ab"]
                for g in graphs
            ]
            small, large = (min(run.seconds for run in pair) for pair in runs)
            cells.append(f"{large:.2f} {lab.factor(large / small)}")
        rows.append([name, *cells])
    return (
        "Seconds for the whole command at 10^6 vertices with 15% left out, and in parentheses the"
        f" factor from 10^5.\n\n{table(['', *families], rows)}"
    )


def block_rules() -> Path:
    def block(name: str, size: int, body: Callable[[list[str]], str]) -> str:
        variables = [f"x{i}" for i in range(size)]
        return f"check {name}{size}: exists {' '.join(variables)}. {body(variables)};\n"

    def apart(variables: list[str], condition: str) -> str:
        return " & ".join(condition.format(*pair) for pair in itertools.combinations(variables, 2))

    def dominating(variables: list[str]) -> str:
        return "forall y. " + " | ".join(f"covers({x},y)" for x in variables)

    def spread(variables: list[str]) -> str:
        return "".join(f"big({x}) & " for x in variables) + apart(variables, "dist({},{}) > 150")

    text = "def covers(x,y) := x = y | E(x,y);\ndef big(x) := exists>=6 y. E(x,y);\n"
    text += "".join(block("dominating", size, dominating) for size in (6, 8, 9))
    text += "".join(block("independent", n, lambda v: apart(v, "!covers({},{})")) for n in (8, 12))
    text += "".join(block("spread", size, spread) for size in (11, 12))
    (WORK / "blocks.fo").write_text(text)
    return WORK / "blocks.fo"


def blocks(first_map: Path, others: Sequence[Path]) -> str:
    rules, graphs = block_rules(), [first_map, *others]
    program = lab.compiled(rules)
    runs = [lab.best(3, partial(lab.apart, program, rules, graph))[0] for graph in graphs]
    load = min(lab.finished(program, first_map, "--rule", "dominating6").load for _ in range(3))
    rows = [[f"`{rule}`", *(shown(run[rule]) for run in runs)] for rule in runs[0]]
    worst = max(timing.seconds for run in runs for timing in run.values())
    return (
        f"Compiled, milliseconds, witnesses included.\n\n"
        f"{table(['rule', *(graph.name for graph in graphs)], rows)}\n\nThe slowest takes"
        f" **{worst / load:.1f}** times the {1000 * load:.0f} ms of loading {first_map.name}."
    )


def crate(name: str, dependency: str, source: str) -> float:
    """Seconds to build a crate again in release mode, once its dependencies are built."""
    words: list[Word] = ["build", "--release", "--target-dir", WORK / "crates" / "target"]
    edits = (f"// {edit} {time.time()}\n{source}" for edit in range(3))
    return min(lab.cargo(lab.new_crate(name, dependency, edit), *words) for edit in edits)


class Build(NamedTuple):
    crates: int
    cpu_seconds: float
    stripped_bytes: int


def from_nothing(package: str, folder: Path) -> Build:
    """A clean release build of a program that checks one sentence."""
    source = (
        f"use {package.replace('-', '_')}::*;"
        " fn main() { let edges = (0..std::env::args().count()).map(|v| (v, v + 1));"
        ' let s = Structure::builder().symmetric("E", edges).build().unwrap();'
        ' println!("{}", fo_check!("exists x y z. E(x,y) & E(y,z) & E(z,x)").check(&s).unwrap()); }'
    )
    manifest = lab.new_crate("first", f'{package} = {{ path = "{folder}" }}', source)
    target = manifest.parent / "target"
    shutil.rmtree(target, ignore_errors=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    lab.cargo(manifest, "build", "--release", "--target-dir", target)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    lab.execute("strip", target / "release" / "first")
    words = ["--edges", "normal,build", "--prefix", "none"]
    tree = lab.execute("cargo", "tree", "--manifest-path", manifest, *words).output
    return Build(
        len({tuple(line.split()[:2]) for line in tree.splitlines()}),
        after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
        (target / "release" / "first").stat().st_size,
    )


def builds(named: dict[str, Build]) -> str:
    rows = [
        [name, str(build.crates), f"{build.cpu_seconds:.0f}", f"{build.stripped_bytes / 1e6:.2f}"]
        for name, build in named.items()
    ]
    return table(["dependency", "crates", "CPU seconds", "stripped program, MB"], rows)


def first_builds() -> dict[str, Build]:
    folders = {"fo-check-core": ROOT / "macros" / "core", "fo-check": ROOT / "macros"}
    return {f"`{name}`": from_nothing(name, folder) for name, folder in folders.items()}


def first_build() -> str:
    return builds(first_builds())


def building() -> str:
    dependency = f'fo-check = {{ path = "{ROOT / "macros"}" }}'

    def checks(count: int, wrap: Callable[[str], str]) -> str:
        rule = "forall x. P{0}(x) -> exists y z. E(x,y) & E(y,z) & Q{0}(z) & !E(x,z) & x != z"
        calls = "".join(wrap(rule.format(index)) for index in range(count))
        return f'fn main() {{ let s = fo_check::Structure::open("x").unwrap(); {calls} }}'

    def used(rule: str) -> str:
        return f'println!("{{:?}}", fo_check::fo_check!("{rule}").check(&s));'

    empty, some, many = (crate(f"rules{n}", dependency, checks(n, used)) for n in (0, 20, 200))
    expansion = expansion_seconds("rules20")
    own = min(rebuild_rules(edit) for edit in range(2))
    cache = Path(os.environ["FOC_CACHE"])
    manifest = max(
        cache.glob("*/Cargo.toml"), key=lambda path: (path.parent / "src/main.rs").stat().st_mtime
    )
    for library in manifest.parent.rglob("lib.rs"):
        library.touch()
    words: list[Word] = ["--release", "--target-dir", cache / "target", "-p", "fo-check-runtime"]
    runtime = lab.cargo(manifest, "build", *words)
    return (
        f"A crate with 20 typical `fo_check!` calls builds in {some:.1f} s in release mode, one"
        f" with none in {empty:.1f} s, and one with 200 in {many:.1f} s: **{many / some:.1f}**"
        f" times the 20. Expanding the 20 takes {expansion:.2f} s,"
        f" **{expansion / (some - empty - expansion):.2f}** of what rustc then spends on them."
        f" With the runtime cached, `foc build` of graphs.fo takes {own:.1f} s,"
        f" **{own / runtime:.2f}** times the {runtime:.1f} s of the runtime's crates alone."
    )


def expansion_seconds(name: str) -> float:
    """rustc's own time for expanding a crate's macros, parsing their output included."""
    folder = WORK / "crates" / name
    command = ["cargo", "rustc", "--release", "--target-dir", "../target", "--", "-Ztime-passes"]
    environment, seconds = os.environ | {"RUSTC_BOOTSTRAP": name}, []
    for _ in range(3):
        (folder / "src" / "main.rs").touch()
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        seconds += re.findall(r"time: +([\d.]+);.*\tmacro_expand_crate", done.stderr)
    return min(map(float, seconds))


def rebuild_rules(edit: int) -> float:
    path = WORK / "edited.fo"
    path.write_text("\n" * (edit + 1) + RULES.read_text())
    return lab.execute(FOC, "build", path, "-o", WORK / "edited").seconds
