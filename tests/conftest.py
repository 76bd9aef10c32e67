"""Real servers, started on first use and stopped at the end. One that will not start fails its tests."""

import os
import signal

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

from support.servers import KINDS, Server  # noqa: E402

settings.register_profile("seeded", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and children inherit that. They do not inherit a handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each process of `make test` has its own 5.26. The tests of another server stay together, to start it once."""
    for item in items:
        if "servers" in item.fixturenames:
            item.add_marker("server")
            kind = getattr(getattr(item, "callspec", None), "params", {}).get("every_db", "5.26")
            if kind != "5.26":
                item.add_marker(pytest.mark.xdist_group(kind))


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_user(tmp_path_factory):
    """No test may reach the user's own server or sandbox."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.setenv("SIMPLELOCAL_HOME", str(tmp_path_factory.mktemp("no-sandbox")))
        # These servers live too briefly to repay Java's optimising compiler.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        yield


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    started = {}

    def empty(kind):
        if kind not in started:
            started[kind] = Server(tmp_path_factory.mktemp("neo4j") / kind, kind)
        if not started[kind].sandbox.running():
            started[kind].start()
        started[kind].wipe()
        return started[kind]

    yield empty
    for server in started.values():
        server.stop()


@pytest.fixture
def db(servers):
    return servers("5.26")


@pytest.fixture(params=KINDS)
def every_db(servers, request):
    """Both server versions, and both versions of Cypher."""
    return servers(request.param)
