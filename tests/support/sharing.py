"""Stores in which clients share things, and the graph of `via` built whole, by the manual's formula."""

import math
import random
from collections import defaultdict
from contextlib import nullcontext
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from neo4j_simplelocal._reading.matrix import Matrix, MatrixReader
from neo4j_simplelocal._reading.ties import Shares

DEAD_ENDS = "ignore:The run stopped at nodes|Nodes with the label|A thing of"  # as `generated` has them


class Shared:
    """Nodes are numbers, stored as the property `id`. A relationship is (tail, type, head, weight)."""

    def __init__(self, clients=0):
        self.labels, self.relationships = dict.fromkeys(range(clients), "Client"), []

    def add(self, label):
        self.labels[len(self.labels)] = label
        return len(self.labels) - 1

    def share(self, owners, label="Phone", weight=lambda: 1):
        thing = self.add(label)
        self.relationships += [(owner, "HAS", thing, weight()) for owner in owners]
        return thing

    def pay(self, tail, head, weight=1):
        self.relationships.append((tail, "PAID", head, weight))

    def store(self, db):
        for label in set(self.labels.values()):
            ids = [id for id, own in self.labels.items() if own == label]
            db.run(f"UNWIND $ids AS id CREATE (:{label} {{id: id}})", ids=ids)
            db.run(f"CREATE INDEX FOR (n:{label}) ON (n.id)")
        element_ids = dict(db.run("MATCH (n) WHERE n.id IS NOT NULL RETURN n.id, elementId(n)"))
        for kind in {relationship[1] for relationship in self.relationships}:
            db.run(
                "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1] "
                f"CREATE (a)-[:{kind} {{weight: row[2]}}]->(b)",
                rows=[[element_ids[a], element_ids[b], w] for a, own, b, w in self.relationships if own == kind],
            )
        db.run("CALL db.awaitIndexes()")
        return self

    def graph(self, db, **options):
        return db.graph(node_labels=None, relationship_types=None, **options)

    def held(self, things=None, weigh=lambda kind, weight: 1, most=None, ignored=()):
        """Each thing's clients with their weights, and each pair's direct weights. `most` is `max_degree`."""
        counts = defaultdict(int)
        for tail, _, head, _ in self.relationships:
            for end in {tail, head}:
                counts[end] += 1
        owners, direct = defaultdict(dict), defaultdict(list)
        for tail, kind, head, stored in self.relationships:
            weight = weigh(kind, stored)
            if not weight or tail == head or (most and max(counts[tail], counts[head]) > most):
                continue
            client, other = (tail, head) if self.labels[tail] == "Client" else (head, tail)
            is_thing = self.labels[client] == "Client" and (things is None or self.labels[other] in things)
            if self.labels[other] == "Client":
                direct[min(tail, head), max(tail, head)].append(weight)
            elif is_thing and other not in ignored:
                owners[other][client] = max(weight, owners[other].get(client, 0))
        return {thing: clients for thing, clients in owners.items() if len(clients) <= (most or 200)}, direct

    def whole(self, least=1, single=False, **building):
        """The clients' graph, and the clients of each thing that counts."""
        owners, direct = self.held(**building)
        links = defaultdict(list)  # rarity and weight
        for pair, weights in direct.items():
            links[pair] += [(0.5, w) for w in ([max(weights)] + [0] * (len(weights) - 1) if single else weights)]
        for weights in owners.values():
            for a, b in combinations(sorted(weights), 2):
                links[a, b].append((3 / (len(weights) + 1), math.sqrt(weights[a] * weights[b])))
        g = nx.empty_graph(id for id, label in self.labels.items() if label == "Client")
        for pair, of_pair in links.items():
            if len(of_pair) >= least:
                g.add_edge(*pair, weight=(sum(w for _, w in of_pair) * max(r for r, _ in of_pair)) ** 1.5)
        return g, owners


class ViaInMemory(Matrix):
    """The graph of members built whole, and what else a run knows: its things, and its degrees at weights of 1."""

    def __init__(self, made, weigh=lambda kind, weight: 1, least=1, single=False, **building):
        ways = weigh, lambda *stored: int(bool(weigh(*stored)))
        g, plain = (made.whole(least, single, weigh=way, **building)[0] for way in ways)
        super().__init__(nx.to_scipy_sparse_array(g, dtype=float), list(g), None)
        self.plain_degrees = np.array([plain.degree(node, "weight") for node in g])
        self.clients, (self.owners, self.direct) = list(g), made.held(weigh=weigh, **building)

    def reading(self, meter, ties=None):
        reader = MatrixReader(self, meter)
        reader.region.add_nodes(np.arange(self.size))
        reader.region.nodes["plain_degree"] = self.plain_degrees
        reader.shares = self.shares
        return nullcontext(reader)

    def shares(self, members):
        place = {self.clients[member]: i for i, member in enumerate(members)}
        things = [clients for clients in self.owners.values() if len(clients) > 1 and clients.keys() & place]
        dealings = [pair for pair, weights in self.direct.items() if set(pair) <= place.keys() for _ in weights]
        every = things + dealings
        held = [(place[client], i) for i, clients in enumerate(every) for client in clients if client in place]
        counts, are_dealings = np.array(list(map(len, every)), np.int64), np.arange(len(every)) >= len(things)
        return Shares(len(place), *np.array(held, np.int64).reshape(-1, 2).T, counts, are_dealings)


def assert_same(stored, whole):
    assert (stored.nodes, stored.optimal, stored.stop_reason) == (whole.nodes, whole.optimal, "converged")
    figures = ("cut", "volume", "conductance", "relative_conductance")
    assert [getattr(stored, name) for name in figures] == pytest.approx([getattr(whole, name) for name in figures])


def generated(seed, clients=240):
    """Groups of eight that share much, amid everything that could trip a reader: hubs, repeats, loops and zeros."""
    draw, made = random.Random(seed), Shared(clients)

    def weight():
        return draw.choice([0, 0.5, 1, 1, 2, 7.5])

    everyone = range(clients)
    for first in range(0, clients, 8):
        for _ in range(8):
            owners = draw.choices(range(first, first + 8), k=draw.randint(1, 4))
            made.share(owners, draw.choice(["Phone", "Device"]), weight)
    for size in [2] * (clients // 3) + [6, 15, 30, 45, 201]:
        thing = made.share(draw.sample(everyone, size), "Network", weight)
        made.pay(thing, draw.randrange(clients, thing), weight())  # Things have relationships among themselves.
    for client in everyone:
        for _ in range(2):
            payee = draw.choice([client, client ^ 1, client ^ 1, draw.randrange(clients)])
            made.pay(client, payee, weight())
    return made


def rings(count=12):
    """Rings of four clients with eight phones. Then two strangers who have the last two things, and two with none."""
    made = Shared(4 * count + 4)
    for first in range(0, 4 * count, 4):
        for left_out in [*range(4)] * 2:
            made.share([first + i for i in range(4) if i != left_out])
        made.share([first, (first + 6) % (4 * count)], "Address")
        made.pay(first, first + 1)
    for label in ("Phone", "Device"):
        made.share([4 * count, 4 * count + 1], label)
    return made
