"""A real Neo4j for a test, and the command line as a user runs it."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, contextmanager

import click
import neo4j
import psutil
import pytest
from click.testing import CliRunner

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli import main
from neo4j_simplelocal._demo import bank as demo_bank
from neo4j_simplelocal._demo import novel as demo_novel
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._sandbox.server import Sandbox

KINDS = {
    "5.26": ("5.26.30", None),
    "2026-cypher-25": ("2026.08.1", "25"),
    "2026-cypher-5": ("2026.08.1", "5"),
}
with_older_cypher = pytest.mark.parametrize("every_db", KINDS, indirect=True)
GRAPH = {"node_labels": ["Node"], "relationship_types": ["LINK"], "key_property": "id"}
FLAGS = ["--node-labels", "Node", "--relationship-types", "LINK", "--key-property", "id"]
PROGRAM = [sys.executable, "-m", "neo4j_simplelocal"]


@click.command()
@click.pass_obj
def _program(arguments):
    sys.exit(main(arguments))


def simplelocal(*arguments, env=None, status=0, cwd="."):
    """A command, run in this process. That spares two seconds of imports."""
    on_sigterm = signal.getsignal(signal.SIGTERM)
    try:
        with chdir(cwd):
            done = CliRunner().invoke(_program, obj=list(map(str, arguments)), env=env, catch_exceptions=False)
    finally:
        signal.signal(signal.SIGTERM, on_sigterm)
    assert done.exit_code == status, done.output
    return done


def simplelocal_process(*arguments, env=None, status=0, **options):
    """A command in a process of its own, for what depends on how one starts or on what outlives it."""
    done = subprocess.run(
        [*PROGRAM, *map(str, arguments)], env=os.environ | (env or {}), capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


@contextmanager
def background(command, env=None, **options):
    with subprocess.Popen(list(map(str, command)), env=os.environ | (env or {}), text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition, seconds=120):
    """Wait for something that must happen. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def solvers(server):
    """The processes that its plugin has started."""
    children = psutil.Process(server.sandbox.status()["pid"]).children()
    return [child for child in children if not gone(child)]


class Server:
    def __init__(self, home, kind="5.26", settings=()):
        """`settings` are lines that its user put in neo4j.conf before its first start."""
        self.sandbox, self.home, self.driver = Sandbox(home), home, None
        self.version, self.language = KINDS[kind][0], None
        if settings:
            with self.sandbox._locked(self.version):
                (home / "conf").mkdir()
                (home / "conf" / "neo4j.conf").write_text("\n".join([*settings, "db.tx_log.preallocate=false"]))

    def start(self):
        self.sandbox.start(self.version)
        self.login = self.sandbox.login()
        if self.driver is not None:
            self.driver.close()
        self.driver = neo4j.GraphDatabase.driver(
            self.login.uri, auth=self.login.auth, notifications_min_severity="OFF", telemetry_disabled=True
        )

    def stop(self):
        if self.driver is not None:
            self.driver.close()
        self.sandbox.stop()

    def speak(self, language):
        """Make this version of Cypher the database's default. 5.26 has only one."""
        if language != self.language:
            self.driver.execute_query(
                f"ALTER DATABASE neo4j SET DEFAULT LANGUAGE CYPHER {language}", database_="system"
            )
            self.language = language

    def restart(self):
        self.stop()
        self.start()

    def start_afresh(self):
        """With a new database, which knows no name that an earlier test used."""
        self.stop()
        for name in ("databases", "transactions"):
            shutil.rmtree(self.home / "data" / name / "neo4j")
        self.start()
        self.wipe()

    @property
    def env(self):
        return {"NEO4J_URI": self.login.uri, "NEO4J_USERNAME": "neo4j", "NEO4J_PASSWORD": self.login.password}

    def run(self, query, /, **parameters):
        with self.driver.session() as session:
            return session.run(query, parameters).values()

    def one(self, query, /, **parameters):
        ((value,),) = self.run(query, **parameters)
        return value

    def wipe(self):
        self.run("MATCH ()-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS")
        self.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 20000 ROWS")
        for (name,) in self.run("SHOW CONSTRAINTS YIELD name WHERE name <> 'node_id'"):
            self.run(f"DROP CONSTRAINT `{name}`")
        indexes = "SHOW INDEXES YIELD name, type, owningConstraint WHERE owningConstraint IS NULL AND type <> 'LOOKUP'"
        for name, *_ in self.run(indexes):
            if name != "simplelocal_job_status":  # Each change of the schema makes Neo4j plan every query again.
                self.run(f"DROP INDEX `{name}`")
        self.run("CREATE CONSTRAINT node_id IF NOT EXISTS FOR (n:Node) REQUIRE n.id IS UNIQUE")

    def store(self, g):
        """Add a NetworkX graph as (:Node {id})-[:LINK {weight}]->(:Node {id})."""
        self.run("UNWIND $ids AS id MERGE (:Node {id: id})", ids=list(g))
        self.run(
            "UNWIND $edges AS edge MATCH (a:Node {id: edge[0]}) MATCH (b:Node {id: edge[1]}) "
            "CREATE (a)-[:LINK {weight: edge[2]}]->(b)",
            edges=[list(edge) for edge in g.edges(data="weight")],
        )

    def load_demo(self):
        demo_novel.ensure_loaded(Bolt.on(self.driver))

    def load_bank(self):
        demo_bank.ensure_loaded(Bolt.on(self.driver))

    def graph(self, **options):
        return sl.Neo4jGraph(self.driver, **(GRAPH | options))

    def labelled(self, label):
        query = "MATCH (n) WHERE $label IN labels(n) RETURN n.id ORDER BY n.id"
        return tuple(row[0] for row in self.run(query, label=label))

    def contents(self, history=True):
        fields = "elementId(n), labels(n), properties(n)"
        query = f"MATCH (n) WHERE $history OR NOT n:SimpleLocalChange RETURN {fields} ORDER BY elementId(n)"
        nodes = self.run(query, history=history)
        return repr((nodes, self.run("MATCH ()-[r]->() RETURN elementId(r), properties(r) ORDER BY elementId(r)")))

    def transactions(self):
        """Those that the product has open."""
        return self.run(
            "SHOW TRANSACTIONS YIELD metaData, status WHERE metaData.app = 'neo4j-simplelocal' RETURN status"
        )

    def cli(self, *arguments, **options):
        return simplelocal(*arguments, env=self.env, **options)
