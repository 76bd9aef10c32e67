"""Compiling and installing the plugin, and its JSON."""

import json
import random
import subprocess
import zipfile

import pytest
from hypothesis import given, settings
from support import ROOT
from support.messages import JSON
from support.servers import simplelocal_process

from neo4j_simplelocal._sandbox import artifacts, compiler, java, plugin
from neo4j_simplelocal._sandbox.folder import VERSIONS
from neo4j_simplelocal._sandbox.server import LAUNCHER

pytestmark = pytest.mark.server  # All need its jars.

# Every warning of ECJ's that points at a fault and not at a style.
STRICT = ["-failOnWarning", "-warn:+unused,allDeprecation,resource,null,unchecked,raw,serial,fallthrough,finally"]


def jars(version):
    return artifacts.jars(artifacts.PINS / f"neo4j-{version}.txt")


@pytest.mark.parametrize("version", VERSIONS)
def test_java_compiles_with_warnings_as_errors(version, tmp_path):
    compiler.compile_sources([*plugin.sources(tmp_path), LAUNCHER], jars(version), tmp_path, STRICT)
    assert (tmp_path / "simplelocal" / "Procedures.class").is_file()


@pytest.mark.xdist_group("2026")
@pytest.mark.last
def test_one_jar_serves_both_versions(servers):
    old, new = servers("5.26"), servers("2026-cypher-25")
    new.stop()
    (new.home / "plugins" / plugin.JAR).write_bytes((old.home / "plugins" / plugin.JAR).read_bytes())
    new.start()
    assert (new.home / "plugins" / plugin.JAR).read_bytes() == (old.home / "plugins" / plugin.JAR).read_bytes()
    assert new.one("CALL simplelocal.version()") == old.one("CALL simplelocal.version()")


def test_install_and_uninstall_in_a_distribution(tmp_path, tmp_path_factory):
    assert "not a Neo4j installation" in simplelocal_process("plugin", "install", tmp_path, status=1).stderr
    for name in ("lib", "conf", "extra"):
        (tmp_path / name).mkdir()
    for jar in jars(VERSIONS[0]):
        (tmp_path / "lib" / jar.name).symlink_to(jar)
    (tmp_path / "conf" / "neo4j.conf").write_text("server.directories.plugins=extra\n")
    before, settings_file = set(tmp_path.rglob("*")), tmp_path / "extra" / plugin.SETTINGS
    cache = tmp_path_factory.mktemp("kernels")
    assert (
        "restart Neo4j"
        in simplelocal_process("plugin", "install", tmp_path, env={"NUMBA_CACHE_DIR": str(cache)}).stderr
    )
    compiled = set(cache.rglob("*.nbc"))
    (cache / "edges.txt").write_text("a b\nb c\nc a\nc d\n")
    simplelocal_process("detect", "a", "--file", cache / "edges.txt", env={"NUMBA_CACHE_DIR": str(cache)})
    assert set(cache.rglob("*.nbc")) == compiled != set()
    assert all(name.startswith("simplelocal/") for name in zipfile.ZipFile(tmp_path / "extra" / plugin.JAR).namelist())
    settings_file.write_text("solvers=9\n")
    simplelocal_process("plugin", "install", tmp_path)
    assert settings_file.read_text().startswith("solvers=9\npython=")
    simplelocal_process("plugin", "uninstall", tmp_path)
    assert set(tmp_path.rglob("*")) == before


def test_javas_json_echoes_pythons_and_refuses_what_it_cannot_read(tmp_path):
    values = []
    settings(max_examples=500)(given(JSON)(lambda value: values.append(value)))()
    sound, draw = [json.dumps(value, separators=(",", ":")) for value in values], random.Random(0)
    damaged = ["[" * 100_000]
    for text in sound * 10:
        at = draw.randrange(len(text))
        damaged.append(text[:at] + draw.choice(["", *'"\\[]{},:-eu0 ']) + text[at + draw.randrange(3) :])
    sources = [*plugin.sources(tmp_path), ROOT / "tests" / "support" / "Echo.java"]
    compiler.compile_sources(sources, jars(VERSIONS[0]), tmp_path, STRICT)
    with java.command(["-cp", java.class_path([tmp_path, *jars(VERSIONS[0])]), "simplelocal.Echo"]) as command:
        done = subprocess.run(
            command, input="\n".join(sound + damaged) + "\n", capture_output=True, text=True, check=True
        )
    answers = done.stdout.splitlines()
    assert list(map(json.loads, answers[: len(sound)])) == values
    assert len(answers) == len(sound) + len(damaged)
    assert answers[len(sound)].startswith("refused")
