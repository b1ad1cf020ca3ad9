"""Random rules agree on shards and on one machine, which the Rust tests hold to the oracle.

For a longer run: `python test_random.py FIRST_SEED COUNT`.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import sharded

import fo_check

ROOT = Path(__file__).parents[3]
CASES = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "cases"


def cases(first, count, folder):
    """Each rule by itself, with its seed and its tables."""
    subprocess.run([CASES, str(first), str(count), folder], check=True)
    for seed in range(first, first + count):
        case = Path(folder, str(seed))
        definitions = (case / "definitions.fo").read_text()
        for rule in (case / "rules.fo").read_text().splitlines():
            yield seed, definitions + rule, case / "tables"


def compare(seed, rule, tables, by=sharded.check):
    try:
        alone = sharded.agree(rule, tables, shards=[1 + seed // 2 % 5], limit=None, by=by)
    except fo_check.Error as error:
        if "cannot be sharded" not in str(error):
            raise
        return "refused: " + ("reach" if "reach[" in rule else "other")
    return "some answers" if any(it.count or it.witness for it in alone.values()) else "agreed"


def test_random_rules_agree(tmp_path):
    tally = Counter(compare(*case) for case in cases(0, 100, tmp_path))
    assert tally["some answers"] > 200, tally
    assert tally["refused: other"] < tally.total() / 50, tally


def test_everyday_words_agree_or_are_refused_by_name(tmp_path):
    tally = Counter()
    for seed, text, tables in cases(2**32, 40, tmp_path):
        is_named = re.search(r"split|range|digit| has |reach\[", text.splitlines()[-1])
        tally[compare(seed, text, tables), bool(is_named)] += 1
    assert tally["some answers", False] > 40, tally
    assert tally["refused: other", False] < tally.total() / 50, tally


if __name__ == "__main__":
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for case in cases(int(sys.argv[1]), int(sys.argv[2]), folder):
            try:
                tally[compare(*case)] += 1
            except (AssertionError, fo_check.Error) as fault:
                tally["faults"] += 1
                print(f"seed {case[0]}: {case[1].splitlines()[-1]}\n  {str(fault)[:200]!r}")
    print(tally)
    sys.exit(bool(tally["faults"]))


def test_mixed_rules_agree_or_are_refused(tmp_path):
    tally = Counter(compare(*case) for case in cases(1_000_000, 144, tmp_path))
    assert tally["some answers"] > 50, tally
