"""A server's folders are found as the server finds them."""

import shutil
import subprocess
import sysconfig

import neo4j
import pytest
from support.notices import refused
from support.servers import background, eventually, simplelocal_process

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox import artifacts, folder, java, plugin
from neo4j_simplelocal._sandbox.installation import Installation
from neo4j_simplelocal._sandbox.server import Sandbox

HOME, SHARE, CONF = "var/lib/neo4j", "usr/share/neo4j", "etc/neo4j"


def package(root, settings=True):
    for name in (f"{HOME}/plugins", f"{SHARE}/lib", CONF):
        (root / name).mkdir(parents=True)
    moved = f"server.directories.plugins={root / HOME}/plugins\nserver.directories.lib={root / SHARE}/lib\n"
    (root / CONF / "neo4j.conf").write_text(moved if settings else "#server.directories.plugins=elsewhere\n")
    return Installation(root / SHARE / "lib", root / HOME / "plugins")


@pytest.mark.parametrize("named", [HOME, SHARE, CONF])
@pytest.mark.parametrize("settings", [True, False])
@pytest.mark.parametrize("variable", [True, False])
def test_any_folder_of_a_package_leads_to_the_others(tmp_path, monkeypatch, named, settings, variable):
    expected = package(tmp_path, settings)
    if variable:
        monkeypatch.setenv("NEO4J_CONF", str(tmp_path / CONF))
    assert Installation.at(tmp_path / named) == expected


@pytest.mark.parametrize(
    ("line", "plugins"),
    [
        ("", "plugins"),
        ("  server.directories.plugins : my plugins \r", "my plugins"),
        ("dbms.directories.plugins=old", "old"),
        (r"server.directories.plugins=caf\u00e9\ a\:b", "café a:b"),
    ],
)
def test_the_settings_are_read_as_java_reads_them(tmp_path, line, plugins):
    (tmp_path / "conf").mkdir()
    (tmp_path / "conf" / "neo4j.conf").write_text(f"# server.directories.lib=no\n{line}\n")
    assert Installation.at(tmp_path) == Installation(tmp_path / "lib", tmp_path / plugins)


def test_settings_as_a_folder_and_a_wrong_variable(tmp_path, monkeypatch):
    (tmp_path / "config" / "neo4j.conf").mkdir(parents=True)
    (tmp_path / "config" / "neo4j.conf" / "server.directories.plugins").write_text("mounted\n")
    monkeypatch.setenv("NEO4J_CONF", str(tmp_path / "config"))
    assert Installation.at(tmp_path).plugins == tmp_path / "mounted"
    monkeypatch.setenv("NEO4J_CONF", str(tmp_path))
    with refused("no_neo4j_conf"):
        Installation.at(tmp_path)


@pytest.mark.server
def test_a_server_laid_out_as_a_package_loads_the_plugin(tmp_path):
    installation, record = package(tmp_path), folder.Record(memory_mib=512)
    for jar in artifacts.jars(artifacts.PINS / f"neo4j-{record.neo4j_version}.txt"):
        (installation.lib / jar.name).symlink_to(jar)
    record.choose_ports()
    (tmp_path / "conf").mkdir()
    shutil.copy(tmp_path / CONF / "neo4j.conf", tmp_path / "conf")
    folder.write_settings(tmp_path, record)  # loopback, and no reports
    (tmp_path / CONF / "neo4j.conf").write_text(
        (tmp_path / "conf" / "neo4j.conf").read_text().replace("auth_enabled=true", "auth_enabled=false")
    )
    simplelocal_process("plugin", "install", tmp_path / HOME, umask=0o077)
    assert {path.stat().st_mode & 0o444 for path in installation.plugins.iterdir()} == {0o444}

    def version():
        try:
            with neo4j.GraphDatabase.driver(f"bolt://127.0.0.1:{record.bolt_port}") as driver, driver.session() as one:
                return one.run("CALL simplelocal.version()").single()[0]
        except neo4j.exceptions.ServiceUnavailable:
            assert server.poll() is None

    class_path = java.class_path([*installation.jars(), *installation.plugins.glob("*.jar")])
    places = [f"--home-dir={tmp_path / HOME}", f"--config-dir={tmp_path / CONF}"]
    arguments = [*java.NEO4J_FLAGS, "-Xmx512m", "-cp", class_path, "org.neo4j.server.CommunityEntryPoint", *places]
    with java.command(arguments) as command, background(command, stdout=subprocess.DEVNULL) as server:
        assert eventually(version, 300) == sl.__version__
    simplelocal_process("plugin", "uninstall", tmp_path / SHARE)
    assert not (installation.plugins / plugin.JAR).exists()


def test_windows_on_arm_is_told_why_it_has_no_java(tmp_path, monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
    monkeypatch.setattr(artifacts, "jars", None)  # Nothing is downloaded first.
    with refused("no_java"):
        Sandbox(tmp_path).start()
