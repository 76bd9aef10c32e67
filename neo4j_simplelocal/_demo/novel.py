"""The demo's graph: the characters of Les Misérables, each of whom knows one person in a far larger generated crowd.

The characters and their co-appearances are Knuth's (The Stanford GraphBase, 1993), as NetworkX ships them.
"""

from __future__ import annotations

import random
from typing import Any

import networkx as nx

from .._neo4j.load.batches import Rules
from .._neo4j.load.loading import load
from .._neo4j.session.database import Database
from .._staged.bare import Edge, add_edges
from .._staged.shapes import Key
from .._staged.stage import new_stage

GRAPH: dict[str, Any] = {"node_labels": ["Person"], "relationship_types": ["KNOWS"], "key_property": "name"}
SEED = "Enjolras"
GROUPS, GROUP_SIZE, FRIENDS = 800, 25, 5


def edges() -> list[Edge]:
    characters = nx.les_miserables_graph()
    found = [Edge(one, other, float(weight)) for one, other, weight in characters.edges(data="weight")]
    draw, crowd = random.Random(0).random, GROUPS * GROUP_SIZE  # Only `random` gives the same in every Python.
    for i in range(crowd):
        first = i - i % GROUP_SIZE
        others = {first + int(draw() * GROUP_SIZE) for _ in range(FRIENDS)}
        if draw() < 0.5:
            others.add(int(draw() * crowd))
        found += [Edge(f"crowd-{i}", f"crowd-{other}", 1.0) for other in sorted(others - {i})]
    return found + [Edge(name, f"crowd-{int(draw() * crowd)}", 1.0) for name in sorted(characters)]


def ensure_loaded(database: Database) -> None:
    wanted = edges()
    with database.reading() as cypher:
        stored = cypher("MATCH (:Person)-[r:KNOWS]->() RETURN count(r)")[0][0]
    if stored != len(wanted):
        with new_stage() as stage:
            add_edges(stage, wanted, Key("Person", "name"), "KNOWS")
            stage.finish()
            load(database, stage, Rules(is_key_type_given=True))
