"""A failure is never taken for an empty answer, on any surface."""

import json
import re

import networkx as nx
import numpy as np
import pytest
from support.cases import FIRST, SECOND, befriend, cliques, delete, heard, move, values
from support.notices import having, refused
from support.servers import FLAGS

import neo4j_simplelocal as sl

WEIGHTED = {"keyProperty": "id", "relationshipWeightProperty": "weight", "defaultWeight": 1}
FAR = tuple(range(90, 96))


def job(db, **fields):
    db.run("MATCH (job:SimpleLocalJob) DELETE job")
    db.run("CREATE (:SimpleLocalJob $fields)", fields={"status": "queued"} | fields)
    db.cli("worker", "--once")
    return db.one("MATCH (job:SimpleLocalJob) RETURN properties(job)")


@pytest.fixture
def spoilt(db):
    """Two rings are labelled. Then the first gets a weight that is text, and the second a new member."""
    db.store(nx.disjoint_union_all([nx.complete_graph(6)] * 16))
    db.run("MATCH ()-[r]->() SET r.weight = 1")
    graph = db.graph(relationship_weight_property="weight", default_weight=1, total_volume=1000)
    graph.write(sl.detect_many(graph, [[2], [92]]), "Ring", write_property="rings")
    db.run("MATCH (:Node {id: 3})-[r]-(:Node {id: 4}) SET r.weight = '1'")
    befriend(db, 1000, FAR)
    ids = values(db, "rings")
    yield db
    assert (db.labelled("Ring"), values(db, "rings")) == ((*FIRST, *FAR, 1000), ids | {1000: ids[92]})


def test_python_raises_once_the_rest_is_written(spoilt):
    with (
        heard(),
        refused(having("members_kept", count=6) + having("bad_weight", weight="1")) as raised,
    ):
        spoilt.graph().refresh("Ring")
    (change,) = raised.value.results
    assert (change.failed, change.joined, change) == ((2,), (1000,), spoilt.graph().history("Ring")[0])


@pytest.mark.parametrize("labels", [["Ring"], ["--all"]])
def test_the_command_ends_with_an_error_status(spoilt, labels):
    assert "Failed seeds (1):\n  2" in spoilt.cli("refresh", *labels, status=1).stdout
    spoilt.cli("refresh", *labels, status=1)
    assert len(spoilt.graph().history("Ring")) == 2


def test_a_procedure_yields_the_seeds_that_failed(spoilt):
    assert spoilt.one("CALL simplelocal.refresh('Ring') YIELD failed RETURN failed") == [2]


def test_a_job_fails_and_has_its_result(spoilt):
    done = job(spoilt, operation="refresh", writeLabel="Ring")
    assert (done["status"], done["joined"], "has the weight '1'" in done["error"]) == ("failed", [1000], True)


@pytest.mark.parametrize("surface", ["command", "procedure", "job"])
def test_a_batch_that_is_written_again_keeps_them_too(spoilt, surface):
    config = WEIGHTED | {"totalVolume": 1000, "writeLabel": "Ring", "writeProperty": "rings"}
    if surface == "command":
        flags = ["--relationship-weight-property", "weight", "--default-weight", 1, "--total-volume", 1000]
        spoilt.cli(
            "detect", "--each", 2, 92, *FLAGS, *flags, "--write-label", "Ring", "--write-property", "rings", status=1
        )
    elif surface == "procedure":
        call = "CALL simplelocal.detectMany.write([2, 92], $config) YIELD failedCount RETURN failedCount"
        assert spoilt.one(call, config=config) == 1
    else:
        assert job(spoilt, operation="detectMany", nodes=[2, 92], **config)["failedCount"] == 1


@pytest.mark.parametrize("method", [sl.detect, sl.improve, sl.pagerank])
def test_a_refresh_that_reaches_its_recorded_budget_leaves_the_label(db, method):
    graph = cliques(db)
    graph.write(method(graph, FIRST, max_reads=3000), "Ring")
    db.store(nx.Graph((new, member) for new in range(1000, 1600) for member in FIRST))
    before = db.contents()
    with refused(having("no_answer") + having("budget_reached", option="max_reads") + having("failed_as_recorded")):
        graph.refresh("Ring")
    assert db.contents() == before


def test_an_unknown_result_is_refused_on_every_surface(db):
    db.store(nx.ring_of_cliques(5, 40))
    graph, config = db.graph(), {"keyProperty": "id", "maxReads": 100, "writeLabel": "Ring"}
    graph.write(sl.detect(graph, [5]), "Ring")
    before = db.contents()
    with heard():
        short = sl.detect(graph, [5], max_reads=100)
    for results in (short, [short]):
        with refused(having("no_answer") + having("raise_budget_advice", option="max_reads")):
            graph.write(results, "Ring")
    for each in ([], ["--each"]):
        db.cli("detect", *each, 5, *FLAGS, "--max-reads", 100, "--write-label", "Ring", status=1)
    for procedure in ("detect", "detectMany"):
        with pytest.raises(Exception, match="Raise `maxReads`"):
            db.run(f"CALL simplelocal.{procedure}.write([5], $config)", config=config)
    assert db.contents() == before
    for operation in ("detect", "detectMany"):
        assert job(db, operation=operation, nodes=[5], **config)["status"] == "failed"
    assert db.labelled("Ring") == tuple(range(40))


def test_an_unknown_seed_fails_a_batch_until_it_is_resumed_with_a_larger_budget(db, tmp_path):
    db.store(nx.disjoint_union(nx.complete_graph(6), nx.ring_of_cliques(5, 40)))
    rows = tmp_path / "rows.jsonl"
    command = ["detect", "--each", 2, 10, *FLAGS, "--output", rows, "--resume", "--write-label", "Ring"]
    for _ in range(2):
        assert "Verdicts: 1 clear, 1 unknown" in db.cli(*command, "--max-reads", 100, status=1).stderr
    assert [json.loads(line)["nodes"] for line in rows.read_text().splitlines()] == [list(FIRST), [10]]
    db.cli(*command)
    assert db.labelled("Ring") == tuple(range(46))


def test_a_seed_that_has_gone_fails_only_if_no_other_finds_its_community(db):
    graph = cliques(db)
    graph.write(sl.detect_many(graph, [[2], [3], [8]]), "Ring")
    delete(db, 2)
    with heard():
        assert graph.refresh("Ring").left == (2,)
        delete(db, 8)
        with pytest.raises(sl.SimpleLocalError, match=r"The seeds 8 gave no answer.*write the label again without it"):
            graph.refresh("Ring")
        assert db.labelled("Ring") == (0, 1, 3, 4, 5, 6, 7, 9, 10, 11)
        graph.write(sl.detect_many(graph, [[3]]), "Ring")
    assert (graph.refresh("Ring").failed, db.labelled("Ring")) == ((), (0, 1, 3, 4, 5))


def test_a_case_keeps_its_id_and_each_surface_tells_who_went_over(db):
    graph = cliques(db)
    graph.write(sl.detect_many(graph, [[2], [8]]), "Ring", write_property="rings")
    ids = values(db, "rings")
    befriend(db, 1000, [2, 3, 5])
    assert (graph.refresh("Ring").moved, values(db, "rings")) == ((), ids | {1000: ids[2]})
    refreshes = [
        lambda: list(graph.refresh("Ring").moved),
        lambda: json.loads(db.cli("refresh", "Ring", "--json").stdout)["moved"],
        lambda: db.one("CALL simplelocal.refresh('Ring') YIELD moved RETURN [n IN moved | n.id]"),
        lambda: job(db, operation="refresh", writeLabel="Ring")["moved"],
        lambda: list(graph.write(sl.detect_many(graph, [[2], [8]]), "Ring", write_property="rings").moved),
    ]
    for turn, refresh in enumerate(refreshes):
        friends = FIRST[2:] if turn % 2 else SECOND[2:]
        move(db, 1000, friends)
        assert (refresh(), values(db, "rings")) == ([1000], ids | {1000: ids[friends[0]]})
    assert db.one("CALL simplelocal.history('Ring') YIELD moved RETURN moved LIMIT 1") == [1000]


@pytest.mark.parametrize(
    ("seed", "options", "verdict"),
    [
        (5, {"maxReads": 100}, "unknown"),
        (5, {"maxReads": 100, "relationshipWeightProperty": "weight"}, "unknown"),
        (1000, {}, "none"),
        (1000, {"memberLabels": ["Node"]}, "none"),
        (9000, {}, "none"),
        (9000, {"via": ["*"]}, "none"),
    ],
)
def test_every_surface_shows_an_answer_that_is_its_seed_alone(db, tmp_path, seed, options, verdict):
    g = nx.compose(nx.ring_of_cliques(5, 40), nx.relabel_nodes(nx.random_regular_graph(8, 1500, 0), lambda n: n + 1000))
    g.add_node(9000)
    nx.set_edge_attributes(g, 1, "weight")
    db.store(g)
    config = options | {"keyProperty": "id"}
    for procedure in ("detect.stream", "detect.stats", "detect.explain", "explore.stream", "detectMany.stream"):
        call = f"CALL simplelocal.{procedure}([$seed], $config) YIELD verdict RETURN verdict LIMIT 1"
        assert db.one(call, seed=seed, config=config) == verdict
    done = job(db, operation="detect", nodes=[seed], explain=True, **config)
    assert (done["verdict"], done["members"], json.loads(done["explanation"])[0]["node"]) == (verdict, [seed], seed)
    flags = [re.sub("[A-Z]", r"-\g<0>", f"--{name}").lower() + f"={np.ravel(one)[0]}" for name, one in config.items()]
    files = ["--html", tmp_path / "page.html", "--csv", tmp_path / "members.csv"]
    found = json.loads(db.cli("detect", seed, *flags, *files, "--explain", "--json").stdout)
    assert (found["verdict"], found["nodes"]) == (verdict, [seed])
