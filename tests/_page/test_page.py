"""The page and the notebook's card, as text: what they hold, and what they leave out."""

import dataclasses
import datetime
import html
import itertools
import math
import pickle
import re
from xml.etree import ElementTree

import neo4j
import networkx as nx
import pytest
from support.graphs import hierarchy, in_memory
from support.pages import AWKWARD, data_of, in_words
from support.servers import GRAPH

import neo4j_simplelocal as sl
from neo4j_simplelocal._page import looks


def path_of(data, rows, row):
    *_, before, _, _ = row
    return ([] if before is None else path_of(data, rows, rows[before])) + [data["nodes"][row[0]][0]]


def test_each_scale_has_the_rows_of_explain(tmp_path):
    graph = in_memory(hierarchy())
    scales = sl.explore(graph, [0])
    page = graph.to_html(reversed(scales), tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text("utf-8") == page
    data = data_of(page)
    assert len(scales) > 1
    assert scales[data["chosen"]].chosen
    for community, scale in zip(scales, data["scales"], strict=True):
        for reason, row in zip(graph.explain(community), scale["rows"], strict=True):
            node, role, degree, share, _, _, score, steps, *_ = row
            assert (data["nodes"][node][0], role) == (str(reason.node), reason.role)
            assert (degree, share, score) == (reason.degree, reason.share_inside, reason.score)
            assert ([] if steps is None else path_of(data, scale["rows"], row)) == list(map(str, reason.path))


@pytest.mark.parametrize(
    ("g", "reference"),
    [
        (nx.barbell_graph(60, 0), range(60)),
        (nx.disjoint_union(nx.star_graph(80), nx.complete_graph(30)), range(81)),
        (nx.path_graph(200), range(40)),
        (nx.ring_of_cliques(9, 5), [*range(5), *range(20, 25)]),
        (nx.disjoint_union(nx.path_graph(2), nx.complete_graph(5)), range(2)),
    ],
    ids=["clique", "star", "path", "two parts", "pair"],
)
def test_nodes_lie_in_the_picture_and_apart(g, reference):
    graph = in_memory(g)
    places = data_of(graph.to_html(sl.improve(graph, reference)))["places"].values()
    assert len(places) >= len(reference)
    assert all(radius < x < 720 - radius and radius < y < 600 - radius for x, y, radius in places)
    assert all(math.dist(one[:2], other[:2]) > one[2] + other[2] for one, other in itertools.combinations(places, 2))


def test_every_role_has_a_shape_of_its_own():
    assert len({looks.shape(role, 8, "#ffffff") for role in looks.ROLES}) == 4


def test_a_result_that_was_emptied_or_has_no_run_is_still_shown():
    graph = in_memory(nx.ring_of_cliques(9, 6))
    found = sl.detect(graph, [3])
    assert "Showing all 0 members" in graph.to_html(dataclasses.replace(found, nodes=()))
    assert "Showing all 0 members" in dataclasses.replace(found, nodes=())._repr_html_()
    by_hand = sl.Community(**{field.name: getattr(found, field.name) for field in dataclasses.fields(found)})
    assert data_of(graph.to_html(by_hand))["calls"] == []


def test_what_cannot_be_one_page_is_refused(tmp_path):
    graph = in_memory(nx.ring_of_cliques(9, 6))
    one, other = sl.detect(graph, [3]), sl.detect(graph, [20])
    for given, cause in ([one, other], "different seeds"), ([], "needs a Community"), ("ring", "needs a Community"):
        with pytest.raises(sl.SimpleLocalError, match=cause):
            graph.to_html(given)
    with pytest.raises(sl.SimpleLocalError, match=r"Cannot write .*page\.html: No such file"):
        graph.to_html(one, tmp_path / "absent" / "page.html")


def test_names_stay_text_on_the_page_and_in_a_notebook():
    names = [*AWKWARD, "half a pair \ud800"]
    graph = in_memory(nx.relabel_nodes(nx.ring_of_cliques(9, 6), dict(enumerate(names))))
    found = sl.detect(graph, names[:2])
    page, card = graph.to_html(found), found._repr_html_()
    assert {name for name, *_ in data_of(page)["nodes"]} >= set(names)
    assert page.count("<script") == page.count("</script") == 2
    assert "<script" not in card
    assert AWKWARD[1] in html.unescape(card)
    for text in page, card:
        assert b"<img" not in text.encode()
        assert "<!--" not in text


class Printer(list):
    text = list.append


@pytest.mark.parametrize("name", [str, lambda node: f"{node}" + '"$名' * 400], ids=["short names", "long names"])
def test_a_notebook_gets_a_small_still_card_whatever_the_size(name):
    g = nx.disjoint_union(nx.random_regular_graph(100, 1000, 0), nx.random_regular_graph(100, 1200, 1))
    g.add_edges_from((i, 1000 + i) for i in range(20))
    found = sl.improve(in_memory(nx.relabel_nodes(g, name)), map(name, range(1000)))
    card, plain = found._repr_html_(), Printer()
    found._repr_pretty_(plain, False)
    assert len(card.encode()) + len("".join(plain).encode()) < 200_000
    assert len(pickle.loads(pickle.dumps(found))._repr_html_().encode()) < 200_000
    assert not re.search("<(script|iframe|style)", card)
    assert "the 150 of 1,000 members nearest the seeds" in card
    assert "with only 800 of their ties" in card
    assert card.count("<tr>") == 11
    picture = ElementTree.fromstring(re.search("<svg.*?</svg>", card)[0])
    assert len(picture.findall(".//*[@data-node]")) >= 150


def test_a_nearest_miss_leads_with_its_verdict_and_warning_and_claims_no_proof():
    graph = in_memory(nx.gnm_random_graph(500, 4000, seed=1))
    with pytest.warns(sl.SimpleLocalWarning):
        found = sl.detect(graph, [0])
    header = re.search("<header>.*</header>", graph.to_html(found), re.DOTALL)[0]
    for shown in map(in_words, (header, found._repr_html_(), pickle.loads(pickle.dumps(found))._repr_html_())):
        assert shown.index("No community:") < shown.index(found.warnings[0]) < shown.index("lower is more closed")
        assert not re.search("proved|best cut", shown)


def test_the_page_records_its_question_its_database_and_its_time(db):
    db.store(nx.ring_of_cliques(9, 6))
    graph = db.graph(max_degree=50)
    found = sl.detect(graph, [3], exclude=[7])
    record = in_words(re.search('<section id="record">.*?</section>', graph.to_html(found), re.DOTALL)[0])
    address = db.login.uri.removeprefix("bolt://")
    for words in ("Methoddetect", "Seeds3", "exclude = [7]", "max_degree = 50", f"the database neo4j at {address}"):
        assert words in record
    moment = datetime.datetime.fromisoformat(re.search("Found(.*?) UTC", record)[1] + "Z")
    assert abs(datetime.datetime.now(datetime.UTC) - moment) < datetime.timedelta(minutes=10)
    assert db.login.password not in record


def test_the_card_begins_with_the_seed_and_keeps_the_end_of_a_long_path():
    names = [f"{39 - i:02} {'long ' * 5}" for i in range(40)]
    graph = in_memory(nx.relabel_nodes(nx.path_graph(200), dict(enumerate(names))))
    card = sl.pagerank(graph, [names[0]], limit=12, damping=0.9)._repr_html_()
    rows = [list(map(in_words, re.findall("<td.*?</td>", row))) for row in re.findall("<tr>.*?</tr>", card)[1:]]
    assert [(row[0], row[2]) for row in rows] == [(names[0], "seed"), *((name, "member") for name in names[1:10])]
    assert rows[-1][-1] == " – ".join([names[0], "4 more", *names[5:10]])


def test_the_card_is_drawn_after_a_with_block(db):
    db.store(nx.ring_of_cliques(9, 6))
    with sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **GRAPH) as graph:
        found = sl.detect(graph, [3])
    assert "Showing all 6 members" in found._repr_html_()
    with neo4j.GraphDatabase.driver(db.login.uri, auth=db.login.auth) as driver:
        found = sl.detect(sl.Neo4jGraph(driver, **GRAPH), [3])
    assert "Use the graph inside its `with` block" in in_words(found._repr_html_())


def test_captions_are_browsers_and_colours_go_by_labels(db):
    db.store(nx.ring_of_cliques(9, 6))
    for node, change in {
        0: "n.Name = 'first', n.title = 'second', n.age = 3",
        1: "n.description = 'second', n.fullName = 'first'",
        2: "n.label = 'second', n.title = 'first', n:Film",
        3: "n.colour = 'passed over'",
    }.items():
        db.run(f"MATCH (n:Node {{id: {node}}}) SET {change}")
    graph = db.graph()
    nodes = data_of(graph.to_html(sl.detect(graph, [3])))["nodes"][:4]
    assert [node[:2] for node in nodes] == [["0", "first"], ["1", "first"], ["2", "first"], ["3", "3"]]
    assert nodes[0][3] == nodes[1][3] == nodes[3][3] != nodes[2][3]
