"""Live checking: against a fresh check, against differential dataflow, and over many edits."""

import itertools
import json
import random
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import lab
import railway
from lab import Word
from railway import Tables

RAILWAY, GRAPHS, SHOP = (lab.HERE / f"{name}.fo" for name in ("railway", "graphs", "shop"))
EDITS = 20_000
# A deleted row comes back after so many others have gone.
AWAY = 20

Edit = tuple[bool, str, list[str]]


@dataclass(frozen=True)
class Run:
    seconds: list[float]
    counts: list[list[int]]
    peak_bytes: int
    afresh: int = 0

    def figures(self) -> list[float]:
        """The mean and the 99th percentile in microseconds, and the peak in megabytes."""
        mean, tail = statistics.mean(self.seconds), statistics.quantiles(self.seconds, n=100)[-1]
        return [1e6 * mean, 1e6 * tail, self.peak_bytes / 1e6]


def written(name: str, tables: Tables, headers: dict[str, str]) -> Path:
    folder = lab.WORK / f"{name}-live"
    folder.mkdir(exist_ok=True)
    for table, rows in tables.items():
        lines = [headers[table], *map(",".join, rows), ""]
        (folder / f"{table}.csv").write_text("\n".join(lines))
    return folder


def edits(tables: Tables, names: Sequence[str]) -> Iterator[Edit]:
    """Single rows go from random tables, and come back later. `tables` follows."""
    chance = random.Random(2)
    gone: list[tuple[str, list[str]]] = []
    while True:
        rows = tables[name := chance.choice(names)]
        at = chance.randrange(len(rows))
        rows[at], rows[-1] = rows[-1], rows[at]
        gone.append((name, rows.pop()))
        yield False, *gone[-1]
        if len(gone) > AWAY:
            name, row = gone.pop(0)
            tables[name].append(row)
            yield True, name, row


def as_json(edit: Edit) -> str:
    return json.dumps({"insert" if edit[0] else "delete": {edit[1]: [edit[2]]}}) + "\n"


def weighed(command: Sequence[Word], lines: Iterator[str]) -> tuple[list[str], int]:
    """A program's lines of output, and its peak of memory."""
    (path := lab.WORK / "edits.txt").write_text("".join(lines))
    with open(path, "rb") as stdin:
        done = lab.execute(sys.executable, "-Sc", lab.WEIGH, *command, stdin=stdin)
    return done.output.splitlines(), 1024 * int(done.complaint.split()[-1])


def ours(rules: Path, data: Sequence[Word], made: Sequence[Edit]) -> Run:
    lines, peak = weighed([lab.compiled(rules)[0], "live", *data], map(as_json, made))
    replies = [json.loads(line) for line in lines[1:]]
    counts = [[int(r.get("count", r.get("holds"))) for r in it["rules"]] for it in replies]
    afresh = sum(any("afresh" in rule for rule in it["rules"]) for it in replies)
    return Run([it["seconds"] for it in replies], counts, peak, afresh)


def theirs(folder: Path, made: Sequence[Edit]) -> Run:
    target = lab.WORK / "dataflow"
    lab.cargo(lab.HERE / "dataflow" / "Cargo.toml", "build", "--release", "--target-dir", target)
    words = (f"{'+' if added else '-'} {name},{','.join(row)}\n" for added, name, row in made)
    lines, peak = weighed([target / "release" / "dataflow-peer", folder], words)
    seconds, counts = zip(*map(json.loads, lines), strict=True)
    return Run(list(seconds), list(counts), peak)


def dataflow() -> str:
    rows = []
    for size, counts in railway.PUBLISHED.items():
        folder = written("railway", railway.model(size), railway.HEADERS)
        found = lab.finished(lab.compiled(RAILWAY), folder).rules.values()
        if [timing.answer for timing in found] != counts:
            raise SystemExit(f"size {size} does not give the published counts")
    for size in (8, 64, 512):
        tables = railway.model(size)
        folder, total = written("railway", tables, railway.HEADERS), sum(map(len, tables.values()))
        read = [name for name, header in railway.HEADERS.items() if "," in header]
        made = list(itertools.islice(edits(tables, read), EDITS))
        own, peer = ours(RAILWAY, [folder], made), theirs(folder, made)
        if own.counts != peer.counts:
            raise SystemExit(f"the counts for size {size} differ")
        pairs = zip(own.figures(), peer.figures(), strict=True)
        cells = [f"{a:,.1f} / {b:,.0f} **{lab.factor(a / b)}**" for a, b in pairs]
        rows.append([f"{total:,}", *cells])
    return lab.table(["rows", "mean, µs", "99th percentile, µs", "peak memory, MB"], rows)


def tracks(size: int) -> tuple[Tables, dict[str, str]]:
    return railway.model(size), railway.HEADERS


def grid(size: int) -> tuple[Tables, dict[str, str]]:
    lines = lab.generated("grid", size, 35).read_text().splitlines()
    return {"E": [line.split() for line in lines if line[0].isdigit()]}, {"E": "a,b"}


def shop(size: int) -> tuple[Tables, dict[str, str]]:
    """Half of all lines are of one order."""
    chance, orders = random.Random(size), size // 8
    lines = [
        [str(chance.randrange(orders) * (at % 2)), str(at), f"{chance.randrange(9999) / 100:.2f}"]
        for at in range(size)
    ]
    tables = {"orders": [[str(at), "100.00"] for at in range(orders)], "lines": lines}
    return tables, {"orders": "id,total", "lines": "order,number,price"}


def growth() -> str:
    rows = []
    for rules, make, sizes, flags in [
        (RAILWAY, tracks, (8, 512), []),
        (GRAPHS, grid, (15_625, 10**6), ["--undirected"]),
        (SHOP, shop, (15_625, 10**6), []),
    ]:
        for size in sizes:
            tables, headers = make(size)
            data: list[Word] = [written(rules.stem, tables, headers), *flags]
            total = sum(map(len, tables.values()))
            made = list(itertools.islice(edits(tables, list(tables)), EDITS))
            run = ours(rules, data, made)
            written(rules.stem, tables, headers)
            fresh = lab.finished(lab.compiled(rules), *data).rules.values()
            if run.counts[-1] != [timing.answer for timing in fresh]:
                raise SystemExit(f"{rules.name} ends otherwise than a fresh check")
            (mean, tail, _), whole = run.figures(), 1e6 * sum(it.seconds for it in fresh)
            figures = [f"{mean:,.1f}", f"{tail:,.0f}", f"{1e6 * max(run.seconds):,.0f}"]
            rows.append(
                [
                    f"`{rules.name}`",
                    f"{total:,}",
                    *figures,
                    str(run.afresh),
                    f"**{whole / mean:,.0f}**",
                ]
            )
    header = ["rules", "rows", "mean, µs", "99th percentile", "slowest", "afresh", "gain"]
    return lab.table(header, rows)


def worst() -> str:
    """Batches that no way back can spare much of the work."""
    (roads, ends), (sales, columns) = grid(250_000), shop(250_000)
    (paths := lab.WORK / "paths.fo").write_text("query home(x): connected[E](x, 1000);")
    (ranks := lab.WORK / "ranks.fo").write_text(
        "query over(l in lines): l.price * count{m in lines} > sum{m.price for m in lines};"
    )
    cases = [
        ("an edge that joins a new element to a map", paths, roads, ends, "E", [["1000", "new"]]),
        (
            "a line that moves the average of all",
            ranks,
            sales,
            columns,
            "lines",
            [["1", "x", "9999999.00"]],
        ),
        ("a tenth of the edges, under `graphs.fo`", GRAPHS, roads, ends, "E", roads["E"][::10]),
        (
            "a tenth of the lines, under `shop.fo`",
            SHOP,
            sales,
            columns,
            "lines",
            sales["lines"][::10],
        ),
        ("half of the lines", SHOP, sales, columns, "lines", sales["lines"][::2]),
    ]
    rows = []
    for title, rules, tables, headers, name, edited in cases:
        data: list[Word] = [written(rules.stem, tables, headers), *["--undirected"] * (name == "E")]
        order = ["insert", "delete"] if len(edited) == 1 else ["delete", "insert"]
        batches = [json.dumps({kind: {name: edited}}) + "\n" for kind in order] * 3
        lines, _ = weighed([*lab.interpreted(rules)[:1], "live", rules, *data], iter(batches))
        seconds = [json.loads(line)["seconds"] for line in lines[1:]]
        slower = max(min(seconds[0::2]), min(seconds[1::2]))
        fresh = min(lab.execute(*lab.interpreted(rules), *data).seconds for _ in range(3))
        rows.append(
            [title, f"{1000 * slower:,.0f}", f"{1000 * fresh:,.0f}", f"**{slower / fresh:.2f}**"]
        )
    return lab.table(["coming or going", "batch, ms", "`foc check`, ms", "ratio"], rows)


def turnover(tables: Tables) -> Iterator[str]:
    """Batches of a hundred edits, in which the oldest lines make way for lines with new names."""
    lines, chance = tables["lines"], random.Random(3)
    for start in itertools.count(0, 50):
        places = [at % len(lines) for at in range(start, start + 50)]
        old = [lines[at] for at in places]
        for number, at in enumerate(places, start):
            lines[at] = [lines[at][0], f"line-{number}", f"{chance.randrange(10**7) / 100:.2f}"]
        batch = {"delete": {"lines": old}, "insert": {"lines": [lines[at] for at in places]}}
        yield json.dumps(batch) + "\n"


def memory() -> str:
    """Reads the resident memory from /proc, and so needs Linux."""
    tables, headers = shop(50_000)
    command = [lab.compiled(SHOP)[0], "live", written("shop", tables, headers)]
    resident = []
    with subprocess.Popen(
        list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        assert process.stdin and process.stdout
        process.stdout.readline()
        for done, batch in enumerate(itertools.islice(turnover(tables), 10**5), 1):
            print(batch, end="", file=process.stdin, flush=True)
            if "error" in (reply := json.loads(process.stdout.readline())):
                raise SystemExit(reply["error"])
            if done in (10**3, 10**4, 10**5):
                status = Path(f"/proc/{process.pid}/status").read_text()
                resident.append(1024 * int(status.split("VmRSS:")[1].split()[0]))
    cells = [f"{it / 1e6:.1f} MB {lab.factor(it / resident[0])}" for it in resident]
    return lab.table(["after edits", "10^5", "10^6", "10^7"], [["resident memory", *cells]])
