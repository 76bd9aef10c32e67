"""Seeds that come as rows of a search or as a mapper's objects, and namesakes that a filter tells apart."""

import networkx as nx
from support.notices import refused

import neo4j_simplelocal as sl

CLIQUE = tuple(range(6))


def test_rows_of_a_node_and_its_score(db):
    db.store(nx.ring_of_cliques(30, 6))
    hits = db.driver.execute_query("MATCH (n:Node WHERE n.id IN [2, 3]) RETURN 0.9 AS score, n AS node")
    for rows in (hits, hits.records, list(map(tuple, hits.records)), list(map(dict, hits.records))):
        assert sl.detect(db.graph(), rows).nodes == CLIQUE
    keyed = db.driver.execute_query("MATCH (n:Node {id: 2}) RETURN n.id AS id, 0.9 AS score").records
    with refused("rows_advice", column="row['id']"):
        sl.detect(db.graph(), keyed)


def test_neomodels_nodes(db):
    import neomodel

    class Mapped(neomodel.StructuredNode):
        number = neomodel.IntegerProperty(db_property="id")

    db.store(nx.ring_of_cliques(30, 6))
    db.run("MATCH (n:Node) SET n:Mapped")
    seed = Mapped.inflate(db.driver.execute_query("MATCH (n:Node {id: 2}) RETURN n").records[0][0])
    neomodel.db.set_connection(driver=db.driver)
    for nodes in ([seed], seed, [(seed, 0.9)]):
        assert sl.detect(db.graph(), nodes).nodes == CLIQUE
    with refused("objects_advice", kind="Mapped"):
        sl.detect(db.graph(), [Mapped(number=2)])


def test_a_node_filter_tells_tenants_apart(every_db):
    db = every_db
    db.run("DROP CONSTRAINT node_id")
    db.run("CREATE INDEX by_id FOR (n:Node) ON (n.id)")
    db.run("UNWIND range(1, 9) AS tenant UNWIND range(0, 179) AS id CREATE (:Node {id: id, tenant: tenant})")
    link = "MATCH (a:Node {id: edge[0], tenant: 5}), (b:Node {id: edge[1], tenant: 5}) CREATE (a)-[:LINK]->(b)"
    db.run(f"UNWIND $edges AS edge {link}", edges=list(map(list, nx.ring_of_cliques(30, 6).edges)))
    db.run("CALL db.awaitIndexes()")
    graph = db.graph(node_filter="n.tenant = 5")
    found = sl.detect(graph, [2, 3], exclude=[7])
    assert [one.nodes for one in (found, *sl.detect_many(graph, [[2], [8]]))] == [CLIQUE, CLIQUE, tuple(range(6, 12))]
    graph.write(found, "Ring")
    assert graph.refresh("Ring").node_count == db.one("MATCH (n:Ring {tenant: 5}) RETURN count(n)") == 6
    with refused("key_ambiguous"):
        sl.detect(db.graph(node_filter="n.tenant IN [5, 6]"), [2])
    with refused("fails_node_filter"):
        sl.detect(db.graph(node_filter="n.tenant = 0"), [2])
