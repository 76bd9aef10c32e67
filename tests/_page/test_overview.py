"""The page of a list of cases and their card, as text: what they hold, what they cost, and the next run."""

import dataclasses
import json
import pickle
import re

import networkx as nx
import pytest
from support import any_graph
from support.graphs import hierarchy, in_memory
from support.notices import refused, warned
from support.pages import AWKWARD, calls_of, data_of, in_words, unpacked, words_of
from support.servers import simplelocal
from support.sharing import rings

import neo4j_simplelocal as sl
from benchmarks.profiling import Profiled
from neo4j_simplelocal._page import overview

pytestmark = any_graph

ALL = {"via": ["*"]}
FLAGS = ["--key-property", "id", "--via", "*"]
CLIQUES = nx.ring_of_cliques(40, 6)


def listed(page):
    fields = ("id", "verdict", "strength", "seeds", "members", "keys", "evidence")
    entries = [dict(zip(fields, entry, strict=False)) for entry in data_of(page)["cases"]]
    return [entry | {"evidence": re.sub("[\u2068\u2069]", "", entry["evidence"])} for entry in entries]


def header(page):
    return in_words(re.search("<header.*</header>", page, re.DOTALL)[0])


def rows_of(view):
    data = view["data"]
    return [(data["nodes"][node][0], role, degree) for node, role, degree, *_ in data["scales"][0]["rows"]]


def as_rows(reasons):
    return [(str(one.node), one.role, pytest.approx(one.degree)) for one in reasons]


@pytest.mark.filterwarnings("ignore:The run reached")
def test_it_lists_the_strongest_first_and_accounts_for_every_alert():
    g = nx.disjoint_union_all([CLIQUES, nx.complete_graph(12), nx.gnm_random_graph(500, 4000, seed=1)])
    graph = in_memory(g)
    results = sl.detect_many(graph, [2, 3, 20, 245, 300, iter(["nobody"]), [[1, 2]]])
    results += sl.detect_many(graph, [40], max_reads=1)
    cases = pickle.loads(pickle.dumps(sl.cases(pickle.loads(pickle.dumps(results)))))
    page = graph.to_html(cases[::-1])
    assert [(one["id"], one["seeds"]) for one in listed(page)] == [(one.id, list(map(str, one.seeds))) for one in cases]
    assert listed(page)[0]["evidence"] == "66 ties among the members; 100% of its weight stays inside"
    for words in (
        "3 cases from 8 alerts",
        "4 led to a case, 1 had no case, and 3 failed",
        "not guilt",
        "no case (1)300",
    ):
        assert words in header(page)
    assert re.search(r"nobody: .*\[\[1, 2\]\]: .*40: The run reached", header(page))
    assert results[5].seeds == ("nobody",)
    assert "1 of 3 cases from 8 alerts" in header(graph.to_html([cases[1]]))
    for view, case in zip(unpacked(page)["views"], cases, strict=True):
        assert rows_of(view) == as_rows(graph.explain(case))


def test_no_cases_are_a_page_too_and_results_are_sent_to_cases():
    graph = in_memory(nx.gnm_random_graph(500, 4000, seed=1))
    results = sl.detect_many(graph, [0, "nobody"])
    assert "0 led to a case, 1 had no case, and 1 failed" in header(graph.to_html(sl.cases(results)))
    assert "0 cases from 1 alert" in header(graph.to_html(sl.cases(results[1:])))
    with warned("no_cases"):
        assert "0 cases from a scan" in header(graph.to_html(sl.discover(graph)))
    with refused("different_seeds"):
        graph.to_html(results)


def test_a_joined_case_has_what_its_results_share_and_claims_no_proof(db):
    made = rings()
    across = made.share([2, 3], "Device")
    graph = made.store(db).graph(db)
    apart = [sl.detect(graph, [0], **ALL), sl.detect(graph, [1], **ALL)]
    assert "best cut" in unpacked(graph.to_html(sl.cases(apart)))["views"][0]["markup"]
    halves = [
        dataclasses.replace(one, nodes=nodes, connectors=tuple(set(one.connectors) - {across}))
        for one, nodes in zip(apart, [(0, 1, 2), (0, 1, 3)], strict=True)
    ]
    (case,) = cases = sl.cases(halves)
    page = graph.to_html(cases)
    shown = in_words(unpacked(page)["views"][0]["markup"])
    assert (case.nodes, "put together" in shown, re.search("best cut|conductance", shown)) == ((0, 1, 2, 3), True, None)
    assert f"1 device ({across})" in listed(page)[0]["evidence"]
    assert [row.evidence for row in graph.explain(case) if row.node == across] == ["shared by 2 and 3"]


@pytest.mark.parametrize("options", [ALL, {"member_labels": ["Client"]}, {"through": ["Address"]}], ids=str)
def test_many_cases_take_no_more_queries_than_a_few(db, options):
    rings(40).store(db)
    database = Profiled(db.driver, key_property="id")
    cases = sl.cases(sl.detect_many(database.graph, range(0, 160, 4), **options))
    counts = []
    for some in (cases[:2], cases):
        before = database.queries
        page = database.graph.to_html(some, properties=["id", "weight"])
        counts.append(database.queries - before)
    assert (len(cases) >= 20, counts[1] <= min(counts[0] + 2, 25)) == (True, True), counts
    for view, case in list(zip(unpacked(page)["views"], cases, strict=True))[::7]:
        assert rows_of(view) == as_rows(database.graph.explain(case))


def test_two_hundred_are_small_and_ten_thousand_are_all_listed():
    graph = in_memory(nx.ring_of_cliques(10_000, 6))
    cases = sl.cases(sl.detect_many(graph, range(3, 60_000, 6)))
    page = graph.to_html(cases[:200])
    assert (len(page.encode()) < 1_000_000, "listed, and the first" in page) == (True, False)
    page = graph.to_html(cases)
    assert [one["id"] for one in listed(page)] == [case.id for case in cases]
    assert ["markup" in view for view in unpacked(page)["views"]] == [True] * 300 + [False] * 9700
    assert "All 10,000 cases are listed, and the first 300 have a picture" in header(page)


def test_large_pictures_end_where_the_file_is_full(monkeypatch):
    monkeypatch.setattr(overview, "MOST_BYTES", 10_000)
    graph = in_memory(CLIQUES)
    page = graph.to_html(sl.discover(graph))
    drawn = sum("markup" in view for view in unpacked(page)["views"])
    assert 0 < drawn < 10
    assert f"All 40 cases are listed, and the first {drawn} have a picture" in header(page)


def test_a_case_that_cannot_be_read_is_listed_with_the_cause(db):
    db.store(CLIQUES)
    graph = db.graph()
    cases = sl.cases(sl.detect_many(graph, [2, 20, 50]))
    db.run("MATCH (n {id: 21}) DETACH DELETE n")
    db.run("MATCH (n {id: 2}) SET n.rare = 1")
    with warned("cases_not_drawn", count=1):
        page = graph.to_html(cases, properties=["rare"])
    causes = {case.seeds[0]: view.get("cause") for case, view in zip(cases, unpacked(page)["views"], strict=True)}
    assert (causes[2], causes[50], "21" in causes[20]) == (None, None, True)
    assert "1 of the cases could not be drawn" in header(page)
    with warned("properties_absent"):
        graph.to_html([case for case in cases if 20 not in case.seeds], properties=["misspelt"])


def test_things_go_by_their_values_also_where_a_case_is_not_drawn(db, monkeypatch):
    monkeypatch.setattr(overview, "MOST_DRAWN", 2)
    graph = rings().store(db).graph(db)
    db.run("MATCH (n:Phone) SET n.digits = '555-' + n.id REMOVE n.id")
    device = db.one("MATCH (n:Device) SET n.seen = date('2024-01-31') REMOVE n.id RETURN elementId(n)")
    page = graph.to_html(sl.discover(graph, member_labels=["Client"], **ALL))
    assert [one["evidence"].count("555-") for one in listed(page)] == [8] * 12 + [1]
    assert device not in json.dumps(listed(page))
    again = eval(calls_of(page, exclude=["2024-01-31"])["Python"], {"sl": sl, "graph": graph})
    assert len(again) == 12
    assert "exclude = [2024-01-31]" in in_words(graph.to_html(again))


def test_the_next_run_of_a_batch_leaves_out_a_placeholder(db, tmp_path):
    made = rings(3)
    graph, placeholder = made.store(db).graph(db), max(made.labels)
    page = graph.to_html(sl.cases(sl.detect_many(graph, [0, 5, 12], **ALL), merge=0.6, min_strength=1))
    calls = calls_of(page, exclude=[placeholder])
    assert (len(listed(page)), "5" in unpacked(page)["steering"]["markNames"]) == (3, False)
    expected = sl.cases(sl.detect_many(graph, [0, 5], **ALL))
    assert eval(calls["Python"], {"sl": sl, "graph": graph}) == expected
    db.cli(*words_of(calls["Command line"]), cwd=tmp_path)
    assert [one["id"] for one in listed((tmp_path / "cases.html").read_text("utf-8"))] == [one.id for one in expected]


@pytest.mark.parametrize("command", [["detect", "--each", "--seeds-file", "alerts.txt"], ["discover"]], ids=str)
def test_a_command_writes_it_and_its_next_run_replaces_nothing(db, tmp_path, command):
    made = rings(3).store(db)
    (tmp_path / "alerts.txt").write_text("0\n5\n9\n12\n14\n")
    outputs = ["--html", "cases-1.html", "--output", "found.csv", "--member-labels", "Client", "--properties", "id"]
    db.cli(*command, *FLAGS, *outputs, "--write-label", "Ring", cwd=tmp_path)
    page, before = (
        (tmp_path / "cases-1.html").read_text("utf-8"),
        {path: path.read_bytes() for path in tmp_path.iterdir()},
    )
    assert ["8 phones" in one["evidence"] for one in listed(page)] == [True, True, True, False]
    ((title, again),) = calls_of(page, exclude=[max(made.labels)]).items()
    assert (title, "--write-label" in again) == ("Command line", False)
    db.cli(*words_of(again), cwd=tmp_path)
    assert {path: path.read_bytes() for path in before} == before
    later = listed((tmp_path / "cases-1-2.html").read_text("utf-8"))
    assert [one["id"] for one in later if one["verdict"] == "clear"] == [one["id"] for one in listed(page)[:3]]


@pytest.mark.parametrize("output", ["found.csv", "found.jsonl"])
def test_a_resumed_batch_has_the_page_of_a_whole_one(db, tmp_path, monkeypatch, output):
    monkeypatch.setattr(overview, "MOST_DRAWN", 2)
    rings(5).store(db)

    def run(*more, status=0):
        db.cli("detect", "--each", *FLAGS, *more, cwd=tmp_path, status=status)

    run(0, 4, 8, 12, 22, "--output", output)
    run(0, 4, 8, 12, 22, 16, "nobody", "--output", output, "--resume", "--html", "resumed.html", status=1)
    run(0, 4, 8, 12, 22, 16, "nobody", "--html", "whole.html", status=1)
    resumed, whole = ((tmp_path / f"{name}.html").read_text("utf-8") for name in ("resumed", "whole"))
    in_rows = resumed.replace("8 things", "8 phones")  # A row has no labels, so a case that is not drawn lacks them.
    assert (listed(in_rows), header(resumed)) == (listed(whole), header(whole))
    assert listed(resumed)[:2] == listed(whole)[:2]
    assert "5 led to a case, 1 had no case, and 1 failed" in header(resumed)
    assert [rows_of(view) for view in unpacked(resumed)["views"][:2]] == list(
        map(rows_of, unpacked(whole)["views"][:2])
    )
    assert len((tmp_path / output).read_text("utf-8").splitlines()) == 7 + output.endswith("csv")


def test_a_batch_of_a_file_takes_the_options_of_cases(tmp_path):
    nx.write_edgelist(CLIQUES, edges := tmp_path / "edges.txt", data=False)
    simplelocal("detect", "--each", 2, 20, "--file", edges, "--html", tmp_path / "page.html", "--min-strength", 1000)
    assert "0 led to a case, 2 had no case" in header((tmp_path / "page.html").read_text("utf-8"))


class Printer(list):
    text = list.append


def test_a_list_of_cases_has_a_small_card_with_or_without_its_graph(db):
    made = rings()
    graph = made.store(db).graph(db, key_property=None)
    db.run("MATCH (n:Client) SET n.name = $name + n.id", name=AWKWARD[1] + "$" * 2000)
    alerts = [seed for (seed,) in db.run("MATCH (n:Client) WHERE n.id % 4 = 0 RETURN elementId(n)")]
    cases = sl.cases(sl.detect_many(graph, [*alerts, AWKWARD[0]], **ALL))
    card, plain = cases._repr_html_(), Printer()
    cases._repr_pretty_(plain, False)
    assert len(card.encode()) + len(plain[0]) < 200_000
    assert not re.search("<(script|img|style)", card)
    for words in ("13 cases from 14 alerts", "not guilt", "Failed: " + AWKWARD[0], "8 phones", AWKWARD[1][:20]):
        assert words in in_words(card)
    assert re.findall("<tr><td.*?>(.*?)<", card) == [case.id for case in cases[:10]]
    assert "3 of 13 cases" in cases[:3]._repr_html_()
    assert cases[0].id in pickle.loads(pickle.dumps(cases))._repr_html_()


def test_the_scales_of_explore_have_a_card():
    graph = in_memory(hierarchy())
    for scales in (sl.explore(graph, [0]), sl.explore(graph, [0], size=3)):
        card = scales._repr_html_()
        rows = re.findall("<tr><td.*?>(.*?)<", card.partition("</table>")[0])
        assert rows == [str(len(scale.nodes)) for scale in scales]
        assert (in_words(card).count("detect's choice"), card.count('aria-label="The community"')) == (1, 1)
        assert pickle.loads(pickle.dumps(scales)) == list(scales)


def test_a_stopped_run_is_not_headed_as_a_no():
    graph = in_memory(nx.gnm_random_graph(500, 4000, seed=1))
    with warned("stopped_early"):
        found = sl.detect(graph, [0], max_reads=300)
    for result in (found, dataclasses.replace(found, verdict="none")):  # as an earlier release stored it
        shown = header(graph.to_html(result, max_reads=10_000))
        assert ("An unfinished search around 0" in shown, "No community" in shown) == (True, False)
