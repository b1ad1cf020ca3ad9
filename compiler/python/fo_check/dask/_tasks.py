"""What a Dask task calls. Each is a pure function, so any task can run twice."""

from __future__ import annotations

from typing import Any

from .._native import Batch, Cluster


def call(method: str, arguments: tuple[object, ...], run: Cluster) -> Any:
    return getattr(run, method)(*arguments)


def apply(at: int, shard: int, run: Cluster, inputs: list[list[Batch]]) -> Batch:
    return run.apply(at, shard, inputs)[0]


def split(at: int, shard: int, run: Cluster, inputs: list[list[Batch]]) -> list[list[Batch]]:
    """For each shard, the batches that go there."""
    return [[batch] for batch in run.apply(at, shard, inputs)]


def scan(at: int, parts: list[int], run: Cluster, batches: list[Batch]) -> Batch:
    return run.scan(at, parts, batches)


def stretch(start: int, stop: int, routed: list[list[Batch]]) -> list[list[Batch]]:
    return routed[start:stop]


def merge(stretches: list[list[list[Batch]]]) -> list[list[Batch]]:
    """Joins what several senders have for the same shards."""
    return [[batch for sent in each for batch in sent] for each in zip(*stretches, strict=True)]


def arrive(stretches: list[list[list[Batch]]]) -> list[Batch]:
    return merge(stretches)[0]


def describe(rows: list[int], batch: Batch) -> str:
    return Cluster.describe(batch, rows)
