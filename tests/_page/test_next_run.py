"""The calls that a page offers, run as a user would paste them."""

import datetime
import json
import zoneinfo

import networkx as nx
import pytest
from support import any_graph
from support.bank import small_bank
from support.graphs import hierarchy, in_memory, planted
from support.pages import AWKWARD, calls_of, words_of
from support.servers import FLAGS, simplelocal

import neo4j_simplelocal as sl


def in_shell(command, env=None):
    method, *words = words_of(command)
    return json.loads(simplelocal(method, "--json", *words, env=env).stdout)


def answers(db, graph, calls):
    """The members that each call finds, without regard to order."""
    return {
        "Command line": set(in_shell(calls["Command line"], db.env)["nodes"]),
        "Cypher": {node["id"] for (node,) in db.run(calls["Cypher"])},
        "Python": set(eval(calls["Python"], {"sl": sl, "graph": graph}).nodes),
    }


def test_each_call_gives_the_steered_answer_whatever_the_names(every_db):
    g = nx.relabel_nodes(nx.ring_of_cliques(9, 6), str)
    every_db.store(nx.relabel_nodes(g, dict(zip(["2", "3", "4", "5", "6"], AWKWARD, strict=True))))
    every_db.run("MATCH ()-[r]->() SET r.note = $note, r.on = date('2024-02-01')", note=" ".join(AWKWARD))
    graph = every_db.graph(
        relationship_filter="r.note = $note AND r.note <> 'it\\'s'\nAND r.on > $day AND $sizes <> []",
        parameters={"note": " ".join(AWKWARD), "day": datetime.date(2024, 1, 1), "sizes": [1, 2.5, 1e30, None, True]},
        type_weights={"LINK": 2},
    )
    seed, keep, exclude = AWKWARD[3], [AWKWARD[4], AWKWARD[0]], [AWKWARD[2]]
    calls = calls_of(graph.to_html(sl.detect(graph, [seed])), keep, exclude)
    expected = set(sl.detect(graph, [seed], keep=keep, exclude=exclude).nodes)
    assert expected != set(sl.detect(graph, [seed]).nodes)
    assert answers(every_db, graph, calls) == dict.fromkeys(calls, expected)


@pytest.mark.parametrize("method", ["detect", "improve"])
def test_earlier_marks_and_options_go_on_into_the_next_run(db, method):
    small_bank(db)
    graph = db.graph(relationship_types=None, max_degree=50, type_weights={"HAS": 3})
    options = {"member_labels": ["Client"]} | ({"hops": 2, "epsilon": 0.5} if method == "improve" else {})
    page = graph.to_html(getattr(sl, method)(graph, [0], **options, exclude=[140]))
    calls = calls_of(page, exclude=[1])
    expected = getattr(sl, method)(graph, [0], **options, exclude=[140, 1])
    assert "--exclude 140 --exclude 1" in calls["Command line"]
    assert answers(db, graph, calls) == {title: set(expected.nodes) for title in calls}


@pytest.mark.parametrize("limit", [None, 9])
def test_the_page_of_pagerank_repeats_it(db, limit):
    small_bank(db)
    graph = db.graph(relationship_types=None, max_degree=50, type_weights={"HAS": 3})
    found = sl.pagerank(graph, [0], member_labels=["Client"], damping=0.8, limit=limit)
    calls = calls_of(graph.to_html(found))
    assert answers(db, graph, calls) == {title: set(found.nodes) for title in calls}


@any_graph
@pytest.mark.parametrize("size", [None, 7, 50])
@pytest.mark.parametrize("g", [hierarchy(), nx.les_miserables_graph(), planted()], ids=["nested", "novel", "planted"])
def test_each_scales_call_returns_that_scale(g, size):
    graph = in_memory(g)
    for seed in list(g)[::17]:
        for scale in sl.explore(graph, [seed], size=size):
            assert sl.detect(graph, [seed], size=size if scale.chosen else len(scale.nodes)).nodes == scale.nodes
    scales = sl.explore(graph, [seed], size=size)  # A page takes seconds to lay out, so one seed stands for all.
    page = graph.to_html(scales)
    again = [eval(calls_of(page, scale=i)["Python"], {"sl": sl, "graph": graph}) for i in range(len(scales))]
    assert [one.nodes for one in again] == [one.nodes for one in scales]


def test_the_command_repeats_the_outputs_and_never_replaces_a_file(tmp_path):
    nx.write_edgelist(hierarchy(), tmp_path / "edges.txt", data=False)
    outputs = ["--html", tmp_path / "case-1.html", "--csv", tmp_path / "list.csv", "--explain"]
    simplelocal("detect", 0, "--file", tmp_path / "edges.txt", *outputs)
    command = calls_of((tmp_path / "case-1.html").read_text("utf-8"), exclude=[1])["Command line"]
    for name in ("list-2.csv", "case-2.html"):
        (tmp_path / name).write_text("made after the page")
    for number in (3, 4, 5):
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        in_shell(command)
        assert {path: path.read_bytes() for path in before} == before
        new = {path.name for path in tmp_path.iterdir() if path not in before}
        assert new == {f"case-1-{number}.html", f"list-{number}.csv"}
        assert "\n1,false," in (tmp_path / f"list-{number}.csv").read_text("utf-8").partition(",member,")[2]
        if number == 4:
            command = calls_of((tmp_path / "case-1-4.html").read_text("utf-8"))["Command line"]


def test_a_run_that_fails_leaves_no_new_file(tmp_path):
    nx.write_edgelist(hierarchy(), edges := tmp_path / "edges.txt", data=False)
    simplelocal("detect", "nobody", "--file", edges, "--html", tmp_path / "page.html", "--new-files", status=1)
    assert list(tmp_path.iterdir()) == [edges]


def test_a_key_that_would_lead_to_another_node_gives_way_to_the_element_id(db, tmp_path):
    db.store(nx.ring_of_cliques(9, 6))
    phone = db.one("MATCH (n:Node {id: 2}) REMOVE n:Node SET n:Phone, n.id = 30 RETURN elementId(n)")
    db.cli("detect", 3, "--key-property", "id", "--html", tmp_path / "page.html", "--write-label", "Ring")
    command = calls_of((tmp_path / "page.html").read_text("utf-8"), keep=[4], exclude=[30])["Command line"]
    outputs = f"--html {tmp_path}/page.html --new-files"
    assert command == f"simplelocal detect 3 --key-property id {outputs} --keep 4 --exclude {phone}"
    assert in_shell(command, db.env)["nodes"] == [0, 1, 3, 4, 5]

    db.run("MATCH (n:Phone) SET n.id = '4', n:Node")  # At a shell, 4 is now either of two nodes.
    db.cli("detect", 3, *FLAGS, "--html", tmp_path / "page.html")
    command = calls_of((tmp_path / "page.html").read_text("utf-8"), exclude=[4])["Command line"]
    assert len(in_shell(command, db.env)["nodes"]) == 5


def test_a_value_with_no_exact_spelling_leaves_that_call_out(db):
    db.store(nx.ring_of_cliques(9, 6))
    db.run("MATCH ()-[r]->() SET r.on = date('2024-01-01')")
    day, zoned = datetime.date(2024, 1, 1), datetime.datetime(2024, 1, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Oslo"))
    for value, titles in ([day], ["Cypher", "Python"]), ([day, zoned], ["Python"]):
        graph = db.graph(relationship_filter="r.on IN $days", parameters={"days": value})
        assert list(calls_of(graph.to_html(sl.detect(graph, [3])))) == titles


def test_another_scale_is_asked_for_by_its_size_and_a_file_has_no_cypher(tmp_path):
    edges, page = tmp_path / "it's a graph.txt", tmp_path / "page.html"
    nx.write_edgelist(hierarchy(), edges, data=False)
    scales = json.loads(simplelocal("explore", 0, "--file", edges, "--html", page, "--json").stdout)
    other = next(i for i, scale in enumerate(scales) if not scale["chosen"])
    ((title, command),) = calls_of(page.read_text("utf-8"), scale=other).items()
    assert title == "Command line"
    assert [scale["nodes"] for scale in in_shell(command) if scale["chosen"]] == [scales[other]["nodes"]]


def test_a_graph_in_memory_has_the_call_in_python():
    graph = in_memory(nx.grid_2d_graph(12, 12))
    page = graph.to_html(sl.improve(graph, [(0, 0), (0, 1)], hops=1))
    assert calls_of(page, keep=[(1, 0)]) == {"Python": "sl.improve(graph, [(0, 0), (0, 1)], hops=1, keep=[(1, 0)])"}
