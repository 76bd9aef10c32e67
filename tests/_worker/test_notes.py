"""A job's properties that are its author's own, and those that only look so."""

import json
import re

import pytest
from support.cases import FIRST, cliques
from support.jobs import JOB, job, queue, worked
from support.notices import refused

from neo4j_simplelocal._worker.policy import Policy
from neo4j_simplelocal._worker.request import request


@pytest.mark.parametrize("operation", ["detect", "detectMany", "improve", "pagerank", "refresh"])
def test_a_note_and_what_a_trigger_adds_are_no_options(operation):
    plain = {"operation": operation, "writeLabel": "Ring"}
    own = {"note": 1, "notes": "urgent", "noteSize": 3, "NoteVia": "email", "updatedAt": 5, "uuid": "x"}
    assert request(plain | own, Policy(ignored=("updated*", "uuid"))) == (operation, {"write_label": "Ring"})


def test_no_pattern_hides_an_option():
    fields = {"operation": "improve", "update": "paper", "updatedAt": 5}
    assert request(fields, Policy(ignored=("*",))) == ("improve", {"update": "paper"})


@pytest.mark.parametrize(
    ("key", "code", "values"),
    [
        ("nodeLabel", "option_misspelt", {"meant": "nodeLabels"}),
        ("max_reads", "option_misspelt", {"meant": "maxReads"}),
        ("szie", "option_misspelt", {"meant": "size"}),
        ("excluded", "option_misspelt", {"meant": "exclude"}),
        ("vias", "option_misspelt", {"meant": "via"}),
        ("vai", "option_misspelt", {"meant": "via"}),
        ("minTie", "option_misspelt", {"meant": "minTies"}),
        ("epsilon", "option_elsewhere", {"place": "the operation 'improve'"}),
        ("merge", "option_elsewhere", {"place": "the operation 'detectMany'"}),
        ("label", "stray_property", {"note": "noteLabel"}),
        ("ticket", "stray_property", {"note": "noteTicket"}),
    ],
)
def test_any_other_property_fails_its_job(key, code, values):
    with refused(code, **values) as raised:
        request(JOB | {key: 3}, Policy())
    assert repr(key) in str(raised.value)


def test_the_advice_for_a_stray_property_works(db):
    cliques(db)
    id = queue(db, nodes=[2], ticket="T-1", createdAt=5)
    db.cli("worker", "--once", "--ignore-property", "created*")
    failed = job(db, id)
    assert (failed["status"], failed["ticket"], "members" in failed) == ("failed", "T-1", False)
    note = re.search(r"call it '(\w+)'", failed["error"])[1]
    db.run(f"MATCH (job:SimpleLocalJob) SET job.{note} = job.ticket, job.status = 'queued' REMOVE job.ticket")
    db.cli("worker", "--once", "--ignore-property", "created*")
    done = job(db, id)
    assert (tuple(done["members"]), done[note], done["createdAt"]) == (FIRST, "T-1", 5)


def test_properties_need_an_explanation(db):
    cliques(db)
    assert "`explain`" in worked(db, nodes=[2], properties="id")["error"]
    assert json.loads(worked(db, nodes=[2], properties="id", explain=True)["explanation"])[0]["properties"] == {"id": 0}


def test_no_value_of_the_authors_is_overwritten_however_often_the_job_runs(db):
    cliques(db)
    own = {"volume": 1e6, "members": ["team 4"], "cut": 0, "chosen": False}
    id = queue(db, nodes=[2], claim="C-17", error="typo", nodeCount="", **own)
    for _ in range(len(own)):
        db.cli("worker", "--once", "--ignore-property", "*")
        name, note = re.findall(r"'(\w+)'", job(db, id)["error"])
        db.run(f"MATCH (job:SimpleLocalJob) SET job.{note} = job.{name}, job.status = 'queued' REMOVE job.{name}")
    for _ in range(2):
        db.cli("worker", "--once")
        done = job(db, id)
        assert [done[f"note{name.title()}"] for name in own] == list(own.values())
        assert (done["status"], done["ownClaim"], done["ownError"]) == ("done", "C-17", "typo")
        assert (tuple(done["members"]), done["volume"], done["nodeCount"]) == (FIRST, 32, 6)
        assert "ownClaim" in done["warnings"][0]
        assert not {"claim", "error"} & done.keys()
        db.run("MATCH (job:SimpleLocalJob) SET job.status = 'queued'")


def test_a_job_that_a_release_finished_can_be_queued_again(db):
    cliques(db)
    stored = {"formatVersion": 1, "attempts": 1, "members": [7], "volume": 9.0, "warnings": ["old"], "optimal": False}
    done = worked(db, nodes=[2], **stored)
    assert (tuple(done["members"]), done["volume"], done["optimal"], "warnings" in done) == (FIRST, 32, True, False)


def test_status_and_explain_as_people_write_them(every_db):
    cliques(every_db)
    ids = [queue(every_db, nodes=[2], status=status, explain="True") for status in ("Queued", "QUEUED", " queued ")]
    others = [queue(every_db, status=status) for status in ("quoted", 5, ["queued"])]
    every_db.cli("worker", "--once")
    assert [len(json.loads(job(every_db, id)["explanation"])) >= 6 for id in ids] == [True] * 3
    assert not any("attempts" in job(every_db, id) for id in others)


def test_label_names_what_to_clear(db):
    cliques(db)
    worked(db, nodes=[2], writeLabel="Ring")
    db.run("CREATE (:SimpleLocalJob {status: 'queued', operation: 'clear', label: 'Ring'})")
    db.cli("worker", "--once")
    assert db.labelled("Ring") == ()


def test_a_batch_in_which_every_seed_failed_has_failed_and_says_why_for_each(db):
    cliques(db)
    done = worked(db, operation="detectMany", nodes=[-1, -2])
    assert (done["status"], done["failedCount"], "Every seed failed" in done["error"]) == ("failed", 2, True)
    assert ["id = -2" in row["error"] for row in json.loads(done["results"])] == [False, True]
