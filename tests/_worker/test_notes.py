"""A job's properties that are its author's own, and those that only look so."""

import json

import pytest
from support.cases import FIRST, cliques
from support.jobs import JOB, job, queue, worked

from neo4j_simplelocal._errors import SimpleLocalError, listening
from neo4j_simplelocal._worker.request import request

NOTES = {
    **{"date": "2025-01-01", "updated": True, "updatedBy": "import", "update": "weekly", "timedOut": False},
    **{"keeper": "team 4", "shop": 3, "shops": 3, "excluded": True, "minutes": 5, "visa": ["x"], "delay": "long"},
}


@pytest.mark.parametrize("operation", ["detect", "detectMany", "improve", "pagerank", "refresh"])
@pytest.mark.parametrize("note", NOTES)
def test_a_note_is_no_misspelt_option(operation, note):
    plain = {"operation": operation, "writeLabel": "Ring"}
    if (operation, note) == ("improve", "update"):
        with pytest.raises(SimpleLocalError, match="'exact' or 'paper'"):
            request(plain | {note: NOTES[note]})
        return
    with listening(quiet=True):
        assert request(plain | {note: NOTES[note]}) == request(plain)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"nodeLabel": "Node"}, "Did you mean 'nodeLabels'"),
        ({"max_reads": 5}, "Did you mean 'maxReads'"),
        ({"szie": 5}, "Did you mean 'size'"),
        ({"excluded": [3]}, "Did you mean 'exclude'"),
        ({"epsilon": 0.5}, "It is for the operation 'improve'"),
        ({"typeWeights": 3}, """such as '{"HAS": 3}'"""),
    ],
)
def test_a_misspelt_or_misplaced_option_fails_its_job(fields, said):
    with pytest.raises(SimpleLocalError, match=said):
        request(JOB | fields)


def test_what_may_be_either_is_warned_of():
    with listening(quiet=True) as heard:
        request({"operation": "detect", "labels": ["Node"], "label": "Ring"})
    assert ["Did you mean `node_labels`" in heard[0], "give `write_label`" in heard[1]] == [True, True]


def test_no_note_is_overwritten_however_often_the_job_runs(db):
    cliques(db)
    notes = {"volume": 1e6, "members": ["team 4"], "cut": 0, "chosen": False, "components": "all"}
    id = queue(db, nodes=[2], claim="C-17", error="typo", nodeCount="", **notes)
    for _ in range(2):
        db.cli("worker", "--once")
        done = job(db, id)
        assert done.items() >= (notes | {"status": "done", "ownClaim": "C-17", "ownError": "typo"}).items()
        assert (tuple(done["resultMembers"]), done["resultVolume"], done["nodeCount"]) == (FIRST, 32, 6)
        assert all(any(name in message for message in done["warnings"]) for name in (*notes, "ownClaim"))
        assert not {"claim", "error", "resultResultMembers"} & done.keys()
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
