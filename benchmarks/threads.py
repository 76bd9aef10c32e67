"""`detect_many` in memory on two threads, against one."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import neo4j_simplelocal as sl

from . import graphs
from .many import seed_sets
from .measure import race, table, target


def speed_up(sample: graphs.Sample) -> tuple[str, float, float, float]:
    batch = partial(sl.detect_many, sl.MemoryGraph.from_scipy(sample.matrix), seed_sets(sample.matrix.shape[0], 1000))
    with ThreadPoolExecutor(1) as single, ThreadPoolExecutor(2) as pair:
        one, two = race(partial(batch, executor=single), partial(batch, executor=pair), rounds=5)
    return sample.name, one, two, one / two


def run() -> None:
    rows = [speed_up(sample) for sample in (graphs.lfr(10, (20, 200), 0.2), graphs.lfr(30, (20, 200), 0.4))]
    table(["1,000 seeds in memory", "one thread, s", "two, s", "speed-up"], rows)
    target("two threads over one", min(row[-1] for row in rows), least=1.7)
