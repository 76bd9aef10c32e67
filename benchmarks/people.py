"""A store of clients for `through` and `via_properties`. More clients only add to its end."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import Graph

from .stores import Edges, Store

RING, PIECE = 8, 10_000  # clients
SEEDS = [3 * RING * ring for ring in range(500, 600, 20)]
GRAPH: dict[str, Any] = {"key_property": "id"}
VALUES = {
    "home": f"client / {RING}",
    "phone": "client / 4",
    "device": f"client / {RING} * 2 + client % 2",
    "office": "client / 1000 * 50 + client % 1000 * 37 % 1000 / 20",
    "street": "(client + 500) / 1000 * 100 + client % 97",
    "country": "1",  # which every client has
}
CALLS: dict[str, Callable[[Graph, int], sl.Community]] = {
    "detect, through": partial(sl.detect, member_labels=["Client"], through=["Account"]),
    "detect, via_properties": partial(sl.detect, member_labels=["Client"], via_properties=list(VALUES)),
}


def stored(work: Path, count: int) -> Store:
    return Store.of(work / f"people-{count}", "Node", 3 * count, 5 * count, _edges(count))


def prepare(driver: neo4j.Driver) -> None:
    """Nodes are a client, its account and a phone in turn."""
    values = ", ".join(f"n.{name} = 'v' + ({value})" for name, value in VALUES.items())
    with driver.session() as session:
        if session.run("RETURN 3 * COUNT { (:Client) } < COUNT { (:Node) }").value() == [True]:
            for place, change in [(1, "n:Account"), (0, f"n:Client, {values}")]:
                each = f"CALL (n) {{ WITH n, n.id / 3 AS client SET {change} }} IN TRANSACTIONS"
                session.run(f"MATCH (n:Node) WHERE n.id % 3 = {place} {each}").consume()
        for name in VALUES:
            session.run(f"CREATE INDEX IF NOT EXISTS FOR (n:Client) ON (n.{name})").consume()
        session.run("CALL db.awaitIndexes(3600)").consume()


def _edges(count: int) -> Iterator[Edges]:
    """An account has its client, three phones of its ring's, and one of the 3,000 before."""
    for first in range(0, count, PIECE):
        draw, clients = np.random.default_rng(first), np.arange(first, first + PIECE)
        phones = [clients - clients % RING + draw.integers(RING, size=PIECE) for _ in range(3)]
        phones.append(np.abs(clients - draw.integers(3000, size=PIECE)))
        heads = np.concatenate([3 * clients, *(3 * some + 2 for some in phones)])
        yield np.tile(3 * clients + 1, 5), heads, np.ones(len(heads))
