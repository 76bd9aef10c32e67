"""From alerts to ranked cases, and labels on only what was found, on every surface."""

import csv
import json
import math
import pickle
from dataclasses import replace

import networkx as nx
import pytest
from support import ROOT, any_graph
from support.graphs import in_memory
from support.notices import refused
from support.pages import in_words
from support.servers import FLAGS

import neo4j_simplelocal as sl

pytestmark = [any_graph, pytest.mark.filterwarnings("ignore:The write passed over")]

SMALL, LARGE, CYCLE = tuple(range(6)), tuple(range(10, 19)), tuple(range(30, 36))
ALERTS = [1, 11, 12, 30, 1000, 1001]  # in the small ring, twice in the large one, in the cycle, and twice in the noise
SEEDS = "WITH [id IN $ids | head(COLLECT { MATCH (n:Node {id: id}) RETURN n })] AS seeds"


def payments():
    g = nx.relabel_nodes(nx.random_regular_graph(8, 1500, 0), lambda node: node + 100)
    for ring in (SMALL, LARGE):
        g.update(nx.complete_graph(ring))
        g.add_edge(ring[0], 500 + ring[0])
    nx.add_cycle(g, CYCLE)
    return g


def results_of(graph):
    return sl.detect_many(graph, [[seed] for seed in [*ALERTS, 99]])


def found_in(db):
    db.store(payments())
    return results_of(db.graph())[:-1]


def test_cases_leave_out_errors_and_none_and_put_the_strongest_first():
    results = results_of(in_memory(payments()))
    cases = sl.cases(results)
    assert [(case.seeds, case.nodes, case.verdict) for case in cases] == [
        ((11, 12), LARGE, "clear"),
        ((1,), SMALL, "clear"),
        ((30,), CYCLE, "weak"),
    ]
    assert [case.strength for case in cases] == pytest.approx([1 + 4 * math.sqrt(math.log(9, 6)), 3.5, 0.5])
    assert cases == sl.cases(reversed(results)) == pickle.loads(pickle.dumps(cases))
    assert sl.cases([]) == []
    for given, options, message in [([3], {}, "what detect_many returns"), (results, {"merge": 2}, "`merge` must be")]:
        with pytest.raises(sl.SimpleLocalError, match=message):
            sl.cases(given, **options)


def test_a_write_passes_over_none_and_what_is_too_weak_and_says_how_many(db):
    found, graph = found_in(db), db.graph()
    for least, labelled, said in [
        (None, SMALL + LARGE, "3 of 6 results: 2 found no community and 1 found only a weak one, which a `min_s"),
        (0, SMALL + LARGE + CYCLE, "2 of 6 results: 2 found no community."),
        (1, SMALL + LARGE, "3 of 6 results: 2 found no community and 1 fell below `min_strength` (1)."),
        (5, LARGE, "4 of 6 results"),
        (99, (), "So no node has the label 'Ring' now."),
    ]:
        with pytest.warns(sl.SimpleLocalWarning) as caught:
            assert graph.write(found, "Ring", min_strength=least) == len(labelled)
        assert (db.labelled("Ring"), said in str(caught[0].message)) == (labelled, True)


def test_a_case_has_the_id_that_a_write_stores_also_where_a_weak_result_joins_it(db):
    found = found_in(db)
    found.append(replace(found[1], nodes=(*LARGE, 510), verdict="weak", strength=0.9))
    db.graph().write(found, "Ring", write_property="cases", merge=0.5, min_strength=1)
    large, small, _ = sl.cases(found)
    stored = db.run("MATCH (n:Ring) WITH n ORDER BY n.id RETURN n.cases[0], collect(n.id)")
    assert dict(stored) == {large.id: list(LARGE), small.id: list(SMALL)}
    assert (large.nodes, sl.cases(found, min_strength=0)[0].nodes) == (LARGE, (*LARGE, 510))
    assert sl.cases(found, min_strength=4) == [large]


def scored_matches():
    """Groups of 6, 5 and 5, whose match scores are all 0.001, 0.99 and 0.5."""
    g = nx.Graph()
    for group, score in [(range(6), 0.001), (range(10, 15), 0.99), (range(20, 25), 0.5)]:
        g.add_edges_from(nx.complete_graph(group).edges, weight=score)
    return g


def test_cases_are_ranked_in_one_unit_of_weight():
    results = sl.detect_many(in_memory(scored_matches(), "weight"), [[0], [10], [20]])
    cases = sl.cases(results)
    assert [one.weight_unit for one in results] == pytest.approx([0.001, 0.99, 0.5])
    assert [(case.seeds, case.verdict) for case in cases] == [((10,), "clear"), ((20,), "clear"), ((0,), "clear")]
    expected = [1 + (one.strength - 1) * one.weight_unit / 0.5 for one in results]
    assert [case.strength for case in cases] == pytest.approx(sorted(expected, reverse=True))


@pytest.mark.parametrize("suffix", ["csv", "jsonl"])
def test_a_threshold_from_the_cases_labels_those_cases_also_after_resuming(db, tmp_path, suffix):
    db.store(scored_matches())
    command = ["detect", "--each", *FLAGS, "--relationship-weight-property", "weight", "--resume"]
    command += ["--output", tmp_path / f"rows.{suffix}", "--cases", tmp_path / "cases.jsonl", "--min-strength", 2]
    db.cli(*command, 0, 10)
    db.cli(*command, 0, 10, 20, "--write-label", "Ring")
    listed = [json.loads(line)["nodes"] for line in (tmp_path / "cases.jsonl").read_text().splitlines()]
    assert listed == [[*range(10, 15)], [*range(20, 25)]]
    assert db.labelled("Ring") == (*listed[0], *listed[1])


def test_a_result_that_was_stored_without_a_verdict_is_written_but_not_judged(db):
    db.store(nx.ring_of_cliques(30, 6))
    old, _ = pickle.loads((ROOT / "tests" / "released" / "results-1.pickle").read_bytes())
    assert [(case.nodes, case.verdict, case.strength) for case in sl.cases([old])] == [(old.nodes, None, None)]
    with refused("no_strength_stored"):
        db.graph().write(old, "Ring", min_strength=1)
    assert db.graph().write(old, "Ring") == 6


@pytest.mark.parametrize("suffix", ["csv", "jsonl"])
def test_the_command_line_ranks_and_labels_also_when_it_resumes(db, tmp_path, suffix):
    expected, ranked = sl.cases(found_in(db)), tmp_path / f"cases.{suffix}"
    command = ["detect", "--each", *FLAGS, "--output", tmp_path / f"rows.{suffix}", "--resume"]
    db.cli(*command, 11, 1000)
    write = ["--write-label", "Ring", "--write-property", "cases", "--min-strength", 1]
    said = db.cli(*command, *ALERTS, "--cases", ranked, *write).stderr
    assert "Verdicts: 3 clear, 1 weak, 2 with no community" in said
    assert "passed over 3 of 6 results: 2 found no community and 1 fell below `--min-strength` (1)" in said
    lines = ranked.read_text("utf-8-sig").splitlines()
    if suffix == "csv":
        rows = [
            row | {name: json.loads(row[name]) for name in ("seeds", "nodes", "strength")}
            for row in csv.DictReader(lines)
        ]
    else:
        rows = list(map(json.loads, lines))
    assert [
        sl.Case(row["id"], tuple(row["seeds"]), tuple(row["nodes"]), row["verdict"], row["strength"]) for row in rows
    ] == expected[:2]
    assert db.labelled("Ring") == SMALL + LARGE
    assert set(db.one("MATCH (n:Ring) RETURN collect(n.cases[0])")) == {case.id for case in expected[:2]}


def test_the_command_line_says_each_piece_of_advice_once(db):
    db.store(payments())
    assert db.cli("detect", "--each", *range(1000, 1005), *FLAGS).stderr.count("Found no community") == 1


def test_a_summary_leads_with_the_verdict_and_says_only_what_is_proved(db):
    db.store(nx.disjoint_union(payments(), nx.complete_graph(150)))
    seed = db.one("MATCH (n:Node) RETURN max(n.id)")
    db.cli("detect", seed, *FLAGS, "--exclude", seed - 1, "--write-label", "Ring")
    done = db.cli("detect", seed, *FLAGS)
    assert done.stdout.startswith("A clear community, of strength 126: ")
    assert "and 50 more, which --json lists\nMembers by label: 150 Node\n" in done.stdout
    assert ("the best cut at this scale" in done.stdout, "optimal" in done.stdout, done.stderr) == (True, False, "")

    done = db.cli("detect", 700, *FLAGS, "--write-label", "Ring")
    assert done.stdout.startswith("No community: ")
    assert "\nNodes (1):\n  700\n" in done.stdout
    assert ("So no node has the label 'Ring' now" in done.stderr, db.labelled("Ring")) == (True, ())


def test_the_page_and_the_card_lead_with_the_verdict():
    graph = in_memory(payments())
    for seed, heading, verdict in [
        (1, "The community around 1", "A clear"),
        (1000, "No community around 1000", "No community:"),
    ]:
        found = sl.detect(graph, [seed])
        for shown in map(in_words, (graph.to_html(found).partition("<body>")[2], found._repr_html_())):
            assert shown.index(heading) < shown.index(verdict) < shown.index("conductance")
            assert "proved optimal" not in shown


def test_procedures_rank_cases_and_store_their_ids(every_db):
    db = every_db
    expected = sl.cases(found_in(db))
    db.run("MATCH (n:Node) SET n.name = 'account ' + n.id")
    rows = db.run(
        f"{SEEDS} CALL simplelocal.detectMany.cases(seeds) "
        "YIELD id, seeds AS given, nodes, verdict, strength, warnings "
        "RETURN id, [n IN given | n.id], [n IN nodes | n.id], verdict, strength, warnings",
        ids=ALERTS,
    )
    assert [(tuple(sorted(seeds)), tuple(sorted(nodes)), *rest) for _, seeds, nodes, *rest, _ in rows] == [
        (case.seeds, case.nodes, case.verdict, case.strength) for case in expected
    ]
    (warning,), first = rows[0][-1], db.one("MATCH (n:Node {id: 1000}) RETURN elementId(n)")
    assert warning.startswith(f"Seed 'account 1000' ({first}) and 1 more: Found no community around the seed: ")

    config = {"writeLabel": "Ring", "writeProperty": "cases", "merge": 0.5, "minStrength": 1}
    write = f"{SEEDS} CALL simplelocal.detectMany.write(seeds, $config) YIELD passedOverCount RETURN passedOverCount"
    assert (db.one(write, ids=ALERTS, config=config), db.labelled("Ring")) == (3, SMALL + LARGE)
    assert set(db.one("MATCH (n:Ring) RETURN collect(n.cases[0])")) == {row[0] for row in rows[:2]}


@pytest.mark.parametrize("procedure", ["detect.stream", "detect.stats", "detect.explain", "detectMany.stream"])
def test_a_procedure_yields_the_verdict(db, procedure):
    found = found_in(db)
    query = f"{SEEDS} CALL simplelocal.{procedure}(seeds) YIELD verdict, strength RETURN DISTINCT verdict, strength"
    assert [db.run(query, ids=[seed]) for seed in ALERTS] == [[[one.verdict, one.strength]] for one in found]


def test_a_procedure_that_finds_nothing_labels_nothing_and_says_so(db):
    db.store(payments())
    columns = "nodeLabelsWritten, warnings"
    query = f"{SEEDS} CALL simplelocal.detect.write(seeds, $config) YIELD {columns} RETURN {columns}"
    ((written, warnings),) = db.run(query, ids=[1000], config={"writeLabel": "Ring"})
    assert (written, "1 found no community. So no node has the label" in warnings[-1]) == (0, True)
    assert db.run(query, ids=[1000], config={"writeLabel": "Ring", "minStrength": 0})[0][0] == 0


def test_jobs_get_verdicts_and_cases_and_keep_their_authors_notes(db):
    expected = sl.cases(found_in(db))
    common = {"status": "queued", "keyProperty": "id", "operation": "detect", "nodes": [1]}
    batch = {"operation": "detectMany", "nodes": ALERTS, "writeLabel": "Ring", "minStrength": 1, "merge": 0.5}
    jobs = [{}, {"verdict": "guilty"}, batch, batch | {"cases": "17 and 18"}]
    for number, job in enumerate(jobs):
        db.run("CREATE (:SimpleLocalJob $fields)", fields=common | job | {"noteNumber": number})
    for _ in range(2):
        db.run("MATCH (job:SimpleLocalJob) SET job.status = 'queued'")
        db.cli("worker", "--once")
        plain, noted, many, many_noted = db.one(
            "MATCH (job:SimpleLocalJob) WITH job ORDER BY job.noteNumber RETURN collect(properties(job))"
        )
        assert (plain["verdict"], plain["strength"], "warnings" in plain) == ("clear", 3.5, False)
        assert (noted["status"], noted["verdict"], "'noteVerdict'" in noted["error"]) == ("failed", "guilty", True)
        assert [case["id"] for case in json.loads(many["cases"])] == [case.id for case in expected[:2]]
        assert (many["members"], many["nodeCount"]) == ([*SMALL, *LARGE], many["nodeLabelsWritten"])
        assert (many["passedOverCount"], many_noted["cases"]) == (3, "17 and 18")
        assert many_noted["status"] == "failed"
        assert "passed over 3 of 6" in many["warnings"][-1]
    assert db.labelled("Ring") == SMALL + LARGE
