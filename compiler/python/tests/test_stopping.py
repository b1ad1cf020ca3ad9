"""Ctrl-C, the clock, the memory budget and panics each end a run with an exception."""

import multiprocessing
import os
import signal
import threading

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

import fo_check

# No index helps here, and there is no answer to end a search early.
ENDLESS = "deny q(a in T): exists b c in T. a.x * b.x * c.x = -1"
TABLE = {"T": pa.table({"x": np.arange(20_000)})}


def still_works():
    return fo_check.check("exists x. P(x)", tables={"P": ["a"]}).holds


def test_ctrl_c_from_another_thread_stops_a_run():
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The thread could not get there if the run held the interpreter's lock.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        fo_check.check(ENDLESS, tables=TABLE, timeout=120)
    assert still_works()


def test_a_timeout_is_an_error():
    with pytest.raises(fo_check.Error, match="no answer within the timeout of 0.2 s"):
        fo_check.check(ENDLESS, tables=TABLE, timeout=0.2)


def test_the_budget_holds_for_data_and_for_answers():
    large = {"T": pa.table({"x": np.arange(4_000_000)})}
    with pytest.raises(fo_check.Error, match="more memory than the budget of 4 MiB"):
        fo_check.check("T(x) & x < 0", tables=large, memory="4 MiB")
    assert fo_check.check("T(x) & x < 2", tables=large, memory="1GB")["main"].count == 2
    with pytest.raises(fo_check.Error, match="more memory than the budget of 50 MiB"):
        pairs = "query q(x, y): x != y"
        fo_check.check(pairs, tables={"E": nx.path_graph(50_000)}, limit=None, memory=50 << 20)
    # Few enough for the native half, but not as Python's objects.
    with pytest.raises(fo_check.Error, match="more memory than the budget of 50 MiB"):
        fo_check.check(pairs, tables={"E": nx.path_graph(1_000)}, limit=None, memory=50 << 20)
    assert still_works()


def test_a_panic_is_an_error():
    with pytest.raises(fo_check.Error, match="fo-check has a fault.*asked for"):
        fo_check._native.panic()
    assert still_works()


def test_a_batch_that_is_stopped_changes_nothing():
    live = fo_check.Live(ENDLESS, tables={"T": [{"x": 1}]}, timeout=0.5)
    with pytest.raises(fo_check.Error, match="timeout"):
        live.apply(insert=TABLE)
    assert live.apply(insert={"T": [(-1,)]})["q"].added == [("T#1",), ("T#2",)]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    assert still_works()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(still_works).get(120)
