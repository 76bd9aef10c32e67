"""Compiling and installing the plugin, and the messages of its pipe."""

import io
import json
import random
import subprocess
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.servers import simplelocal

from neo4j_simplelocal._bridge import plugin, solver
from neo4j_simplelocal._bridge.channel import Broken, Channel
from neo4j_simplelocal._sandbox import artifacts, java
from neo4j_simplelocal._sandbox.folder import VERSIONS

# Every warning of ECJ's that points at a fault and not at a style.
STRICT = ["-failOnWarning", "-warn:+unused,allDeprecation,resource,null,unchecked,raw,serial,fallthrough,finally"]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**63), 2**63 - 1) | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(), inner, max_size=4),
    max_leaves=12,
)


def jars(version):
    return artifacts.jars(artifacts.PINS / f"neo4j-{version}.txt")


@pytest.mark.parametrize("version", VERSIONS)
def test_java_compiles_with_warnings_as_errors(version, tmp_path):
    plugin.compile_sources(jars(version), tmp_path, STRICT)
    assert (tmp_path / "simplelocal" / "Procedures.class").is_file()


def test_one_jar_serves_both_versions(servers):
    old, new = servers("5.26"), servers("2026-cypher-25")
    new.stop()
    (new.home / "plugins" / plugin.JAR).write_bytes((old.home / "plugins" / plugin.JAR).read_bytes())
    new.start()
    assert (new.home / "plugins" / plugin.JAR).read_bytes() == (old.home / "plugins" / plugin.JAR).read_bytes()
    assert new.one("CALL simplelocal.version()") == old.one("CALL simplelocal.version()")


def test_install_and_uninstall_in_a_distribution(tmp_path):
    assert "not a Neo4j installation" in simplelocal("plugin", "install", tmp_path, status=1).stderr
    for name in ("lib", "conf", "extra"):
        (tmp_path / name).mkdir()
    for jar in jars(VERSIONS[0]):
        (tmp_path / "lib" / jar.name).symlink_to(jar)
    (tmp_path / "conf" / "neo4j.conf").write_text("server.directories.plugins=extra\n")
    before, settings_file = set(tmp_path.rglob("*")), tmp_path / "extra" / plugin.SETTINGS
    assert "restart Neo4j" in simplelocal("plugin", "install", tmp_path).stderr
    assert all(name.startswith("simplelocal/") for name in zipfile.ZipFile(tmp_path / "extra" / plugin.JAR).namelist())
    settings_file.write_text("solvers=9\n")
    simplelocal("plugin", "install", tmp_path)
    assert settings_file.read_text().startswith("solvers=9\npython=")
    simplelocal("plugin", "uninstall", tmp_path)
    assert set(tmp_path.rglob("*")) == before


@settings(max_examples=400)
@given(
    st.lists(
        st.binary()
        | JSON.map(lambda value: json.dumps(value).encode())
        | st.tuples(
            st.just("call"),
            st.sampled_from(["detect", "improve", "version", "clear", "exit"]),
            st.sampled_from(["stream", "write", ""]),
            st.lists(JSON, max_size=2),
            st.dictionaries(st.sampled_from(["size", "keep", "label", "nodeLabels", "x"]), JSON, max_size=2),
        ).map(lambda call: json.dumps(call).encode())
        | st.lists(JSON, max_size=6).map(lambda row: json.dumps(["row", row]).encode())
        | st.just(b'["end"]'),
        max_size=8,
    )
)
def test_the_solver_answers_or_hangs_up_whatever_it_is_sent(lines):
    sent = io.BytesIO()
    with pytest.raises(Broken):
        solver.serve(Channel(io.BytesIO(b"\n".join(lines)), sent))
    assert {json.loads(line)[0] for line in sent.getvalue().splitlines()} <= {"ready", "query", "result", "error"}


def test_javas_json_echoes_pythons_and_refuses_what_it_cannot_read(tmp_path, monkeypatch):
    values = []
    settings(max_examples=500)(given(JSON)(lambda value: values.append(value)))()
    sound, draw = [json.dumps(value, separators=(",", ":")) for value in values], random.Random(0)
    damaged = ["[" * 100_000]
    for text in sound * 10:
        at = draw.randrange(len(text))
        damaged.append(text[:at] + draw.choice(["", *'"\\[]{},:-eu0 ']) + text[at + draw.randrange(3) :])
    sources = [*plugin.sources(), Path(__file__).parent / "support" / "Echo.java"]
    monkeypatch.setattr(plugin, "sources", lambda: sources)
    plugin.compile_sources(jars(VERSIONS[0]), tmp_path, STRICT)
    with java.command(["-cp", java.class_path([tmp_path, *jars(VERSIONS[0])]), "simplelocal.Echo"]) as command:
        done = subprocess.run(
            command, input="\n".join(sound + damaged) + "\n", capture_output=True, text=True, check=True
        )
    answers = done.stdout.splitlines()
    assert list(map(json.loads, answers[: len(sound)])) == values
    assert len(answers) == len(sound) + len(damaged)
    assert answers[len(sound)].startswith("refused")
