"""A Dask cluster of four workers on this machine, against one process on the same cores.

Each section runs as a program of its own, in a network namespace that has only loopback.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import fo_check
from distributed import Client, LocalCluster

import lab
import live
import railway
import tpch

LOOPBACK = lab.ROOT / "compiler" / "python" / "tests" / "loopback.py"
WORKERS = 4

# The rows of the five tables at scale 1.
TPCH_ROWS = 8_651_215

# The system refuses a process more memory than the cap. Dask is told less, as it spills late.
CAP, TOLD = 700 * 10**6, 450 * 10**6


def apart(section: str, *words: lab.Word) -> str:
    python = sys.executable
    command = ["unshare", "-rn", python, LOOPBACK, python, __file__, section, *words]
    done = lab.execute(*command)
    if done.status:
        raise SystemExit(done.complaint)
    return done.output.strip()


@contextmanager
def cluster(**options: Any) -> Iterator[Any]:
    local = {"host": "127.0.0.1", "processes": True, "dashboard_address": None}
    options |= {"n_workers": WORKERS, "threads_per_worker": 1, **local}
    with LocalCluster(**options) as started, Client(started) as client:
        yield client


def sent(client: Any) -> int:
    each = client.run(lambda dask_worker: dask_worker.transfer_outgoing_bytes_total)
    return int(sum(each.values()))


def timed(
    client: Any, rules: Path, data: Path, alone: fo_check.Report, shards: int | None
) -> float:
    start = time.perf_counter()
    report = fo_check.dask.check(client, rules, data, shards=shards, progress=False)
    seconds = time.perf_counter() - start
    for name, result in alone.items():
        ours = report[name]
        if (ours.holds, ours.count, ours.answers) != (result.holds, result.count, result.answers):
            raise SystemExit(f"`{name}` differs on {shards} shards")
    return seconds


def speed(graph: str) -> str:
    model = railway.model(64)
    cases = {
        "TPC-H, Parquet": (tpch.RULES, tpch.generated(1, "parquet")[0]),
        "TPC-H, CSV": (tpch.RULES, tpch.generated(1, "csv")[0]),
        "railway, size 64": (
            lab.HERE / "railway.fo",
            live.written("railway", model, railway.HEADERS),
        ),
        Path(graph).stem: (lab.HERE / "graphs.fo", Path(graph)),
    }
    rows = []
    for name, (rules, data) in cases.items():
        one = min(lab.execute(lab.FOC, "check", rules, data).seconds for _ in range(2))
        alone = fo_check.check(rules, data)
        with cluster() as client:
            times = [timed(client, rules, data, alone, shards) for shards in (1, 3, 16, None)]
        rows.append([name, f"{one:.2f}", *(f"{it:.1f} {lab.factor(it / one)}" for it in times)])
    return lab.table(["data", "`foc check`", "1 shard", "3", "16", "default"], rows)


def traffic() -> str:
    folder, rows = tpch.generated(1, "parquet")[0], []
    with cluster() as client:
        for rule in [*lab.rule_names(tpch.RULES), None]:
            before = sent(client)
            fo_check.dask.check(client, tpch.RULES, folder, rule=rule, progress=False)
            each = (sent(client) - before) / TPCH_ROWS
            rows.append([f"`{rule}`" if rule else tpch.TOGETHER, f"{each:.1f}"])
    return lab.table(["rule", "bytes sent for each row"], rows)


def capped() -> str:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))

    def peak() -> int:
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024

    folder = tpch.generated(1, "parquet")[0]
    whole = lab.finished(lab.interpreted(tpch.RULES), folder).peak_bytes
    command = [str(word) for word in (lab.FOC, "check", tpch.RULES, folder)]
    if subprocess.run(command, preexec_fn=cap, capture_output=True).returncode in (0, 1):
        raise SystemExit("one process got by under the cap")
    with cluster(memory_limit=TOLD) as client:
        client.run(cap)
        seconds = timed(client, tpch.RULES, folder, fo_check.check(tpch.RULES, folder), None)
        most = max(client.run(peak).values())
    return (
        f"One process takes {whole / 1e6:.0f} MB, and fails under a cap of {CAP / 1e6:.0f} MB."
        f" Workers that each have that cap, and a `memory_limit` of {TOLD / 1e6:.0f} MB, give its"
        f" report in {seconds:.0f} s. None took more than {most / 1e6:.0f} MB."
    )


if __name__ == "__main__":
    sections: dict[str, Any] = {"speed": speed, "traffic": traffic, "capped": capped}
    print(sections[sys.argv[1]](*sys.argv[2:]))
