"""The largest clique of a dense random graph, against NetworkX."""

import itertools
import random
import time

import networkx

import lab


def clique(size: int) -> str:
    variables = [f"x{index}" for index in range(size)]
    edges = " & ".join(f"E({a},{b})" for a, b in itertools.combinations(variables, 2))
    return f"check clique: exists {' '.join(variables)}. {edges};"


def race(seed: int, vertices: int, density: float) -> tuple[int, float, float, float]:
    """The largest size, and the seconds to find it, to refute the next, and for NetworkX."""
    chance, path = random.Random(seed), lab.WORK / "dense.gr"
    pairs = itertools.combinations(range(1, vertices + 1), 2)
    edges = [pair for pair in pairs if chance.random() < density]
    path.write_text(f"p tw {vertices} {len(edges)}\n" + "".join(f"{a} {b}\n" for a, b in edges))
    graph, rounds = networkx.Graph(edges), []
    for _ in range(3):
        start = time.perf_counter()
        _, size = networkx.max_weight_clique(graph, weight=None)
        theirs = time.perf_counter() - start
        found, refuted = (
            lab.execute(lab.FOC, "check", "-e", clique(wanted), path, "--threads", 1)
            for wanted in (size, size + 1)
        )
        if (found.status, refuted.status) != (0, 1):
            raise SystemExit(f"the largest cliques for seed {seed} differ")
        rounds.append((found.seconds, refuted.seconds, theirs))
    finding, refuting, theirs = map(min, zip(*rounds, strict=True))
    return size, finding, refuting, theirs


def section() -> str:
    rows = []
    for seed, (vertices, density) in enumerate([(200, 0.5), (200, 0.5), (171, 0.65)]):
        size, *seconds = race(seed, vertices, density)
        ratio = (seconds[0] + seconds[1]) / seconds[2]
        times = [f"{1000 * it:,.0f}" for it in seconds]
        rows.append([f"{vertices} at {density}", str(size), *times, f"**{ratio:.2f}**"])
    header = ["vertices and density", "largest", "found", "next refuted", "NetworkX", "ratio"]
    return (
        f"Interpreted, one thread, milliseconds; NetworkX {networkx.__version__}."
        f"\n\n{lab.table(header, rows)}"
    )
