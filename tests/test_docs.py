"""The manual's examples run, its links lead somewhere, and it leaves out no option."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import ROOT

from neo4j_simplelocal import _options
from neo4j_simplelocal._cli import cli

PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
EXAMPLE = re.compile(r"^```(python|bash|cypher)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(PAGES[page])], ids=lambda page: page.name)
def test_the_examples_run(db, page, tmp_path, monkeypatch):
    if page.name in ("README.md", "page.md", "property-graphs.md"):
        db.load_bank()
    else:
        db.load_demo()
    for name, value in (db.env | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}).items():
        monkeypatch.setenv(name, value)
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


def test_every_command_and_flag_is_documented():
    manual = "\n".join(PAGES.values())
    commands = list(cli.commands.values())
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        assert command.name in manual
        for option in (one for one in command.params if isinstance(one, click.Option)):
            assert option.opts[0] in manual or (option.name in _options.EVERY and f"`{option.name}`" in manual)
