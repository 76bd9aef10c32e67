"""The command line."""

import csv
import dataclasses
import json
import os
import subprocess
import sys

import networkx as nx
import pytest
from support.graphs import planted
from support.servers import FLAGS, PROGRAM, simplelocal, simplelocal_process

import neo4j_simplelocal as sl


@pytest.fixture
def edges(tmp_path):
    nx.write_edgelist(planted(), tmp_path / "edges.txt", data=False)
    return ["--file", tmp_path / "edges.txt", "--key-type", "integer"]


@pytest.mark.parametrize("command", [[], ["detect"], ["sandbox", "start"], ["worker"]], ids=str)
def test_help_is_light(command):
    done = simplelocal_process(*command, "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout.startswith("Usage: simplelocal")
    assert "click" in imported
    assert not imported & {"numba", "numpy", "neo4j"}


def test_results_go_to_standard_output_and_the_rest_to_standard_error(db):
    db.store(planted())
    done = db.cli("improve", *range(3, 22), *FLAGS, "--write-label", "Ring", "--json")
    found = json.loads(done.stdout)
    assert list(found) == [*(field.name for field in dataclasses.fields(sl.Community)), "joined", "left", "moved"]
    assert tuple(found["nodes"]) == db.labelled("Ring") == sl.improve(db.graph(), range(3, 22)).nodes
    assert done.stderr == f"Labelled 20 nodes Ring\nJoined (20):\n  {', '.join(map(str, range(20)))}\n"
    assert db.cli("clear", "Ring").stdout == "Took the label Ring off 20 nodes\n"


def test_readable_output(edges):
    text = simplelocal("improve", *range(3, 22), *edges).stdout
    assert text.startswith("A clear community, of strength ")
    assert text.partition("\n")[2].startswith("Members (20):\n  0, 1, 2,")
    assert "; proved optimal" in text
    assert "Dropped (2):\n  20, 21\nConductance 0." in text
    rows = simplelocal("explore", 0, *edges).stdout.splitlines()
    assert [row.split()[1] for row in rows if row.startswith("* ") and "#" in row] == ["20"]
    assert [one["chosen"] for one in json.loads(simplelocal("explore", 0, *edges, "--json").stdout)].count(True) == 1


def test_42_finds_a_number_or_a_text_but_not_both(db):
    db.store(nx.Graph([(42, "007"), ("43", 44), (7, "7")]))
    assert json.loads(db.cli("detect", 42, 43, *FLAGS, "--json").stdout)["nodes"] == [42, 44, "007", "43"]
    assert json.loads(db.cli("detect", "007", *FLAGS, "--json").stdout)["nodes"] == [42, "007"]
    assert "7 is ambiguous" in db.cli("detect", 7, *FLAGS, status=1).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["detect", "0"], 1, "simplelocal sandbox start"),
        (["detect", "0", "--sise", "3"], 2, "--size"),
        (["detect", "0", "--password", "x"], 2, "No such option"),
        (["detect", "0", "--resume"], 2, "needs --each"),
        (["detect", "0", "--file", "absent.csv"], 1, "Cannot read absent.csv"),
        (["detect", "0", "--file", "a.csv", "--csv", "a.csv"], 1, "would be overwritten"),
        (["detect", "0", "--file", "a.csv", "--write-label", "Ring"], 1, "`--write-label` needs a database"),
        (["detect", "0", "--env-file", "absent.env"], 1, "Cannot read absent.env"),
    ],
)
def test_a_mistake_is_one_message(arguments, status, message, tmp_path):
    done = simplelocal(*arguments, status=status, cwd=tmp_path)
    assert (done.stdout, message in done.stderr) == ("", True), done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_env_file_as_notepad_saves_it(db, tmp_path, encoding):
    db.store(planted())
    lines = ["# Wait 60 seconds before connecting", *(f" {name} = {value} " for name, value in db.env.items())]
    (tmp_path / "aura.txt").write_bytes("\r\n".join(lines).encode(encoding))
    done = simplelocal("detect", 0, *FLAGS, "--env-file", tmp_path / "aura.txt")
    assert "Members (20)" in done.stdout
    assert db.login.password not in done.stdout + done.stderr


def test_the_default_sandbox_is_used_and_named(db):
    db.store(planted())
    assert "Using the sandbox" in simplelocal("detect", 0, *FLAGS, env={"SIMPLELOCAL_HOME": str(db.home)}).stderr


@pytest.mark.last
def test_no_right_to_write(db):
    db.store(planted())
    conf = db.home / "conf" / "neo4j.conf"
    sound, before = conf.read_text(), db.contents()
    conf.write_text(f"{sound}server.databases.read_only=neo4j\n")
    try:
        db.restart()
        assert "Members (20)" in db.cli("detect", 0, *FLAGS).stdout
        assert "writable database" in db.cli("detect", 0, *FLAGS, "--write-label", "Ring", status=1).stderr
        assert db.contents() == before
    finally:
        db.stop()
        conf.write_text(sound)


def test_names_stay_text_in_a_spreadsheet_and_on_a_terminal(tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2", "\x1b[2Jx", 'é,"q"']
    with (tmp_path / "edges.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *nx.cycle_graph(names).edges, ("a", "b")])
    done = simplelocal("detect", "=1+1", "--file", tmp_path / "edges.csv", "--csv", tmp_path / "members.csv")
    rows = list(csv.DictReader((tmp_path / "members.csv").read_text("utf-8-sig").splitlines()))
    assert {row["node"] for row in rows} == {"'=1+1", "'@SUM(A1)", "'-2", *names[3:]}
    assert {(row["degree"], row["share_inside"]) for row in rows} == {("2.0", "1.0")}
    assert "\x1b" not in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_and_not_in_a_pipe(edges):
    arguments = ["detect", "--each", 0, 20, *edges]
    assert "Seeds" not in simplelocal(*arguments).stderr
    screen, terminal = os.openpty()
    subprocess.run(["stty", "cols", "100", "rows", "30"], stdin=terminal, check=True)
    subprocess.run([*PROGRAM, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert b"Seeds: 100%" in shown


def test_the_demo_and_a_second_run_that_changes_nothing(db):
    first = db.cli("demo", "--home", db.home)
    before = db.contents()
    found = json.loads(db.cli("demo", "--home", db.home, "--json").stdout)
    assert db.contents() == before
    assert {"Enjolras", "Combeferre", "Courfeyrac"} < set(found["nodes"]) < set(nx.les_miserables_graph())
    assert found["work"]["relationships_read"] < found["relationships_stored"] / 10
    assert db.one("MATCH (n:Circle) RETURN count(n)") == len(found["nodes"])
    for part in ("before", "after", "relationships stored", "/browser/", "neo4j.env", "sandbox stop"):
        assert part in first.stdout
    assert db.login.password not in first.stdout + first.stderr
    assert len(db.run(first.stdout.partition("Try:")[2].splitlines()[0])) > 1
