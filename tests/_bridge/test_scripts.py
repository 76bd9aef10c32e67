"""Every script in cypher/, in order, on the demo's graph."""

import networkx as nx
import pytest
from support import ROOT

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli import demo_novel

SCRIPTS = sorted((ROOT / "cypher").glob("*.cypher"))


def test_every_script(every_db):
    graph = sl.Neo4jGraph(every_db.driver, **demo_novel.GRAPH)
    every_db.load_demo()
    circle, rows = sl.detect(graph, ["Enjolras"]), {}
    refined = sl.improve(graph, circle.nodes, hops=1, delta=0.5)
    for script in SCRIPTS:
        assert script.read_text().startswith("// ")
        if "follow" in script.name:
            every_db.cli("worker", "--once")
        rows[script.stem[3:]] = every_db.driver.execute_query(script.read_text()).records

    assert rows.pop("index") == []
    assert tuple(sorted(row["node"]["name"] for row in rows.pop("detect"))) == circle.nodes
    assert rows.pop("label")[0]["nodeLabelsWritten"] == len(circle.nodes)
    assert [row["nodeCount"] for row in rows.pop("explore")] == [
        len(one.nodes) for one in sl.explore(graph, ["Fantine"])
    ]
    assert rows.pop("refine")[0]["after"] == len(refined.nodes)
    assert len(rows.pop("boundary")) == sum(row["outside"] for row in rows.pop("bridges")) == circle.cut
    both, either = set(circle.nodes) & set(refined.nodes), set(circle.nodes) | set(refined.nodes)
    assert rows.pop("compare")[0]["jaccard"] == pytest.approx(len(both) / len(either), abs=0.005)
    assert [(row["label"], row["method"]) for row in rows.pop("runs")] == [("Refined", "improve"), ("Circle", "detect")]
    assert rows.pop("clear")[0]["nodeLabelsRemoved"] == len(refined.nodes)
    assert len(rows.pop("queue-job")) == 1
    (job,) = rows.pop("follow-job")
    assert job["status"] == "done"
    assert "Fantine" in set(job["members"]) < set(nx.les_miserables_graph())
    assert rows == {}
