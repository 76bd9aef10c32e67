"""What the writer of a database gets from a stage."""

from neo4j_simplelocal._staged import stage as staging
from neo4j_simplelocal._staged.bare import Edge, add_edges
from neo4j_simplelocal._staged.keys import settle_keys
from neo4j_simplelocal._staged.shapes import Field, Key, Kind


def test_batches_are_smaller_where_properties_are_long(monkeypatch):
    monkeypatch.setattr(staging, "BATCH_BYTES", 22)
    texts = ["a long remark", "another long remark", "x", "y"]
    with staging.new_stage() as stage:
        stage.kinds[Kind(("Node",), "id", (Field("text"),))] = 0
        stage.add_nodes((i, 0, "", str(i), i, [text]) for i, text in enumerate(texts))
        settle_keys(stage)
        (shape,) = stage.shapes
        assert [[row[-1] for row in batch] for batch in stage.nodes(shape, 2)] == [texts[:1], texts[1:2], texts[2:]]


def test_equal_rows_are_one_with_a_count_and_a_declared_node_is_kept():
    edges = [Edge("a", "b", 2.0), Edge("c", None, None), Edge("a", "b", 3.0), Edge("a", "b", 2.0)]
    with staging.new_stage() as stage:
        add_edges(stage, edges, Key("Node", "id"), "LINK")
        stage.finish()
        ((first, second),) = stage.relationships(stage.layouts[0], 10)
        assert {(row[-1], row[4]) for row in (first, second)} == {(2.0, 2), (3.0, 1)}
        assert (stage.node_count, stage.row_count) == (3, 3)
