"""A load into a database that has some of it: it doubles nothing, and changes nothing unasked."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.servers import simplelocal_process, with_older_cypher

REFS = "MATCH (a)-[r]->(b) RETURN a.id, b.id, r.ref ORDER BY a.id, b.id, r.ref"


def refusal(db, *arguments):
    """What a load says that must leave the graph as it was."""
    before = db.contents()
    said = db.cli("load", *arguments, status=1).stderr
    assert db.contents() == before
    return said


@pytest.fixture
def nodes(save):
    return "--nodes", save("n.csv", "id", "a", "b", "c")


@pytest.mark.parametrize(
    ("cells", "new", "stored"),
    [
        (["100", "101"], "A17", ["100", "101", "A17"]),
        (["1.50", "NA"], "x", ["1.50", "NA", "x"]),
        (["true", "FALSE"], "x", ["true", "FALSE", "x"]),
        (["2024-01-31", "31.12.2024"], "x", ["2024-01-31", "31.12.2024", "x"]),
        (["2024-01-31 10:00", "2024-01-31 10:00:00.5"], "x", ["2024-01-31 10:00", "2024-01-31 10:00:00.5", "x"]),
        (["2024-01-31T10:00Z", "2024-01-31T10:00+01:00"], "x", ["2024-01-31T10:00Z", "2024-01-31T10:00+01:00", "x"]),
    ],
)
def test_a_grown_export_whose_column_changes_its_type_doubles_no_row(db, save, nodes, cells, new, stored):
    rows = ["source,target,ref", f"a,b,{cells[0]}", f"a,c,{cells[1]}"]
    db.cli("load", save("r.csv", *rows), *nodes)
    grown = save("r.csv", *rows, f"b,c,{new}")
    assert "r.csv, line 2: this row is stored already" in refusal(db, grown, *nodes)
    for flags in (["--update"], []):
        db.cli("load", grown, *nodes, *flags)
        assert [ref for _, _, ref in db.run(REFS)] == stored


@pytest.mark.parametrize(("cell", "new"), [("1", "1.5"), ("2024-01-31", "2024-01-31 10:00")])
def test_a_column_that_widens_doubles_no_row(db, save, nodes, cell, new):
    db.cli("load", save("r.csv", "source,target,ref", f"a,b,{cell}"), *nodes)
    db.cli("load", save("r.csv", "source,target,ref", f"a,b,{cell}", f"b,c,{new}"), *nodes, "--update")
    assert len(db.run(REFS)) == 2


def test_a_later_text_id_doubles_no_node(every_db, save):
    db = every_db
    db.cli("load", save("r.csv", "source,target", "1,2"), "--nodes", save("n.csv", "id", "1", "2"))
    grown = save("r.csv", "source,target", "1,2", "1,x3"), "--nodes", save("n.csv", "id", "1", "2", "x3")
    assert "has the key 1, and this row would add it again as '1'" in refusal(db, *grown)
    db.cli("load", *grown, "--update")
    assert (db.run(REFS), db.one("RETURN COUNT { () }")) == ([["1", "2", None], ["1", "x3", None]], 3)


def test_loads_at_once_double_no_row(db, save):
    rows = save("r.csv", "source,target", *(f"n{i},n{(7 * i + 1) % 30_000}" for i in range(30_000)))
    with ThreadPoolExecutor() as pool:
        loads = [pool.submit(simplelocal_process, "load", rows, "--json", env=db.env) for _ in range(3)]
    assert db.run("RETURN COUNT { () }, COUNT { ()-->() }") == [[30_000, 30_000]]
    assert sum(json.loads(load.result().stdout)["relationships_created"] for load in loads) == 30_000


def test_a_stored_value_is_changed_only_by_an_update(db, save):
    db.cli("load", "--nodes", save("n.csv", "id,name", "a,one", "b,two"))
    db.cli("load", "--nodes", save("n.csv", "id,name,age", "a,one,3"))
    other = "--nodes", save("n.csv", "id,name", "c,new", "b,other")
    assert "line 3: 'name' is stored as 'two', and this row has 'other'" in refusal(db, *other)
    db.cli("load", *other, "--update")
    assert db.run("MATCH (n) RETURN n.name, n.age ORDER BY n.id") == [["one", 3], ["other", None], ["new", None]]


@with_older_cypher
def test_a_row_whose_action_is_update_changes_its_relationship(every_db, save):
    db, nodes = every_db, ("--nodes", save("n.csv", "id:ID", "a", "b", "c"))
    header = ":START_ID,:END_ID,:TYPE,:ACTION,ref:int,note"
    db.cli("load", save("r.csv", header, "a,b,T,,1,x", "a,c,T,,1,x", "a,c,T,,2,y"), *nodes)
    update = save("r.csv", header, "a,b,T,UPDATE,5,")
    assert "--update" in refusal(db, update, *nodes)
    for _ in range(2):
        db.cli("load", update, *nodes, "--update")
        assert db.run("MATCH ()-[r]->({id: 'b'}) RETURN properties(r)") == [[{"ref": 5, "note": "x"}]]
    assert "identifier:true" in refusal(db, save("r.csv", header, "a,c,T,U,2,z"), *nodes, "--update")
    db.cli("load", save("r.csv", header.replace(":int", ":int{identifier:true}"), "a,c,T,U,2,z"), *nodes, "--update")
    assert db.run("MATCH ()-[r]->({id: 'c'}) RETURN r.ref, r.note ORDER BY r.ref") == [[1, "x"], [2, "z"]]


def test_a_node_that_breaks_the_users_constraint_loads_nothing(every_db, save):
    db = every_db
    db.run("CREATE CONSTRAINT one_email FOR (n:Client) REQUIRE n.email IS UNIQUE")
    rows = ["id,label,email", *(f"n{i},Client,u{i}" for i in range(12_000))]
    said = refusal(db, "--nodes", save("n.csv", *rows, "last,Client,u7"))
    assert "line 12002: email = 'u7' would break" in said
    assert "'one_email'" in said
    assert "n.csv, line 9" in said
    for _ in range(2):
        db.cli("load", "--nodes", save("n.csv", *rows[:9]))
    assert "line 2: email = 'u7'" in refusal(db, "--nodes", save("n.csv", rows[0], "last,Client,u7"))


def test_a_relationship_that_breaks_the_users_constraint_loads_nothing(every_db, save, nodes):
    db = every_db
    db.run("CREATE CONSTRAINT one_ref FOR ()-[r:LINK]-() REQUIRE r.ref IS UNIQUE")
    assert "ref = 1 would break" in refusal(db, save("r.csv", "source,target,ref", "a,b,1", "b,c,1"), *nodes)
    for _ in range(2):
        db.cli("load", save("r.csv", "source,target,ref", "a,b,1"), *nodes)
    assert "line 3: ref = 1" in refusal(db, save("r.csv", "source,target,ref", "a,c,2", "b,c,1"), *nodes)


def test_the_users_own_index_serves_as_the_keys(db, save):
    db.run("CREATE INDEX own FOR (n:Client) ON (n.id)")
    for _ in range(2):
        db.cli("load", "--nodes", save("n.csv", "id,label", "a,Client"))
    assert db.one("RETURN COUNT { (:Client) }") == 1
