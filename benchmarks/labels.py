"""Written labels: the cost of a large one, of a refresh, and what rewriting one does to other transactions."""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

import neo4j

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._sandbox.server import Sandbox

from .measure import race, table, target, timed
from .relay import Relay
from .revision import ROOT, checkout, in_child

GROUP, GROUPS = 100, 4100  # Each group is a cycle, joined to no other.
SIZES = (20_000, 200_000)
GRAPH: dict[str, Any] = {"node_labels": ["Member"], "key_property": "id"}
DELAY = 0.04
BUSY_GROUPS, BUSY_SECONDS, CLIENTS = 20, 30, 3
LOAD = """UNWIND range(0, $groups - 1) AS group CALL (group) {
  UNWIND range(0, $size - 1) AS i CREATE (n:Member {id: group * $size + i}) WITH collect(n) AS nodes
  UNWIND range(0, $size - 1) AS i WITH nodes[i] AS a, nodes[i - 1] AS b CREATE (a)-[:NEXT]->(b)
} IN TRANSACTIONS OF 100 ROWS"""


@contextmanager
def server(home: Path) -> Iterator[tuple[Sandbox, neo4j.Driver]]:
    sandbox = Sandbox(home)
    try:
        sandbox.start(memory="4g")
        with sandbox.login().driver() as driver:
            yield sandbox, driver
    finally:
        sandbox.stop()


def ensure_members(driver: neo4j.Driver) -> None:
    with driver.session() as session:
        if not session.run("MATCH (n:Member) RETURN 1 LIMIT 1").values():
            session.run(LOAD, groups=GROUPS, size=GROUP).consume()
            session.run("CREATE INDEX FOR (n:Member) ON (n.id)").consume()
        session.run("CALL db.awaitIndexes()").consume()


def large(driver: neo4j.Driver) -> None:
    graph, times = sl.Neo4jGraph(driver, **GRAPH), {}
    for size in SIZES:
        found = sl.improve(graph, range(size))
        steps = (
            partial(graph.write, found, "Large"),
            partial(graph.write, found, "Large"),
            partial(graph.clear, "Large"),
        )
        times[size] = race(*steps, rounds=3)
    table(["members", "write, seconds", "the same again", "clear"], ([size, *times[size]] for size in SIZES))
    small, big = (times[size][0] / size for size in SIZES)
    target(f"time for each member, {SIZES[1]:,} over {SIZES[0]:,}", big / small, most=1.5)


def application(driver: neo4j.Driver, done: Event, seed: int) -> Counter[str]:
    """Transactions that each change three of the label's nodes in turn, and are not retried."""
    chance, endings = random.Random(seed), Counter[str]()
    with driver.session() as session:
        while not done.is_set():
            try:
                with session.begin_transaction() as transaction:
                    for id in chance.sample(range((BUSY_GROUPS + 1) * GROUP), 3):
                        transaction.run("MATCH (n:Member {id: $id}) SET n.seen = timestamp()", id=id).consume()
                        time.sleep(0.02)
                endings["committed"] += 1
            except neo4j.exceptions.TransientError:
                endings["deadlock"] += 1
    return endings


def beside_an_application(work: Path, sandbox: Sandbox, driver: neo4j.Driver, revision: str) -> None:
    """The label goes back and forth between two sets that differ by a group at each end."""
    login, rows = sandbox.login(), []
    references = [list(range(first, first + BUSY_GROUPS * GROUP)) for first in (0, GROUP)]
    for name, source in ((revision, checkout(work, revision)), ("now", ROOT)):
        done = Event()
        with Relay(login.uri, DELAY) as relay, ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(application, driver, done, seed) for seed in range(CLIENTS)]
            try:
                writes = in_child(source, "labels_child.py", (relay.uri, login.auth, GRAPH, references, BUSY_SECONDS))
            finally:
                done.set()
        endings = sum((client.result() for client in clients), Counter[str]())
        rows.append((name, writes, endings.total(), endings["deadlock"], endings["deadlock"] / writes))
    table(["", "writes", "the application's transactions", "deadlock victims", "for each write"], rows)
    target(f"victims for each write, now over {revision}", rows[1][-1] / max(rows[0][-1], 1e-9), most=0.5)


def refreshing(sandbox: Sandbox) -> None:
    login = sandbox.login()
    with closing(Bolt.connect(login)) as database:
        bank.ensure_loaded(database)
    alerts = [[f"C{number:05}"] for number in range(47, bank.CLIENTS, 60)]
    with Relay(login.uri, DELAY) as relay, sl.Neo4jGraph.connect(relay.uri, login.auth, **bank.GRAPH) as graph:

        def batch() -> None:
            results = sl.detect_many(graph, alerts, **bank.OPTIONS)
            found = [result for result in results if isinstance(result, sl.Community)]
            graph.write(found, "Ring", write_property="cases", merge=0.5, min_strength=3.5)

        timed(batch)
        asking, again = race(batch, partial(graph.refresh, "Ring"), rounds=3)
    table([f"{len(alerts)} alerts", "seconds"], [("the batch and its write", asking), ("refresh", again)])
    target("refresh over the batch", again / asking, most=1.05)


def run(work: Path, revision: str) -> None:
    with server(work / "labels") as (sandbox, driver):
        ensure_members(driver)
        large(driver)
        beside_an_application(work, sandbox, driver, revision)
    with server(work / "labels-bank") as (sandbox, _):
        refreshing(sandbox)
