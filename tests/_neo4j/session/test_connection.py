"""Addresses, TLS, other processes and asyncio, with a real server."""

import asyncio
import multiprocessing
import pickle
import re
import ssl
import threading
from concurrent.futures import ProcessPoolExecutor

import neo4j
import pytest
import trustme
from support import ROOT
from support.graphs import in_memory, planted
from support.notices import refused
from support.proxy import BEGIN, Proxy
from support.servers import FLAGS, GRAPH, eventually, simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._neo4j.session import bolt

SCHEMES = ["bolt", "neo4j"]


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(bolt, "FIRST_CONTACT_SECONDS", 0.1)


@pytest.mark.parametrize(
    ("uri", "remedy"),
    [("http://127.0.0.1:7474/browser/", "neo4j://127.0.0.1:7687"), ("HTTPS://[::1]", r"neo4j\+s://\[::1\]:7687")],
)
def test_browsers_address_is_refused_before_any_connection(uri, remedy):
    with pytest.raises(sl.SimpleLocalError, match=f"web address.*{remedy}"):
        sl.Neo4jGraph.connect(uri, ("neo4j", "unused"))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_wrong_port_and_tls_asked_of_a_plain_server(db, scheme):
    browser = db.sandbox.status()["browser"].removesuffix("/browser/")
    with refused("http_port"):
        sl.Neo4jGraph.connect(browser.replace("http", scheme), db.login.auth)
    for encryption in ("+s", "+ssc"):
        with refused("tls_not_offered"):
            sl.Neo4jGraph.connect(db.login.uri.replace("bolt", scheme + encryption), db.login.auth)


def test_a_server_with_tls(db, tmp_path, monkeypatch):
    db.store(planted())
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Proxy(db, tls=tls) as proxy:

        def detect(scheme):
            with sl.Neo4jGraph.connect(proxy.uri.replace("bolt", scheme), db.login.auth, **GRAPH) as graph:
                return sl.detect(graph, [0]).nodes

        for scheme in SCHEMES:
            with refused("certificate_refused", problem="unable to get local issuer certificate"):
                detect(f"{scheme}+s")
            with refused("closed_before_answer"):
                detect(scheme)
        environment = db.env | {"NEO4J_URI": proxy.uri.replace("bolt", "neo4j+s")}
        assert simplelocal("detect", 0, *FLAGS, env=environment, status=1).stderr.startswith("Error: The server's cert")
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        assert detect("bolt+ssc") == tuple(range(20))
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert detect("bolt+s") == tuple(range(20))


inherited = {}


def detect_with_inherited(seed):
    with inherited["graph"] as graph:
        inherited.clear()
        return sl.detect(graph, [seed]).nodes


def in_forks(graph, seeds):
    inherited["graph"] = graph
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        return pool.map_async(detect_with_inherited, seeds, chunksize=1).get(120)


def test_a_graph_inherited_through_fork_connects_afresh(db):
    db.store(planted())
    seeds = range(0, 160, 20)
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph:
        expected = [sl.detect(graph, [seed]).nodes for seed in seeds]
        assert in_forks(graph, seeds) == expected
        assert sl.detect(graph, [0]).nodes == expected[0]
        assert proxy.connections == 1 + len(seeds)  # The parent's own is still in use.


def test_a_callers_driver_is_refused_after_fork_once_it_has_connected(db):
    db.store(planted())
    with neo4j.GraphDatabase.driver(db.login.uri, auth=db.login.auth) as driver:
        graph = sl.Neo4jGraph(driver, **GRAPH)
        assert in_forks(graph, [0]) == [tuple(range(20))]
        driver.verify_connectivity()
        with refused("driver_forked"):
            in_forks(graph, [0])


def test_a_pickled_graph_waits_for_the_writes_of_its_original(db):
    db.store(planted())
    with Proxy(db) as proxy, sl.Neo4jGraph.connect(proxy.uri, db.login.auth, **GRAPH) as graph:
        graph.write(sl.detect(graph, [0]), "Ring")
        graph.clear("Ring")
        sl.detect(graph, [0])
        (bookmark,) = re.findall(rb"FB:[\w+/=]+", proxy.last[BEGIN])
        with pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(graph)))) as copy:
            proxy.last.clear()
            sl.detect(copy, [0])
            assert bookmark in proxy.last[BEGIN]


def test_a_login_that_is_not_shared_comes_from_each_processs_environment(db, monkeypatch):
    db.store(planted())

    def in_a_new_process(graph):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
            return sl.detect_many(graph, [[0]], executor=executor)[0]

    with sl.Neo4jGraph.connect(db.login.uri, db.login.auth, share_login=False, **GRAPH) as graph:
        assert db.login.password.encode() not in pickle.dumps(graph)
        assert "NEO4J_PASSWORD is not set here" in str(in_a_new_process(graph))
        monkeypatch.setenv("NEO4J_PASSWORD", db.login.password)
        assert in_a_new_process(graph).nodes == tuple(range(20))


@pytest.mark.parametrize("stored", [True, False], ids=["neo4j", "memory"])
def test_cancelling_the_manuals_coroutine_ends_the_run(db, stored):
    db.store(planted())
    manual, names = (ROOT / "docs" / "python.md").read_text("utf-8"), {}
    exec(re.search(r"^import asyncio\n.*?(?=^print|^asyncio)", manual, re.MULTILINE | re.DOTALL)[0], names)
    graph, ended, rounds = db.graph() if stored else in_memory(planted()), threading.Event(), []

    def endless(progress):
        def noting(work):
            rounds.append(work.rounds)
            progress(work)

        try:
            sl.pagerank(graph, [0], damping=1 - 1e-12, tolerance=1e-200, timeout=300, progress=noting)
        finally:
            ended.set()

    async def cancel_once_it_reads_no_more():
        task = asyncio.create_task(names["in_thread"](endless))
        await asyncio.to_thread(eventually, lambda: len(rounds) > len(set(rounds)))
        task.cancel()
        return await asyncio.to_thread(ended.wait, 120)

    assert asyncio.run(cancel_once_it_reads_no_more())
    assert db.transactions() == []


def test_an_async_driver_is_told_the_way(db):
    async def wrap():
        async with neo4j.AsyncGraphDatabase.driver(db.login.uri, auth=db.login.auth) as driver:
            sl.Neo4jGraph(driver)

    with refused("async_driver"):
        asyncio.run(wrap())
