"""A ring of cliques in which a label is written, and changes to it. Clique i holds the nodes 6i to 6i + 5."""

import warnings
from contextlib import contextmanager

import networkx as nx

import neo4j_simplelocal as sl

FIRST, SECOND, THIRD = (tuple(range(first, first + 6)) for first in (0, 6, 12))
WRITE = "MATCH (n:Node {id: $id}) CALL simplelocal.detect.write([n], $config)"


def cliques(db, **options):
    db.store(nx.ring_of_cliques(30, 6))
    return db.graph(**options)


def befriend(db, newcomer, friends):
    db.store(nx.Graph([(newcomer, friend) for friend in friends]))


def move(db, node, friends):
    db.run("MATCH (:Node {id: $id})-[r]-() DELETE r", id=node)
    befriend(db, node, friends)


def delete(db, *nodes):
    db.run("MATCH (n:Node) WHERE n.id IN $ids DETACH DELETE n", ids=list(nodes))


def element_id(db, node):
    return db.one("MATCH (n:Node {id: $id}) RETURN elementId(n)", id=node)


def values(db, name):
    return dict(db.run("MATCH (n:Node) WHERE n[$name] IS NOT NULL RETURN n.id, n[$name]", name=name))


def copy_store(db):
    """Replace every node by a copy with another element id, as an export and an import do."""
    nodes = db.run("MATCH (n) RETURN elementId(n), labels(n), properties(n) ORDER BY elementId(n) DESC")
    edges = db.run("MATCH (a)-[r]->(b) RETURN elementId(a), elementId(b)")
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH (n) DETACH DELETE n").consume()
        copies = {
            id: transaction.run(f"CREATE (n:{':'.join(labels)} $all) RETURN elementId(n)", all=all).single()[0]
            for id, labels, all in nodes
        }
        transaction.run(
            "UNWIND $edges AS edge MATCH (a) WHERE elementId(a) = edge[0] MATCH (b) WHERE elementId(b) = edge[1] "
            "CREATE (a)-[:LINK]->(b)",
            edges=[[copies[tail], copies[head]] for tail, head in edges],
        )


@contextmanager
def heard():
    """A list that has the texts of the block's warnings when it ends."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sl.SimpleLocalWarning)
        yield texts
    texts += [str(one.message) for one in caught if one.category is sl.SimpleLocalWarning]
