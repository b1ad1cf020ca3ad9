"""`fo_check.Live` agrees with a fresh check."""

import random
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import fo_check

RULES = """
query dead_end(x): Road(_,x) & !Road(x,_);
deny one_way(x, y): Road(x,y) & !Road(y,x);
check no_loop: forall x. !Road(x,x);
"""


def test_each_batch_tells_what_a_fresh_check_would():
    rng, roads = random.Random(0), {("0", "1")}
    live = fo_check.Live(RULES, tables={"Road": roads}, limit=None)
    before = live.report
    assert before == fo_check.check(RULES, tables={"Road": roads})
    for _ in range(100):
        gone = rng.sample(sorted(roads), min(len(roads), rng.randrange(3)))
        new = {(str(rng.randrange(8)), str(rng.randrange(8))) for _ in range(2)} - roads
        roads = roads - set(gone) | new
        report = live.apply(insert={"Road": new}, delete={"Road": gone})
        fresh = fo_check.check(RULES, tables={"Road": roads}, limit=None)
        assert report.holds == live.holds == fresh.holds
        for name, result in report.items():
            old, now = set(before[name].answers), set(fresh[name].answers)
            assert (result.holds, result.count) == (fresh[name].holds, fresh[name].count)
            assert (set(result.added), set(result.removed)) == (now - old, old - now)
            assert set(live.answers(name)) == now
        before = fresh


def test_frames_edit_the_rows_of_files(write):
    items = write("items.csv", "name,price\nrope,2.5\n")
    live = fo_check.Live('deny odd(i in items): i.price = "" | i.price < 0', items, null="NA")
    new = pd.DataFrame({"name": ["saw", "nail"], "price": [None, -1.0]})
    assert live.apply(insert={"items": new})["odd"].added == [("items#2",), ("items#3",)]
    assert live.apply(delete={"items": [("saw", "NA")]})["odd"].removed == [("items#2",)]
    with pytest.raises(AssertionError, match="odd"):
        live.report.assert_holds()


def test_a_bad_batch_changes_nothing():
    live = fo_check.Live(RULES, tables={"Road": [("a", "b")]})
    with pytest.raises(fo_check.Error, match="the nearest is `Road`"):
        live.apply(insert={"Road": [("b", "a")], "Raod": [("b", "a")]})
    with pytest.raises(fo_check.Error):
        live.apply(insert={"Road": [("b", "a", "c")]})
    assert live.answers("one_way") == [("a", "b")]


def test_threads_take_turns():
    live = fo_check.Live(RULES, tables={"Road": [("a", "b")]})
    with ThreadPoolExecutor(4) as pool:
        reports = pool.map(lambda it: live.apply(insert={"Road": [("a", it)]}), range(200))
    assert sorted(report["dead_end"].count for report in reports) == list(range(2, 202))
