"""Graphs in which records or clients are tied through shared things, and the rules that people use on them."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import neo4j
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from neo4j_simplelocal._demo import bank
from neo4j_simplelocal._neo4j.names import quote
from neo4j_simplelocal._neo4j.session.database import batches

from .measure import overlap
from .stores import Array

Trial = tuple[int, list[int]]  # a seed and its group

HUB_LIMITS = (2, 3, 5, 10, 20, 50, 100)
FIELDS = {"GivenName": 0.02, "Surname": 0.1, "Born": 0.3, "Street": 0.2, "Town": 0.01, "Phone": 10}  # values a person
MISSING, MISTYPED = 0.15, 0.2


@dataclass(frozen=True)
class Records:
    """Nodes are numbered from 0, and the members' label is that of the first."""

    name: str
    labels: list[str]
    links: list[tuple[int, int, str]]
    groups: list[list[int]]

    def trials(self, count: int) -> list[Trial]:
        draw = np.random.default_rng(0)
        groups = [self.groups[i] for i in draw.integers(len(self.groups), size=count)]
        return [(int(draw.choice(group)), group) for group in groups]

    def rule(self, trials: Sequence[Trial], least: int) -> float:
        """The components of those who share so many things, at the limit on hubs that turns out best."""
        size = len(self.labels)
        tails, heads = np.array([link[:2] for link in self.links if self.labels[link[1]] != self.labels[0]]).T
        owned = sp.csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size)).sign()
        scores = []
        for limit in HUB_LIMITS:
            rare = owned[:, np.flatnonzero(owned.sum(axis=0) <= limit)]
            tied = (rare @ rare.T >= least).astype(float)
            scores.append(mean_f1(connected_components(tied, directed=False)[1], trials))
        return max(scores)

    def store(self, driver: neo4j.Driver) -> list[str]:
        """In place of all that the database holds. Returns the nodes' element ids."""
        ids: dict[int, str] = {}
        with driver.session() as session:
            session.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS").consume()
            for label in set(self.labels):
                create = f"UNWIND $numbers AS number CREATE (n:{quote(label)}) RETURN number, elementId(n)"
                for numbers in batches([number for number, own in enumerate(self.labels) if own == label]):
                    ids.update((row[0], row[1]) for row in session.run(create, numbers=numbers))
            for kind in {link[2] for link in self.links}:
                create = (
                    "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1] "
                    f"CREATE (a)-[:{quote(kind)}]->(b)"
                )
                for rows in batches([[ids[tail], ids[head]] for tail, head, own in self.links if own == kind]):
                    session.run(create, rows=rows).consume()
        return [ids[number] for number in range(len(ids))]


def mean_f1(part_of_node: Array, trials: Sequence[Trial]) -> float:
    parts = (np.flatnonzero(part_of_node == part_of_node[seed]).tolist() for seed, _ in trials)
    return float(np.mean([overlap(part, group)[2] for part, (_, group) in zip(parts, trials, strict=True)]))


def public(folder: Path | None) -> Iterator[Records]:
    """Each subfolder with nodes.csv (id, label), relationships.csv (two ids and a type) and communities.txt."""

    def rows(path: Path) -> list[list[str]]:
        return list(csv.reader(path.read_text("utf-8").splitlines()))[1:]

    for nodes in sorted(folder.glob("*/nodes.csv")) if folder else []:
        if (known := nodes.with_name("communities.txt")).is_file():
            links = [(int(tail), int(head), kind) for tail, head, kind in rows(nodes.with_name("relationships.csv"))]
            groups = [list(map(int, line.split())) for line in known.read_text().splitlines()]
            yield Records(nodes.parent.name, [row[1] for row in rows(nodes)], links, groups)


def demo_bank() -> Records:
    made = bank.generate()
    labelled = [(name, label) for label, names in made.nodes.items() for name in names]
    number = {name: i for i, (name, _) in enumerate(labelled)}
    links = [(number[row[0]], number[row[1]], kind) for kind, rows in made.relationships.items() for row in rows]
    rings = [[number[client] for client in ring] for ring in made.rings]
    return Records("the demo's bank", [label for _, label in labelled], links, rings)


def duplicates(people: int, copies: range) -> Records:
    """Each person has some records, in which a value may be missing or mistyped. A few values are very common."""
    draw = np.random.default_rng(0)
    person_of = np.repeat(np.arange(people), draw.integers(copies.start, copies.stop, people))
    labels, links = ["Record"] * len(person_of), []
    for label, share in FIELDS.items():
        variety = int(share * people)
        values = (variety * draw.random(people) ** 2).astype(int)[person_of]
        fate = draw.random(len(values))
        values = np.where(fate < MISTYPED, variety + np.arange(len(values)), values)
        records = np.flatnonzero(fate < 1 - MISSING)
        distinct, thing_of = np.unique(values[records], return_inverse=True)
        links += [(record, len(labels) + thing, "HAS") for record, thing in np.stack([records, thing_of], 1).tolist()]
        labels += [label] * len(distinct)
    groups = np.split(np.arange(len(person_of)), np.flatnonzero(np.diff(person_of)) + 1)
    name = f"generated, {copies.start} to {copies.stop - 1} records each of {people:,} people"
    return Records(name, labels, links, [group.tolist() for group in groups])
