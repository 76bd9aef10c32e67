"""`simplelocal load --nodes`, and loads that follow one another with other options."""

import json
import re
import shlex

import pytest
from support.proxy import COMMIT, Proxy
from support.servers import PROGRAM, background, eventually, simplelocal, with_older_cypher

JOINED = "MATCH (a)-[r]->(b) RETURN a.id, type(r), b.id, properties(r) ORDER BY a.id, type(r), b.id, r.amount"
INDEXES = "SHOW INDEXES YIELD labelsOrTypes, properties, owningConstraint WHERE properties = ['k'] "
# A heading, a cell, and the value in Cypher.
VALUES = [
    ("int", "7", "7"),
    ("double", "Infinity", "1.0 / 0"),
    ("boolean", "true", "true"),
    ("string[]", "a;b", "['a', 'b']"),
    ("float[]", "1;2.5", "[1.0, 2.5]"),
    ("date", "2024-02-29", "date('2024-02-29')"),
    ("date[]", "2024-02-29;2025-01-01", "[date('2024-02-29'), date('2025-01-01')]"),
    ("localtime", "10:00:01.5", "localtime('10:00:01.5')"),
    ("time", "10:00-03:30", "time('10:00-03:30')"),
    ("localdatetime", "2024-02-29 10:00:00.123456789", "localdatetime('2024-02-29T10:00:00.123456789')"),
    ("datetime", "2024-02-29T10:00", "datetime('2024-02-29T10:00Z')"),
    ("datetime", "2024-10-27T02:30+01:00[Europe/Oslo]", "datetime('2024-10-27T02:30+01:00[Europe/Oslo]')"),
    ("datetime{timezone:Asia/Tokyo}", "2024-02-29T10:00", "datetime('2024-02-29T10:00[Asia/Tokyo]')"),
    ("duration", "P1Y-2DT1.5S", "duration({years: 1, days: -2, milliseconds: 1500})"),
    ("point", "{latitude: 55.6, longitude: 12.9}", "point({latitude: 55.6, longitude: 12.9})"),
    ("date", "2024-02", "date('2024-02-01')"),
    ("date", "2024-060", "date('2024-02-29')"),
    ("date", "2024-Q2-01", "date('2024-04-01')"),
    ("date[]", "20240229;2024-W01-1", "[date('2024-02-29'), date('2024-01-01')]"),
    ("Date", "2024-02-29T10:00:00Z", "datetime('2024-02-29T10:00Z')"),
    ("localtime", "100001.5", "localtime('10:00:01.5')"),
    ("time{timezone:+02:00}", "10:00", "time('10:00+02:00')"),
    ("point{crs:WGS-84}", "{x: 1, y: 2}", "point({longitude: 1, latitude: 2})"),
    ("point{srid:4326}", "{x: 1, y: 2}", "point({longitude: 1, latitude: 2})"),
    ("point", "{latitude:1, longitude:2, height:3}", "point({x: 2, y: 1, z: 3, srid: 4979})"),
    ("point[]", "{x: 1, y: 2, z: 3}", "[point({x: 1, y: 2, z: 3})]"),
]


def advice(said):
    """The flags that the last such message offers."""
    return shlex.split(re.findall(r"(?:[Gg]ive|add) (--[^\n]*?)\.?$", said, re.MULTILINE)[-1])


@with_older_cypher
def test_every_type_is_stored_and_is_recognised_by_a_second_load(every_db, save):
    db = every_db
    names = "\t".join(f"p{i}:{heading}" for i, (heading, _, _) in enumerate(VALUES))
    cells = "\t".join(cell for _, cell, _ in VALUES)
    nodes = save("n.tsv", f"k:ID\t:LABEL\t{names}", f"a\tClient;Vip\t{cells}", "b\tClient")
    links = save("r.tsv", f":START_ID\t:END_ID\t:TYPE\t{names}", *[f"a\tb\tPAID\t{cells}"] * 2, "a\tb\tPAID")
    expected = ", ".join(f"p{i}: {value}" for i, (_, _, value) in enumerate(VALUES))
    for created in (3, 0):
        done = db.cli("load", links, "--nodes", nodes, "--json")
        assert json.loads(done.stdout) == {"nodes": 2, "rows": 3, "relationships_created": created, "weighted": False}
        assert "Warning" not in done.stderr
        assert db.one(f"RETURN COUNT {{ (:Client:Vip {{k: 'a', {expected}}})-[{{{expected}}}]->({{k: 'b'}}) }}") == 2
        assert db.run("RETURN COUNT { () }, COUNT { ()-->() }") == [[2, 3]]
    assert sorted(db.run(INDEXES + "RETURN labelsOrTypes[0], owningConstraint IS NOT NULL")) == [
        ["Client", True],
        ["Vip", False],
    ]


WRONG = [
    *(("date", cell) for cell in ("2023-02-29", "01/02/2024")),
    *(("datetime", f"2024-01-01T10:00{zone}") for zone in ("[Mars/Olympus]", "[../x]", "+05:00[UTC]", "+19:00")),
    ("localtime", "10:00Z"),
    *(("duration", cell) for cell in ("P", "PT", "P1.5Y2M", "3 days")),
    *(("point", cell) for cell in ("{x: 1}", "{latitude: 91, longitude: 0}", "{x: 1, y: 2, crs: 'moon'}", "1 2")),
]


@pytest.mark.parametrize(("type", "cell"), WRONG)
def test_a_cell_that_the_server_cannot_parse_is_refused_with_its_line(db, save, type, cell):
    good = next(text for heading, text, _ in VALUES if heading == type)
    nodes = save("n.tsv", f":ID\tx:{type}", f"a\t{good}", f"b\t{cell}", "c")
    assert re.search(r"n\.tsv, line 3: 'x' is .* 'x:string'", db.cli("load", "--nodes", nodes, status=1).stderr)
    assert db.one("RETURN COUNT { () }") == 0


def test_nodes_load_alone_and_rows_with_no_node_can_be_left_out(db, save):
    nodes, links = save("n.csv", "id,phone", "a,+4711", "b,+4712"), save("r.csv", "from,to", "a,b", "a,gone", ",b")
    assert db.cli("load", "--nodes", nodes).stdout == "Loaded 2 nodes and 0 relationships\n"
    assert db.run("MATCH (n) RETURN n.phone ORDER BY n.id") == [["+4711"], ["+4712"]]
    assert "--skip-missing" in db.cli("load", links, "--nodes", nodes, status=1).stderr
    assert json.loads(db.cli("load", links, "--nodes", nodes, "--skip-missing", "--json").stdout)["skipped"] == 2
    assert db.run(JOINED) == [["a", "LINK", "b", {}]]


def test_many_combinations_of_labels_and_types_take_few_transactions(db, save):
    nodes = save("n.csv", "id,labels", *(f"{i},All;A{i % 10};B{i // 10}" for i in range(100)))
    links = save("r.csv", "source,target,type", *(f"{i % 100},{i // 20},T{i % 37}" for i in range(2000)))
    commits = []
    with Proxy(db, lambda kind, number: kind == COMMIT and commits.append(number)) as proxy:
        simplelocal("load", links, "--nodes", nodes, env=db.env | {"NEO4J_URI": proxy.uri})
    assert db.run("RETURN COUNT { (:A3:B0)-[:T3]->(:A0:B0) }, COUNT { ()-->() }") == [[1, 2000]]
    assert len(commits) < 30


def test_names_stay_text(every_db, save):
    odd = "a`}) DETACH DELETE n // \\u0060 $keys {start}"
    nodes, links = (
        save("n.tsv", f"{odd}\t:LABEL\tid", f"x\t{odd}\t1"),
        save("r.tsv", f"from\tto\ttype\t{odd}", f"1\t1\t{odd}\ty"),
    )
    for _ in range(2):
        every_db.cli("load", links, "--nodes", nodes, "--replace", odd, "--key-property", odd)
        assert every_db.run("MATCH (n)-[r]->() RETURN labels(n), properties(n), type(r), properties(r)") == [
            [[odd], {odd: "x", "id": 1}, odd, {odd: "y"}]
        ]


def test_the_shell_may_list_the_files_and_the_graph_can_be_searched_at_once(db, save):
    clients = save("clients.csv", "id,label", *(f"{i:03},Client" for i in range(6)))
    phones = save("phones.csv", "id,label", "p1,Phone", "p2,Phone")
    has = save("has.csv", "client,phone", *(f"{i:03},p{1 + i // 3}" for i in range(6)))
    paid = save("paid.csv", "source,target,type,amount", "000,001,PAID,9.5")
    done = db.cli("load", f"HAS={has}", paid, "--nodes", clients, phones)
    assert done.stdout == "Loaded 8 nodes and 7 relationships\n"
    found = db.cli("detect", "000", *advice(done.stderr), "--via", "Phone", "--json")
    assert (json.loads(found.stdout)["nodes"], "Warning" in found.stderr) == (["000", "001"], False)


def test_bad_input_writes_nothing(db, save):
    nodes, links = save("n.csv", "id,label", "1,A", "2,A"), save("r.csv", "source,target", "1,2", "2,3")
    assert "r.csv, line 3: the target '3' is none" in db.cli("load", links, "--nodes", nodes, status=1).stderr
    own = save("own.csv", "id,label", "1,A", "2,A", "3,SimpleLocalJob")
    assert "reserved" in db.cli("load", links, "--nodes", own, status=1).stderr
    assert "--layout` means nothing" in db.cli("load", links, "--nodes", own, "--layout", "edges", status=1).stderr
    assert "--label-column` needs --nodes" in db.cli("load", links, "--label-column", "x", status=1).stderr
    assert "Standard input" in db.cli("load", "-", "--nodes", "-", status=2).stderr
    assert "Give a file" in db.cli("load", status=2).stderr
    assert (db.one("MATCH (n) RETURN count(n)"), db.run("SHOW CONSTRAINTS YIELD name")) == (0, [["node_id"]])


def test_an_interrupted_load_doubles_nothing(db, save):
    """One pair has more relationships than a batch holds."""
    rows = [[0, 1, i] for i in range(25_000)] + [[i % 50, i % 7, i % 3] for i in range(3000)]
    nodes = save("n.csv", "id,label", *(f"{i},{'AB'[i % 2]}" for i in range(50)))
    arguments = [
        "load",
        save("r.csv", "source,target,amount", *("{},{},{}".format(*row) for row in rows)),
        "--nodes",
        nodes,
    ]

    def rule(kind, number):
        return kind == COMMIT and db.one("MATCH ()-[r:LINK]->() RETURN count(r)") and "before"

    with Proxy(db, rule) as proxy, background([*PROGRAM, *arguments], db.env | {"NEO4J_URI": proxy.uri}):
        eventually(lambda: proxy.cuts)
    assert 0 < db.one("MATCH ()-[r:LINK]->() RETURN count(r)") < len(rows)
    db.cli(*arguments)
    assert sorted(db.run("MATCH (a)-[r]->(b) RETURN a.id, b.id, r.amount")) == sorted(rows)


def test_an_update_changes_what_it_has_values_for_and_nothing_else(db, save):
    links = save("r.csv", "source,target,amount", "a,a,1")
    db.cli("load", links, "--nodes", save("n.csv", "id,kind,x,y", "a,Shop,1,2"))
    db.run("MATCH (n)-[r]->() SET n.mine = true, r.mine = true")
    nodes = save("n.csv", "id,kind,x,y", "a,Shop,3,")
    hint = re.search("give (--label-column.*)", db.cli("load", links, "--nodes", nodes, "--update").stderr)[1]
    db.cli("load", links, "--nodes", nodes, *shlex.split(hint))
    ((labels, node),) = db.run("MATCH (n) RETURN labels(n), properties(n)")
    assert (sorted(labels), node) == (["Node", "Shop"], {"id": "a", "kind": "Shop", "x": 3, "y": 2, "mine": True})
    assert db.run(JOINED) == [["a", "LINK", "a", {"amount": 1, "mine": True}]]


def test_a_node_is_found_again_under_any_of_its_unique_keys(every_db, save):
    db, links, nodes = every_db, save("r.csv", "source,target", "1,2"), save("n.csv", "id,code", "1,a", "2,b")
    for again in ([f"Person={nodes}"], [f"Client:Person={nodes}"], [f"Person={nodes}", "--key-property", "code"]):
        assert "Warning" not in db.cli("load", links, "--nodes", *again).stderr
        assert (db.run(JOINED), db.one("RETURN COUNT { () }")) == ([[1, "LINK", 2, {}]], 2)
    assert db.one("RETURN COUNT { (:Client:Person) }") == 2


def test_the_same_nodes_under_another_label_are_warned_of_with_advice_that_works(db, save):
    links, nodes = save("r.csv", "source,target", "1,2"), save("n.csv", "id,name", "1,a", "2,b")
    db.cli("load", links, "--nodes", nodes)
    others = save("m.csv", "id,name", "1,x", "2,y")
    assert "Warning" not in db.cli("load", links, "--nodes", f"Film={others}").stderr
    flags = re.search(r"load again with (.*)\.", db.cli("load", links, "--nodes", f"Person={nodes}").stderr)[1]
    db.run("MATCH (n:Person) DETACH DELETE n")
    db.cli("load", links, "--nodes", f"Person={nodes}", *shlex.split(flags))
    assert db.run("RETURN COUNT { (:Node:Person)-->(:Node:Person) }, COUNT { (:Person) }") == [[1, 2]]


def test_nodes_with_keys_of_text_are_not_added_again_as_integers(db, save):
    arguments = ["load", save("r.csv", "source,target", "1,2"), "--nodes", save("n.csv", "id,x", "1,a", "2,b")]
    db.cli(*arguments[:2])
    db.cli(*arguments, *advice(db.cli(*arguments, status=1).stderr))
    assert (db.run(JOINED), db.one("MATCH (n {id: '1'}) RETURN n.x")) == ([["1", "LINK", "2", {}]], "a")
    assert "give --key-type text" in db.cli(*arguments[:2], "--key-type", "integer").stderr


def test_the_hint_to_keep_types_leaves_each_row_once(db, save):
    links = save("r.csv", "source,target,type", "a,b,PAID", "b,c,KNOWS")
    db.cli("load", save("other.csv", "source,target", "a,c"), "--relationship-type", "TIE")
    hint = advice(db.cli("load", links, "--relationship-type", "TIE").stderr)
    assert "Warning" not in db.cli("load", links, *hint).stderr
    assert db.run(JOINED) == [["a", "PAID", "b", {}], ["a", "TIE", "c", {}], ["b", "KNOWS", "c", {}]]


@pytest.mark.parametrize("option", [["--type-column", "type"], ["--weight-column", "n"]])
def test_rows_that_another_option_has_doubled_are_warned_of_with_advice_that_works(db, save, option):
    links = save("r.csv", "source,target,type,n", "a,b,PAID,1", "b,c,KNOWS,2")
    db.cli("load", links)
    said = db.cli("load", links, *option).stderr
    assert "each row now counts twice" in said
    assert "twice" not in db.cli("load", links, *option, *advice(said.partition("To use")[0])).stderr
    assert len(db.run(JOINED)) == 2


def test_several_files_of_edges_are_one_load(db, save):
    first, second = save("1.csv", "source,target,weight", "a,b,2"), save("2.txt", "a b", "b a")
    for _ in range(2):
        assert "Warning" not in db.cli("load", first, second, f"KNOWS={second}").stderr
        assert sorted(db.run(JOINED), key=str) == [
            ["a", "KNOWS", "b", {}],
            ["a", "LINK", "b", {"weight": 2}],
            ["a", "LINK", "b", {}],
            ["b", "KNOWS", "a", {}],
            ["b", "LINK", "a", {}],
        ]
