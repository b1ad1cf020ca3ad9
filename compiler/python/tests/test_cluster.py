"""On a real cluster, which each test run starts for itself."""

import gc
import os
import signal
import time
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client, WorkerPlugin, get_task_stream
from sharded import agree
from test_check import ORDERS, ROOT, foc
from test_random import cases, compare
from test_shards import ON_EDGES, ON_ROWS, grid, rows

import fo_check


@pytest.fixture(scope="module")
def client(local_cluster):
    with local_cluster(4) as cluster, Client(cluster) as client:
        yield client


def on(client):
    return partial(fo_check.dask.check, client)


def test_the_report_is_that_of_one_machine(client, write):
    agree(ON_ROWS, write("T.csv", rows(30_000)), shards=[None, 1, 16], by=on(client))
    graphs, edges = ROOT / "tests/bench/graphs.fo", write("g.edges", grid(20))
    agree(graphs, edges, shards=[3], undirected=True, by=on(client))
    agree("query q(x): E(x,_) & connected[E](x,0)", edges, shards=[3], by=on(client))


def test_random_rules_agree(client, tmp_path):
    outcomes = [compare(*case, by=on(client)) for case in cases(1000, 4, tmp_path)]
    assert "some answers" in outcomes


def test_the_command_prints_what_it_does_on_one_machine(client, tmp_path):
    words = ["check", ORDERS[0], "orders", "--junit", tmp_path / "out.xml"]
    cluster = ["--cluster", client.scheduler.address, "--shards", 2]
    alone, done = (foc(*words, *more, cwd=ORDERS[1].parent) for more in [[], cluster])
    assert (done.returncode, done.stdout, done.stderr) == (0, alone.stdout, "")
    assert 'name="slow"' in (tmp_path / "out.xml").read_text()
    assert foc("check", "-e", "deny all(o in orders): true", ORDERS[1], *cluster).returncode == 1
    refused = foc("check", "-e", "reach[E](x,x)", ORDERS[1], *cluster)
    assert refused.returncode == 2 and "rule `main` cannot be sharded" in refused.stderr


def test_the_workers_share_the_reading(client, write):
    with get_task_stream(client) as stream:
        fo_check.dask.check(client, ON_ROWS, write("T.csv", rows(30_000)), shards=4)
    readers = {task["worker"] for task in stream.data if "fo_check_read" in str(task["key"])}
    assert len(readers) > 1


def test_a_fault_on_a_worker_comes_back_as_an_error(client, write):
    with pytest.raises(fo_check.Error, match="T.csv:42: "):
        fo_check.dask.check(client, ON_ROWS, write("T.csv", rows(40) + "1\n"))


def test_progress_is_shown_and_nothing_is_left_behind(client, write, capsys):
    fo_check.dask.check(client, ON_EDGES, write("g.edges", grid(9)), progress=True)
    assert "fo-check: listing the files, " in capsys.readouterr().err
    with pytest.raises(fo_check.Error, match="no answer within the timeout"):
        fo_check.dask.check(client, ON_ROWS, write("T.csv", rows(9)), timeout=0.001)
    gc.collect()
    for _ in range(600):
        if not any(client.has_what().values()):
            return
        time.sleep(0.1)
    pytest.fail(f"the workers still hold {client.has_what()}")


def test_a_worker_with_another_version_is_named(client, write):
    def pose(version):
        import fo_check

        fo_check.__version__ = version

    worker = min(client.nthreads())
    client.run(pose, "0.0.1", workers=[worker])
    try:
        with pytest.raises(fo_check.Error, match=f"the worker {worker} has fo-check 0.0.1"):
            fo_check.dask.check(client, ON_ROWS, write("T.csv", rows(9)))
    finally:
        client.run(pose, fo_check.__version__, workers=[worker])


def test_a_worker_that_is_killed_changes_nothing(client, write, tmp_path):
    mark = tmp_path / "killed"

    class Killer(WorkerPlugin):
        """The first worker to finish a job dies, with all that it has read and been sent."""

        def transition(self, key, start, finish, **_):
            if finish == "memory" and "fo_check_job" in str(key):
                try:
                    mark.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    client.register_plugin(Killer(), name="killer")
    agree(ON_ROWS, write("T.csv", rows(30_000)), shards=[8], by=on(client))
    client.unregister_worker_plugin("killer")
    assert mark.exists()


def test_workers_check_what_is_too_large_for_any_one_of_them(client, tmp_path):
    """Here the cap is fo-check's own budget. The benchmark has the system enforce one."""
    count, cap = 2_000_000, "24 MiB"
    keys = np.random.default_rng(0).permutation(count) * 1_000_003
    keys[7] = keys[-1]
    pq.write_table(pa.table({"key": keys}), tmp_path / "T.parquet", row_group_size=50_000)
    rule = "deny twice(a b in T): a < b & a.key = b.key"
    with pytest.raises(fo_check.Error, match="budget"):
        fo_check.check(rule, tmp_path, memory=cap)
    report = fo_check.dask.check(client, rule, tmp_path, memory=cap)
    assert report["twice"].answers == [("T#8", f"T#{count}")]
