"""Timing side by side, peak memory, and tables in Markdown."""

from __future__ import annotations

import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import psutil

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def race(*rivals: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each one's best time. They take turns, so that a busy spell of the machine slows them all."""
    times = [[timed(rival)[1] for rival in rivals] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def allocated(work: Callable[[], object]) -> int:
    """The peak of what Python and NumPy allocate for it, in bytes, touched or not."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def command(*arguments: object) -> tuple[float, float]:
    """Run simplelocal, and return its seconds and its peak resident MB."""
    started, peak = time.perf_counter(), 0
    words = [sys.executable, "-m", "neo4j_simplelocal", *map(str, arguments)]
    with psutil.Popen(words, stdout=subprocess.DEVNULL, env=os.environ | {"TQDM_DISABLE": "1"}) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        if process.wait():
            sys.exit(f"simplelocal {arguments[0]} failed.")
    return time.perf_counter() - started, peak / 1e6


def overlap(found: Collection[Any], truth: Collection[Any]) -> tuple[float, float, float]:
    """Precision, recall and F1."""
    shared = len(set(found).intersection(truth))
    return shared / max(len(found), 1), shared / len(truth), 2 * shared / (len(found) + len(truth))


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{' --- |' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)
    print()


def target(what: str, value: float, *, least: float | None = None, most: float | None = None) -> None:
    met = (least is None or value >= least) and (most is None or value <= most)
    goal = f"at least {least:g}" if most is None else f"at most {most:g}"
    print(f"{what}: {_cell(float(value))} ({goal}: {'met' if met else 'MISSED'})", flush=True)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.3g}" if isinstance(value, float) and value < 100 else f"{value:,.0f}"
