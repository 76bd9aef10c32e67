"""Tokens, logins that cannot travel, and the driver's own options."""

import pickle
import ssl
from concurrent.futures import ProcessPoolExecutor

import neo4j
import pytest
from neo4j.auth_management import AuthManagers, ExpiringAuth
from support.graphs import planted
from support.notices import refused
from support.proxy import LOGON, Proxy, failure
from support.servers import GRAPH

import neo4j_simplelocal as sl


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("TokenExpired", "token_expired"),
        ("Unauthorized", "token_refused"),
        ("CredentialsExpired", "password_expired"),
    ],
)
def test_an_expired_or_refused_token_is_named(db, code, said):
    refusal = failure(f"Neo.ClientError.Security.{code}", "Refused.")
    with (
        Proxy(db, lambda kind, number: kind == LOGON and refusal) as proxy,
        refused(said) as raised,
    ):
        sl.Neo4jGraph.connect(proxy.uri, neo4j.bearer_auth("a token"))
    assert "NEO4J_PASSWORD" not in str(raised.value)


def test_a_server_that_takes_no_tokens_says_so_through_a_callers_driver(db):
    with (
        neo4j.GraphDatabase.driver(db.login.uri, auth=neo4j.bearer_auth("a token")) as driver,
        refused("token_refused"),
    ):
        sl.detect(sl.Neo4jGraph(driver), ["any"])


def test_what_cannot_be_pickled_is_named_and_works_on_threads(db):
    db.store(planted())
    manager = AuthManagers.bearer(lambda: ExpiringAuth(db.login.auth))
    with sl.Neo4jGraph.connect(db.login.uri, manager, **GRAPH) as graph, ProcessPoolExecutor(1) as processes:
        with refused("auth_not_picklable"):
            sl.detect_many(graph, [[0]], executor=processes)
        assert sl.detect_many(graph, [[0]])[0].nodes == tuple(range(20))
    options = {"resolver": lambda address: [address]}
    with (
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, driver_options=options) as graph,
        refused("driver_option_not_picklable", name="resolver"),
    ):
        pickle.dumps(graph)


def test_options_reach_the_driver_also_in_a_copy(db):
    db.store(planted())
    options = {"max_connection_lifetime": 0}
    with (
        Proxy(db) as proxy,
        sl.Neo4jGraph.connect(proxy.uri, db.login.auth, driver_options=options, **GRAPH) as graph,
        pickle.loads(pickle.dumps(graph)) as copy,
    ):
        for one in (graph, copy, copy):
            before = proxy.connections
            sl.detect(one, [0])
            assert proxy.connections > before


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"driver_options": {"max_lifetime": 5}}, "does not take these `driver_options`.*max_lifetime"),
        ({"driver_options": 5}, "must be a map"),
        ({"max_connection_lifetime": 50}, r"Give driver_options=\{'max_connection_lifetime': 50\}"),
        ({"ssl_context": ssl.create_default_context()}, "is the driver's option"),
    ],
)
def test_bad_options_for_the_driver(db, given, said):
    with pytest.raises(sl.SimpleLocalError, match=said):
        sl.Neo4jGraph.connect(db.login.uri, db.login.auth, **given)
