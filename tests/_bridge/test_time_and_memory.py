"""A procedure's `timeout` during a query, and a solver that runs out of memory."""

import sys

import neo4j
import networkx as nx
import psutil
import pytest
from support.servers import eventually, solvers

from neo4j_simplelocal._neo4j.read import row_query, scan

CALL = "MATCH (n:Node {id: 2}) CALL simplelocal.%s([n], $config) YIELD %s RETURN *"
# Code for a solver to run as it starts, which makes one of its queries slow on the server.
SLOW_ROWS = f"""from {row_query.__package__} import memo_queries
plain = memo_queries.fetch_rows
def slow(cypher, graph, memo, ids, limit):
    if len(ids) > 1:
        cypher("UNWIND range(1, 1000000000000) AS i WITH i WHERE i % 100000 = 0 RETURN i")
    return plain(cypher, graph, memo, ids, limit)
memo_queries.fetch_rows = slow
"""
SLOW_SCAN = f"""import {scan.__name__} as scan
scan._summary = lambda graph: "UNWIND range(1, 1000000000000) AS i RETURN count(i % 7), 0, null"
"""
NO_MEMORY = """from neo4j_simplelocal._methods import searching
import numpy
searching.advance = lambda *arguments: numpy.empty(2**60, "i1")
"""


@pytest.fixture
def solver_with(db, tmp_path):
    """The plugin's solvers, started anew with some code before the product's own."""
    settings = db.home / "plugins" / "simplelocal.properties"
    sound = settings.read_text()

    def end_solvers():
        for solver in (warm := solvers(db)):
            solver.kill()
        eventually(lambda: not any(psutil.pid_exists(solver.pid) for solver in warm))

    def start(code):
        python = tmp_path / "python"
        python.write_text(f"#!{sys.executable}\n{code}\nimport neo4j_simplelocal._bridge.__main__\n")
        python.chmod(0o755)
        settings.write_text(f"python={python}\n")
        end_solvers()

    db.store(nx.ring_of_cliques(30, 6))
    db.run(CALL % ("detect.stats", "nodeCount"), config={})
    yield start
    settings.write_text(sound)
    end_solvers()


def test_a_long_query_is_left_between_its_rows_and_the_transaction_goes_on(db, solver_with):
    solver_with(SLOW_ROWS)
    with db.driver.session() as session, session.begin_transaction() as transaction:
        assert transaction.run(CALL % ("detect.stats", "stopReason"), config={"timeout": 3}).value("stopReason") == [
            "timeout"
        ]
        assert transaction.run("RETURN 1").value() == [1]


def test_a_query_that_gives_no_row_in_time_fails_the_call_with_the_cause(db, solver_with):
    solver_with(SLOW_SCAN)
    config = {"timeout": 3, "aggregation": "single"}
    with pytest.raises(neo4j.exceptions.Neo4jError, match="reached `timeout` during one long read"):
        db.run(CALL % ("improve.stats", "nodeCount"), config=config)
    assert db.run(CALL % ("improve.stats", "nodeCount"), config=config | {"totalVolume": 960, "timeout": 600})


@pytest.mark.parametrize("procedure", ["detect.stats", "detectMany.stream"])
def test_a_solver_that_ran_out_of_memory_says_so_and_is_not_used_again(db, solver_with, procedure):
    solver_with(NO_MEMORY)
    db.run("CALL simplelocal.version()")
    (solver,) = solvers(db)
    try:
        ((said, _),) = db.run(CALL % (procedure, "error" if "Many" in procedure else "cut"), config={})
    except neo4j.exceptions.ClientError as error:
        said = error.message
    assert "ran out of memory. Lower `maxReads`" in said
    eventually(lambda: solver not in solvers(db))
