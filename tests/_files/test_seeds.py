"""Lists of nodes, as Browser, spreadsheets and this package write them."""

import json

import networkx as nx
import pytest
from support.notices import having, refused, warned
from support.servers import simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli import results
from neo4j_simplelocal._files.seeds import OUR_HEADER, read_seeds
from neo4j_simplelocal._page import sheet

SEEDS = ["+4400", "a, 7"]
NODES = [{"identity": i, "labels": ["C"], "properties": {"k": k}, "elementId": f"4:x:{i}"} for i, k in enumerate(SEEDS)]


@pytest.fixture
def read(tmp_path):
    def read(text, nodes=SEEDS, key="k"):
        (tmp_path / "seeds").write_text(text, "utf-8-sig")
        return read_seeds(tmp_path / "seeds", key, None, lambda name: name in nodes)

    return read


@pytest.mark.parametrize(
    "text",
    [
        'n.k\n+4400\n"a, 7"\n',
        'n.k\n"""+4400"""\n"""a, 7"""\n',
        'account\n+4400\n"a, 7"\n',
        'c.name,c.`k`\nx,+4400\ny,"a, 7"\n',
        'id,K\n1,+4400\nid,K\n2,"a, 7"\n',
        'n\n"{""k"":""+4400"",""age"":3}"\n"{""age"":4,""k"":""a, 7""}"\n',
        'n\n"(:C {note: ""x, k: 1"", k: ""+4400""})"\n"(:C:D {k: ""a, 7""})"\n',
        'score,c\n1,"{age:3,k:+4400}"\n2,"{k:""a, 7""}"\n',
        json.dumps([{"n.k": seed} for seed in SEEDS], indent=2),
        json.dumps([{"n": node} for node in NODES]),
        json.dumps(SEEDS),
        json.dumps({"nodes": SEEDS, "cut": 1}),
        "+4400\na, 7\nTotal\n",
        "k;amount\n+4400;1,5\na, 7;2\n\nGrand Total;3,5\n",
        "name;k\nx;+4400\ny;a, 7\nSumme:;2\n",
    ],
)
def test_exports(read, text):
    assert read(text) == SEEDS


def test_element_ids(read):
    ids = [node["elementId"] for node in NODES]
    assert read("elementId(n)\n" + "\n".join(ids), ids, None) == ids
    assert read(json.dumps([{"n": node} for node in NODES]), ids, None) == ids


def test_a_missing_key_is_mentioned(read):
    with warned("null_rows_left_out"):
        assert read("n.k\n+4400\nnull\n") == ["+4400"]
    assert read("n.k\n+4400\nnull\n", ["null"]) == ["+4400", "null"]


@pytest.mark.parametrize("names", [["name", "x"], ["k", "1"], ["alpha", "b2"], ["x", "Total"]])
def test_a_node_that_looks_like_a_header_or_a_total_stays(read, names):
    with pytest.warns(sl.SimpleLocalWarning, match="was taken for the node"):
        assert read("\n".join(names), names) == names


def test_nothing_is_dropped_above_a_node_that_looks_like_a_header(read):
    assert read("x\ny\nid\nz\n", ["x", "y", "id", "z"]) == ["x", "y", "id", "z"]
    assert read("misspelt\ny\n", ["y"]) == ["misspelt", "y"]
    assert read("k,amount\nid,1\nname,2\n", ["id", "name", "k"]) == ["id", "name"]


def test_a_row_of_totals_is_no_node_even_if_one_has_that_name(read):
    assert read("k,amount\nx,1.5\ny,2\nTotal,3.5\n", ["x", "y", "Total"]) == ["x", "y"]
    assert read("name,k\nx,10\ny,20\nTotal,30\n", ["10", "20", "30"]) == ["10", "20"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.k,b.k\n1,2\n", having("which_seed_column", choices=["a.k", "b.k"])),
        ("n\n{age:3}\n", having("in_file", place=", line 2") + having("exported_node_lacks", lacks="has no 'k'")),
        ("n.k\n", "no_seeds_in_file"),
        ("[]", "no_seeds_in_file"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with refused(message):
        read(text)


def test_our_own_tables_are_known_by_their_headers():
    assert OUR_HEADER.match(",".join(sheet.COLUMNS))
    assert OUR_HEADER.match(",".join(results.COLUMNS))


def test_our_own_output_leads_back_to_the_same_nodes(tmp_path):
    names = ["+44", "=1+1", "'quoted", "# tag", "node", "Total ", "-5"]
    nx.write_graphml(nx.relabel_nodes(nx.ring_of_cliques(6, 7), dict(enumerate(names))), tmp_path / "g.graphml")
    graph, table, batch = ["--file", tmp_path / "g.graphml"], tmp_path / "members.csv", tmp_path / "each.csv"
    first = simplelocal("detect", "-5", *graph, "--csv", table, "--explain", "--json").stdout
    members = json.loads(first)["nodes"]
    assert len(members) == 7
    assert ",near," in table.read_text("utf-8-sig")
    (tmp_path / "found.json").write_text(first)
    simplelocal("detect", "--each", "--seeds-file", table, *graph, "--output", batch)
    for path in (table, batch, tmp_path / "found.json"):
        rows = simplelocal("detect", "--each", "--seeds-file", path, *graph).stdout.splitlines()
        assert sorted(json.loads(row)["seed"] for row in rows) == members
