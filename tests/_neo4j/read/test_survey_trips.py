"""A filter's label that nothing has yet costs no query of its own."""

from support.graphs import planted

import neo4j_simplelocal as sl


def test_a_label_that_is_fairly_absent_takes_no_more_queries_than_one_that_is_there(db):
    db.store(planted())
    db.run("CREATE (:Closed)")
    present, absent = (sl.detect(db.graph(node_filter=f"NOT n:{label}"), [0]) for label in ("Closed", "Suspended"))
    assert (absent.nodes, absent.work.queries) == (present.nodes, present.work.queries)
