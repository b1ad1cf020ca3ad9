"""Against a released commit: the same rules, the files that it generated, and a first build."""

import subprocess
from functools import cache, partial
from pathlib import Path

import costs
import lab
from lab import ROOT, WORK, Timing, mean, shown, table

RULES = lab.HERE / "graphs.fo"
REPEATS = 9

MAIN = """mod rules;
fn main() -> fo_check_runtime::Result<()> {
    let words = Vec::from_iter(std::env::args());
    let data = fo_check_runtime::Structure::open(&words[1])?;
    let start = std::time::Instant::now();
    let answer = match &*words[2] { ARMS _ => unreachable!() };
    println!("{answer} {}", start.elapsed().as_secs_f64());
    Ok(())
}"""


@cache
def sources(commit: str) -> Path:
    folder = WORK / f"released-{commit}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
        folder.mkdir()
        subprocess.run(["tar", "-xC", folder], input=archive, check=True)
    return folder


@cache
def foc(commit: str) -> Path:
    lab.cargo(sources(commit) / "Cargo.toml", "build", "--release", "--bin", "foc")
    return sources(commit) / "target" / "release" / "foc"


def compared(
    titles: list[str], commit: str, pairs: list[tuple[dict[str, Timing], dict[str, Timing]]]
) -> str:
    """A table with two times and their ratio under each title."""
    ratios = [{rule: new[rule].seconds / old[rule].seconds for rule in old} for old, new in pairs]
    rows = []
    for rule in ratios[0]:
        row = [f"`{rule}`"]
        for (old, new), ratio in zip(pairs, ratios, strict=True):
            lab.agree(rule, [old[rule], new[rule]])
            row += [shown(old[rule]), shown(new[rule]), f"{ratio[rule]:.2f}"]
        rows.append(row)
    header = [cell for title in titles for cell in (f"{title}, {commit}", "now", "ratio")]
    means = (
        f"{title.capitalize()}: geometric mean **{mean(list(ratio.values())):.2f}**,"
        f" worst {max(ratio.values()):.2f}."
        for title, ratio in zip(titles, ratios, strict=True)
    )
    return f"{table(['rule', *header], rows)}\n\n{' '.join(means)}"


def speed(commit: str, graph: Path) -> str:
    pairs = []
    for form in (lab.compiled, lab.interpreted):
        programs = [form(RULES, foc(commit)), form(RULES)]
        old: dict[str, Timing] = {}
        new: dict[str, Timing] = {}
        for rule in lab.rule_names(RULES):
            words: list[lab.Word] = [graph, "--threads", 1, "--rule", rule]
            runs = [lambda p=p, w=words: lab.finished(p, *w).rules for p in programs]
            before, now = lab.best(REPEATS, *runs)
            old, new = old | before, new | now
        pairs.append((old, new))
    return f"{graph.stem}, one thread, milliseconds.\n\n" + compared(
        ["compiled", "interpreted"], commit, pairs
    )


def automaton(commit: str) -> str:
    programs, pairs = [lab.compiled(RULES, foc(commit)), lab.compiled(RULES)], []
    families, flags = ["wheel", "book", "stacked"], ["--threads", "1", "--plan", "automaton"]
    for graph in (lab.generated(family, 10**5, 15) for family in families):
        old, new = lab.best(3, *(partial(lab.apart, it, RULES, graph, *flags) for it in programs))
        pairs.append((old, new))
    return (
        "Compiled, one thread, `--plan automaton`, 10^5 vertices with 15% left out, milliseconds."
        f"\n\n{compared(families, commit, pairs)}"
    )


def files(commit: str) -> str:
    def arm(rule: str) -> str:
        is_query = f"query {rule}(" in RULES.read_text()
        call = "select(&data)?.len()" if is_query else "check(&data)?.holds() as usize"
        return f'"{rule}" => rules::{rule.upper()}.{call},'

    names, programs = lab.rule_names(RULES), []
    for name, root in {"on_released": sources(commit), "on_present": ROOT}.items():
        dependency = f'fo-check-runtime = {{ path = "{root / "runtime"}" }}'
        manifest = lab.new_crate(name, dependency, MAIN.replace("ARMS", "".join(map(arm, names))))
        lab.execute(foc(commit), "compile", RULES, "-o", manifest.parent / "src" / "rules.rs")
        lab.cargo(manifest, "build", "--release", "--target-dir", WORK / "crates" / "target")
        programs.append(WORK / "crates" / "target" / "release" / name)

    def each(program: Path, graph: Path) -> dict[str, Timing]:
        words = {rule: lab.execute(program, graph, rule).output.split() for rule in names}
        return {rule: Timing(int(found[0]), float(found[1])) for rule, found in words.items()}

    families, pairs = ["wheel", "book"], []
    for graph in (lab.generated(family, 10**5, 15) for family in families):
        old, new = lab.best(REPEATS, *(partial(each, program, graph) for program in programs))
        pairs.append((old, new))
    return (
        f"The file that {commit} generates for graphs.fo, on its own runtime and on this one. Both"
        f" cores, 10^5 vertices with 15% left out, milliseconds.\n\n"
    ) + compared(families, commit, pairs)


def building(commit: str) -> str:
    old = costs.from_nothing("fo-check", sources(commit) / "macros")
    return costs.builds({f"`fo-check` at {commit}": old} | costs.first_builds())
