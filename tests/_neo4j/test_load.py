"""`simplelocal load`."""

import json

import pytest
from support.proxy import COMMIT, Proxy
from support.servers import PROGRAM, background, eventually

NAMES = ["--node-label", "Person", "--relationship-type", "KNOWS", "--key-property", "name"]
STORED = "MATCH (a:Person)-[r:KNOWS]->(b:Person) RETURN a.name, b.name, r.weight ORDER BY a.name, b.name, r.weight"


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
