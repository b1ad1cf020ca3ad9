"""Runs the benchmark's sections, compares all answers, and rewrites their parts of the docs."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path

import automaton
import cliques
import cluster
import costs
import everyday
import feeds
import frames
import gains
import hubs
import hunt
import lab
import live
import maps
import mixed_hunt
import own
import released
import sources
import tables
import tpch
import wide

PAGE = lab.ROOT / "docs" / "benchmarks.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("sections", nargs="*", help="the sections to run; all by default")
    paths = {"type": Path, "nargs": "+", "default": [], "metavar": "FILE"}
    for flag, purpose in {
        "--maps": "PACE .gr or .gr.xz maps, largest last; generated grids by default",
        "--hubs": "graphs with hubs and no promise, for the section `auto`",
        "--feeds": "folders of sound transit feeds, for the section `feed`",
        "--small": "small graphs, for the section `blocks`",
    }.items():
        parser.add_argument(flag, help=purpose, **paths)  # type: ignore[arg-type]
    parser.add_argument("--limit", type=float, default=30, help="seconds for one rule")
    parser.add_argument("--scale", type=int, default=10**8, help="vertices of the largest grid")
    parser.add_argument("--seed", type=int, default=10_000, help="the hunt's first seed")
    parser.add_argument("--rules", type=int, default=500, help="the hunt's rules on graphs")
    parser.add_argument("--mixed", type=int, default=200, help="the hunt's mixed rules")
    parser.add_argument("--families", type=int, default=5, help="how many each of those meets")
    parser.add_argument("--released", default="329a911", help="the commit to compare with")
    parser.add_argument("--page", type=Path, default=PAGE, help="the page to rewrite")
    options = parser.parse_args()

    os.environ.setdefault("FOC_CACHE", str(lab.WORK / "cache"))
    lab.prepare()
    given = options.maps or [lab.generated("grid", size, 35) for size in (250_000, 10**6)]
    graphs = [lab.unpacked(path) for path in given]
    sections: dict[str, Callable[[], str]] = {
        "tpch": lambda: tpch.race("csv"),
        "parquet": lambda: tpch.race("parquet"),
        "frames": frames.race,
        "wide": wide.race,
        "json": sources.json_lines,
        "postgres": sources.postgres,
        "loaded": tpch.loaded,
        "cluster": lambda: cluster.apart("speed", graphs[0]),
        "cluster-traffic": lambda: cluster.apart("traffic"),
        "cluster-memory": lambda: cluster.apart("capped"),
        "feed": lambda: feeds.feed(options.feeds),
        "rows": everyday.rows,
        "init": everyday.init,
        "by-hand": lambda: maps.by_hand(graphs),
        "sharing": lambda: maps.sharing(graphs),
        "own-data": own.section,
        "threads": lambda: maps.threads(graphs),
        "engines": lambda: maps.engines(graphs, options.limit),
        "loading": lambda: maps.loading(graphs),
        "tables": lambda: tables.tables(options.limit),
        "wheel": lambda: hubs.wheel(options.page.with_name("growth.svg")),
        "growth": lambda: hubs.growth(options.limit),
        "auto": lambda: hubs.choice(options.hubs, options.limit),
        "automaton": automaton.section,
        "hunt": lambda: hunt.section(options.seed, options.rules),
        "gains": lambda: gains.section(options.seed),
        "mixed-hunt": lambda: mixed_hunt.section(options.seed, options.mixed, options.families),
        "clique": cliques.section,
        "live": live.growth,
        "dataflow": live.dataflow,
        "live-worst": live.worst,
        "live-memory": live.memory,
        "blocks": lambda: costs.blocks(given[0], options.small),
        "pieces": costs.pieces,
        "scale": lambda: costs.scale(options.scale),
        "first-build": costs.first_build,
        "building": costs.building,
    }
    # These run only when they are named, and stay off the page.
    comparisons: dict[str, Callable[[], str]] = {
        "released": lambda: released.speed(options.released, graphs[-1]),
        "released-automaton": lambda: released.automaton(options.released),
        "released-files": lambda: released.files(options.released),
        "released-build": lambda: released.building(options.released),
    }
    known = sections | comparisons
    if unknown := set(options.sections) - set(known):
        parser.error(f"no section {', '.join(unknown)}; choose from {', '.join(known)}")
    for name in options.sections or sections:
        text = known[name]()
        print(f"## {name}\n\n{text}\n", flush=True)
        if name in sections:
            write(options.page, name, text)


def write(page: Path, name: str, text: str) -> None:
    """Replaces the section's part of the page, or adds it at the end."""
    part, old = f"<!-- {name} -->\n{text}\n<!-- end -->", page.read_text() if page.exists() else ""
    new, found = re.subn(f"<!-- {name} -->.*?<!-- end -->", lambda _: part, old, flags=re.DOTALL)
    page.write_text(new if found else f"{old}\n{part}\n")


if __name__ == "__main__":
    main()
