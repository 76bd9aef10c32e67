"""The sandbox's server and its downloads."""

import hashlib
import http.server
import json
import shutil
import stat
import subprocess
import sys
import threading
import urllib.request
from pathlib import Path

import neo4j
import psutil
import pytest
from support.notices import refused
from support.servers import PROGRAM, Server, background, simplelocal_process

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox import artifacts

JAR = b"a jar" * 10_000


def test_it_is_private_and_serves_browser(every_db):
    state = every_db.sandbox.status()
    connections = psutil.Process(state["pid"]).net_connections("inet")
    assert {connection.laddr.ip.removeprefix("::ffff:") for connection in connections} == {"127.0.0.1"}
    settings = dict(every_db.run("SHOW SETTINGS YIELD name, value"))
    off = ["dbms.usage_report.enabled", "client.allow_telemetry"]
    off += ["server.fleet_discovery.enabled", "dbms.fleet_manager.enabled"] * (every_db.version != "5.26.30")
    assert {settings[name] for name in off} == {"false"}
    assert settings.get("db.query.default_language") == (every_db.language and "CYPHER_5")
    if every_db.language:
        assert every_db.driver.execute_query("EXPLAIN RETURN 1").summary.plan["args"]["version"] == every_db.language
    assert stat.S_IMODE(Path(state["env_file"]).stat().st_mode) == 0o600
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(state["browser"]) as page:
        assert b"Neo4j Browser" in page.read()
    with pytest.raises(neo4j.exceptions.AuthError), neo4j.GraphDatabase.driver(state["uri"]) as driver:
        driver.verify_connectivity()


@pytest.mark.server
def test_two_starts_at_once_a_stale_pid_and_an_import(tmp_path):
    home = tmp_path / "a folder's näme"
    server, flags = Server(home), ["--home", home]
    try:
        start = [*PROGRAM, "sandbox", "start", *flags, "--json"]
        with background(start, stdout=subprocess.PIPE) as one, background(start, stdout=subprocess.PIPE) as other:
            first, second = (json.loads(process.communicate(timeout=600)[0]) for process in (one, other))
        assert first == second == json.loads(simplelocal_process("sandbox", "status", *flags, "--json").stdout)
        assert (
            "another --home"
            in simplelocal_process("sandbox", "start", *flags, "--neo4j-version=2026.08.1", status=1).stderr
        )
        simplelocal_process("sandbox", "stop", *flags)
        assert "Stopped." in (home / "logs" / "neo4j.log").read_text().splitlines()[-1]

        (tmp_path / "nodes.csv").write_text("name:ID,:LABEL\na,Imported\nb,Imported\n")
        arguments = ["database", "import", "full", "neo4j", "--nodes=nodes.csv", "--overwrite-destination"]
        simplelocal_process("sandbox", "admin", *flags, "--", *arguments, cwd=tmp_path)

        conf = home / "conf" / "neo4j.conf"
        sound = conf.read_text()
        conf.write_text(f"{sound}server.no_such_setting=1\n")
        assert "server.no_such_setting" in simplelocal_process("sandbox", "start", *flags, status=1).stderr
        conf.write_text(sound)

        shutil.rmtree(home / "plugins")  # as in a sandbox from before the plugin
        with background([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as stranger:
            record = json.loads((home / "sandbox.json").read_text())
            (home / "sandbox.json").write_text(json.dumps(record | {"pid": stranger.pid}))
            assert "was not running" in simplelocal_process("sandbox", "stop", *flags).stdout
            (home / "sandbox.json").write_text(json.dumps(record | {"pid": stranger.pid}))
            server.start()
            assert stranger.poll() is None
        assert server.one("MATCH (n:Imported) RETURN count(n)") == 2
        assert server.one("CALL simplelocal.version()") == sl.__version__
    finally:
        server.stop()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([], "holds other files"), (["--memory", "lots"], "such as 4g"), (["--neo4j-version", "4.4"], "5.26.30 and")],
)
def test_a_bad_start_leaves_the_folder_alone(tmp_path, arguments, message):
    (tmp_path / "thesis.txt").touch()
    assert message in simplelocal_process("sandbox", "start", "--home", tmp_path, *arguments, status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A Maven mirror of one jar on loopback, named in Maven's user settings. It sends `body` as that jar."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            found = self.path == "/maven/example/thing/1.0/thing-1.0.jar"
            self.send_response(200 if found else 404)
            self.send_header("Content-Length", str(len(JAR) * found))
            self.end_headers()
            self.wfile.write(server.body * found)

        def log_message(self, *arguments):
            pass

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.body, server.pins = [], JAR, tmp_path / "pins.txt"
    server.pins.write_text(f"example:thing:1.0: {hashlib.sha256(JAR).hexdigest()}\n")
    (tmp_path / ".m2").mkdir()
    (tmp_path / ".m2" / "settings.xml").write_text(
        '<settings xmlns="http://maven.apache.org/SETTINGS/1.0.0"><mirrors><mirror><id>ours</id><mirrorOf>*</mirrorOf>'
        f"<url>http://127.0.0.1:{server.server_port}/maven/</url></mirror></mirrors></settings>"
    )
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("SIMPLELOCAL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for name in ("SIMPLELOCAL_MAVEN_MIRROR", "MVNW_REPOURL"):
        monkeypatch.delenv(name, raising=False)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    ("body", "message"), [(JAR[:100], "download_failed"), (JAR.upper(), "wrong_checksum")], ids=["cut", "forged"]
)
def test_a_bad_download_is_not_kept_and_the_next_succeeds(mirror, tmp_path, body, message):
    mirror.body = body
    with refused(message):
        artifacts.jars(mirror.pins)
    assert not list(tmp_path.rglob("*.jar"))
    mirror.body = JAR
    assert [jar.read_bytes() for jar in artifacts.jars(mirror.pins)] == [JAR]


def test_the_cache_spares_a_download_unless_it_is_damaged(mirror):
    (jar,) = artifacts.jars(mirror.pins)
    mirror.requests.clear()
    assert (artifacts.jars(mirror.pins), mirror.requests) == ([jar], [])
    jar.write_bytes(b"")
    assert artifacts.jars(mirror.pins)[0].read_bytes() == JAR
