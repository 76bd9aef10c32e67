"""Real servers, started on first use and stopped at the end. One that will not start fails its tests."""

import os
import signal

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

from support.chromium import page, tab  # noqa: E402, F401
from support.servers import KINDS, Server  # noqa: E402

settings.register_profile("seeded", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# Java's optimising compiler repays its cost only on a server that many tests use, and there only on the hottest code.
BRIEF_JAVA = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=200m -Xmn170m"
LASTING_JAVA = (
    "-XX:+UseSerialGC -Xmn340m -XX:MaxInlineLevel=6 -XX:InlineSmallCode=1000 "
    "-XX:Tier4InvocationThreshold=40000 -XX:Tier4MinInvocationThreshold=20000 -XX:Tier4CompileThreshold=80000"
)


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and children inherit that. They do not inherit a handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each process of `make test` has its own 5.26. The tests of 2026 stay together, so that it starts once."""
    for item in items:
        if "servers" in item.fixturenames:
            item.add_marker("server")
            if getattr(getattr(item, "callspec", None), "params", {}).get("every_db", "5.26") != "5.26":
                item.add_marker(pytest.mark.xdist_group("2026"))
    items.sort(key=lambda item: item.get_closest_marker("last") is not None)


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_user(tmp_path_factory):
    """No test may reach the user's own server or sandbox."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.setenv("SIMPLELOCAL_HOME", str(tmp_path_factory.mktemp("no-sandbox")))
        patch.setenv("JAVA_TOOL_OPTIONS", BRIEF_JAVA)
        yield


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    started = {}

    def empty(kind):
        version, language = KINDS[kind]
        if version not in started:
            own_lines = ["db.query.default_language=CYPHER_5"] if language else []
            server = started[version] = Server(tmp_path_factory.mktemp("neo4j") / version, kind, own_lines)
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("JAVA_TOOL_OPTIONS", LASTING_JAVA)
                server.start()
        server = started[version]
        if not server.sandbox.running():
            server.start()
        server.speak(language)
        server.wipe()
        return server

    yield empty
    for server in started.values():
        server.stop()


@pytest.fixture
def db(servers):
    return servers("5.26")


@pytest.fixture(params=["5.26", "2026-cypher-25"])
def every_db(servers, request):
    """Both server versions, each with its own version of Cypher. `with_older_cypher` adds 2026 with Cypher 5."""
    return servers(request.param)


@pytest.fixture
def cluster():
    """The client of two Dask workers."""
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as local, Client(local) as client:
        yield client
