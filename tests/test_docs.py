"""The manual's examples run, its links lead somewhere, and it leaves out no option."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import ROOT

from neo4j_simplelocal._cli import cli
from scripts import reference

PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
EXAMPLE = re.compile(r"^```(python|bash|cypher)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def with_its_graph(page):
    graph = "bank" if page.name in ("README.md", "discover.md", "page.md", "property-graphs.md") else "novel"
    return pytest.param(graph, page, id=page.name, marks=pytest.mark.xdist_group(graph))


@pytest.fixture(scope="module")
def demo(servers, request):
    """It is loaded once for all the pages that use it."""
    db = servers("5.26")
    if request.param == "bank":
        db.load_bank()
    else:
        db.load_demo()
    return db


@pytest.fixture
def as_loaded(demo):
    """No page may depend on what another has written."""
    loaded = demo.one("MATCH (n) RETURN collect(elementId(n))")
    yield demo
    for (label,) in demo.run("MATCH (run:SimpleLocalRun) RETURN run.label"):
        demo.graph().clear(label)
    added = set(demo.one("MATCH (n) RETURN collect(elementId(n))")) - set(loaded)
    demo.run("UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id DETACH DELETE n", ids=list(added))


@pytest.mark.parametrize(
    ("demo", "page"),
    [with_its_graph(page) for page in PAGES if EXAMPLE.search(PAGES[page])],
    indirect=["demo"],
    scope="module",
)
def test_the_examples_run(as_loaded, page, tmp_path, monkeypatch):
    db = as_loaded
    for name, value in (db.env | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in EXAMPLE.findall(PAGES[page]):
        if language == "python":
            exec(code, names)
        elif language == "cypher":
            assert db.run(code) or "RETURN" not in code
        else:
            done = subprocess.run(["bash", "-ec", code], cwd=tmp_path, capture_output=True, text=True)
            assert (done.returncode, "Warning" in done.stderr) == (0, False), done.stderr
    assert db.run("MATCH (job:SimpleLocalJob) WHERE job.status <> 'done' RETURN job.error") == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            path = (page.parent / name).resolve() if name else page
            assert path.exists(), (page, name)
            headings = re.findall("^#+ (.*)", PAGES.get(path, ""), re.MULTILINE)
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


def test_the_reference_is_current():
    assert {path: PAGES.get(path) for path in reference.pages()} == reference.pages(), "Run: make reference"


def test_every_command_and_flag_is_in_the_reference():
    page = PAGES[ROOT / "docs" / "reference-commands.md"]
    commands = list(cli.commands.values())
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        assert command.name in page
        assert all(option.opts[0] in page for option in command.params if isinstance(option, click.Option))


def test_the_rights_list_every_procedure_that_the_product_calls():
    source = "\n".join(path.read_text("utf-8") for path in (ROOT / "neo4j_simplelocal").rglob("*.py"))
    called = set(re.findall(r"\b((?:db|dbms)\.[a-zA-Z.]+)\(", source))
    rights = PAGES[ROOT / "docs" / "operating.md"].partition("## Rights")[2].partition("\n## ")[0]
    assert called == set(re.findall(r"`((?:db|dbms)\.[a-zA-Z.]+)`", rights))
