"""`simplelocal load`."""

import json

import neo4j
import pytest
from support.proxy import COMMIT, Proxy
from support.servers import PROGRAM, Server, background, eventually

from neo4j_simplelocal._files.keys import KEY_BYTES
from neo4j_simplelocal._staged.shapes import MOST_NAMES

NAMES = ["--node-label", "Person", "--relationship-type", "KNOWS", "--key-property", "name"]
STORED = "MATCH (a:Person)-[r:KNOWS]->(b:Person) RETURN a.name, b.name, r.weight ORDER BY a.name, b.name, r.weight"
TYPED = "MATCH (a:Person)-[r]->(b:Person) RETURN a.name, type(r), b.name"


def test_each_row_is_one_relationship_however_often_it_is_loaded(every_db, tmp_path):
    (file := tmp_path / "edges.csv").write_text("From;To;Weight\n007;7;1,5\n007;7;1,5\n7;007;2\nNA;NA;0\n")
    first = every_db.cli("load", file, *NAMES)
    assert "decimal comma" in first.stderr
    assert every_db.run(STORED) == [["007", "7", 1.5], ["007", "7", 1.5], ["7", "007", 2], ["NA", "NA", 0]]
    assert [["Person"], ["name"]] in every_db.run("SHOW CONSTRAINTS YIELD labelsOrTypes, properties")
    before = every_db.contents()
    assert json.loads(every_db.cli("load", file, *NAMES, "--json").stdout)["relationships_created"] == 0
    assert every_db.contents() == before


def test_a_bad_last_line_writes_nothing(db, tmp_path):
    (file := tmp_path / "edges.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(30_000)) + "1 x\n")
    assert "line 30001" in db.cli("load", file, *NAMES, "--key-type", "integer", status=1).stderr
    assert db.one("MATCH (n) RETURN count(n)") == 0
    assert db.run("SHOW CONSTRAINTS YIELD name") == [["node_id"]]


@pytest.mark.parametrize("fault", ["killed", "commit unheard"])
def test_an_interrupted_load_doubles_nothing(db, tmp_path, fault):
    rows = sorted([i % 300, i // 300, None] for i in [*range(50_000), *range(0, 50_000, 10)])
    (file := tmp_path / "edges.txt").write_text("".join(f"{a} {b}\n" for a, b, _ in rows))
    arguments = ["load", file, *NAMES, "--key-type", "integer"]

    def rule(kind, number):
        if kind == COMMIT and db.one("MATCH ()-[r:KNOWS]->() RETURN count(r)"):
            return "before" if fault == "killed" else None if proxy.cuts else "after"
        return None

    with Proxy(db, rule) as proxy, background([*PROGRAM, *arguments], db.env | {"NEO4J_URI": proxy.uri}) as process:
        eventually(lambda: proxy.cuts)
        if fault == "commit unheard":
            assert process.wait(300) == 0
    if fault == "killed":
        assert 0 < len(db.run(STORED)) < len(rows)
        db.cli(*arguments)
    assert db.run(STORED) == rows


def test_types_are_kept_as_text_and_doubled_by_no_second_load(every_db, tmp_path):
    odd = ["a`]->(b) DETACH DELETE a //", "\\u0060 $x", "größer als"]
    rows = [["1", "PAID", "2"], ["1", "PAID", "2"], ["1", "KNOWS", "2"], *(["2", kind, "3"] for kind in odd)]
    text = "source,type,target\n" + "".join(",".join(row) + "\n" for row in rows) + "3,,1\n"
    (file := tmp_path / "edges.csv").write_text(text, encoding="utf-8")
    for created in (7, 0):
        done = every_db.cli("load", file, *NAMES, "--type-column", "type", "--json")
        assert json.loads(done.stdout)["relationships_created"] == created
        assert "1 of the rows have no type, and get 'KNOWS'" in done.stderr
        assert sorted(every_db.run(TYPED)) == sorted([*rows, ["3", "KNOWS", "1"]])


def test_types_are_offered_and_then_choose_the_graph(db, tmp_path):
    (file := tmp_path / "edges.sif").write_text("1 pp 2 3\n2 pp 3\n3 pd 4\n4 pd 5\n")
    assert "give --type-column 2" in db.cli("load", file, "--node-label", "Untyped").stderr
    db.cli("load", file, "--type-column", "2")
    found = db.cli(
        "detect", "1", "--node-labels", "Node", "--key-property", "id", "--relationship-types", "pp", "--json"
    )
    assert sorted(json.loads(found.stdout)["nodes"]) == ["1", "2", "3"]


def test_a_column_of_ids_is_not_made_into_types(db, tmp_path):
    rows = "".join(f"{i},{i + 1},edge-{i}\n" for i in range(MOST_NAMES + 1))
    (file := tmp_path / "edges.csv").write_text("source,target,id\n" + rows)
    assert "there are over 5,000 types" in db.cli("load", file, "--type-column", "id", status=1).stderr
    assert db.one("MATCH (n) RETURN count(n)") == 0


def test_a_key_is_checked_in_bytes_before_anything_is_written(every_db, tmp_path):
    longest = "語" * (KEY_BYTES // 3) + "a" * (KEY_BYTES % 3)
    (file := tmp_path / "edges.csv").write_text(f"source,target\n1,2\n2,{longest}a\n", encoding="utf-8")
    assert "line 3: the target is longer" in every_db.cli("load", file, status=1).stderr
    assert every_db.one("MATCH (n) RETURN count(n)") == 0
    with pytest.raises(neo4j.exceptions.Neo4jError, match="too large to index"):
        every_db.run("CREATE (:Node {id: $key})", key=longest + "a")

    file.write_text(f"source,target\n1,{longest}\n", encoding="utf-8")
    every_db.cli("load", file)
    assert every_db.one("MATCH ()-->(n) RETURN n.id") == longest


def test_keys_that_look_alike_are_two_nodes_with_a_warning(db, tmp_path):
    (file := tmp_path / "edges.csv").write_text("source,target\nnode,1\n1,NODE\n")
    assert "'NODE' and 'node' were taken for two nodes" in db.cli("load", file, *NAMES).stderr
    assert "two nodes" not in db.cli("load", file, *NAMES, "--key-type", "text").stderr
    assert db.run(STORED) == [["1", "NODE", None], ["node", "1", None]]


def test_a_label_and_a_type_may_be_typed_as_in_cypher(db, tmp_path):
    (file := tmp_path / "edges.txt").write_text("1 2\n")
    db.cli("load", file, "--node-label", ":Person", "--relationship-type", ":`KNOWS OF`", "--key-property", "name")
    assert db.run(TYPED) == [["1", "KNOWS OF", "2"]]
    assert "not one name" in db.cli("load", file, "--node-label", ":Person:Client", status=1).stderr


def test_a_question_prints_flags_that_answer_it(db, tmp_path):
    (file := tmp_path / "edges.csv").write_text("First Name,paid to,by way of,sum\nu1,u2,u3,5\nu2,u3,u1,7\n")
    asked = db.cli("load", file, *NAMES, status=1).stderr
    assert "With --source-column 'First Name' --target-column 'paid to' it begins:\n    'u1' to 'u2'" in asked
    assert db.one("MATCH (n) RETURN count(n)") == 0
    db.cli("load", file, *NAMES, "--source-column", "First Name", "--target-column", "paid to")
    assert db.run(STORED) == [["u1", "u2", None], ["u2", "u3", None]]


@pytest.mark.server
def test_batches_are_halved_where_a_transaction_has_little_memory(tmp_path):
    rows = sorted([i, (7 * i + 1) % 25_000, None] for i in [*range(25_000), *range(0, 25_000, 10)])
    (file := tmp_path / "edges.txt").write_text("".join(f"{a} {b}\n" for a, b, _ in rows))
    server = Server(tmp_path / "tight", settings=["db.memory.transaction.max=4m"])
    try:
        server.start()
        with pytest.raises(neo4j.exceptions.Neo4jError, match=r"db\.memory\.transaction\.max"):
            server.run("UNWIND range(1, 20000) AS key CREATE (:Person {name: key})-[:KNOWS]->()")
        for created in (len(rows), 0):
            done = server.cli("load", file, *NAMES, "--key-type", "integer", "--json")
            assert json.loads(done.stdout)["relationships_created"] == created
        assert sorted(server.run(STORED.partition(" ORDER BY")[0])) == rows
    finally:
        server.stop()
