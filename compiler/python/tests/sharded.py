"""Runs a cluster's tasks in this process, which is quick enough for many rules."""

import pickle
import warnings
from dataclasses import replace

import fo_check
from fo_check._report import report_of
from fo_check._request import request
from fo_check.dask import _driver


class Done:
    """Stands for a future."""

    def __init__(self, value):
        self.value = value


class InProcess:
    """Stands for a session. `watch` sees the name and the result of each task."""

    def __init__(self, watch=None, pickles=False):
        self.watch, self.pickles = watch, pickles

    def seconds(self):
        return 0.0

    def run(self, doing, graph, keys):
        known = {}

        def value(task):
            if isinstance(task, Done):
                return task.value
            if isinstance(task, list):
                return [value(part) for part in task]
            if isinstance(task, tuple):
                return task[0](*map(value, task[1:])) if callable(task[0]) else known[task]
            return task

        for key, task in graph.tasks.items():
            known[key] = pickle.loads(pickle.dumps(value(task))) if self.pickles else value(task)
            if self.watch:
                self.watch(key[0].removeprefix("fo_check_").split("-")[0], known[key])
        return [Done(known[key]) for key in keys]

    def results(self, futures):
        return [future.value for future in futures]

    def values(self, doing, graph, keys):
        return self.results(self.run(doing, graph, keys))


def check(rules, *data, shards=3, limit=10, session=None, **flags):
    start = _driver.planned(request(rules, data, limit, flags), None)
    return report_of(_driver.lead(session or InProcess(), start, shards, (1, 1 << 30), False))


def comparable(report):
    """A witness can be any, so only whether there is one is kept of it."""
    return [
        replace(it, witness=dict.fromkeys(it.witness), rows={}) if it.witness else it
        for it in report.values()
    ]


def agree(rules, *data, shards=(1, 3, 7), by=check, **flags):
    """Asserts that each number of shards gives what one machine does, and gives that."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fo_check.RuleWarning)
        alone = fo_check.check(rules, *data, **flags)
        for count in shards:
            found = by(rules, *data, shards=count, **flags)
            assert comparable(found) == comparable(alone), f"{count} shards: {rules} on {data}"
    return alone
