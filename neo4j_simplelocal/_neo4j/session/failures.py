"""The driver's errors: which are worth another try, and each in plain words."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator
from typing import Literal

from neo4j.exceptions import AuthError, DriverError, IncompleteCommit, Neo4jError, ServiceUnavailable

from ..._errors import SimpleLocalError, Unavailable
from .database import OutOfMemory, error_code

FAILURES = (Neo4jError, DriverError)
# Neo4j calls these transient, but the same query would fail the same way.
OUT_OF_MEMORY = re.compile("OutOfMemory|MemoryLimit|StackOverFlow")
ON_A_COMPOSITE = re.compile("(not|un)[ -]?(supported|allowed).* composite database", re.IGNORECASE)
MEMORY_SETTING = re.compile(r"\b(?:db|dbms|server)\.memory\.[\w.]*\w")

Credentials = Literal["password", "token", "unknown"]  # A caller's own driver does not tell.


class Silence(ServiceUnavailable):
    """A connection has given no answer, and no error."""

    def __init__(self, seconds: float) -> None:
        super().__init__(f"it gave no answer in {seconds:.2g} s" if seconds < 100 else "it gave no answer")


class SilentStart(Silence):
    """A transaction did not begin: its connection is dead, or the server waits for a bookmark."""


def may_be_by_bookmarks(error: BaseException) -> bool:
    return isinstance(error, SilentStart) or "Bookmark" in error_code(error)


def is_retryable(error: BaseException) -> bool:
    if not isinstance(error, FAILURES) or OUT_OF_MEMORY.search(error_code(error)) or _bad_certificate(error):
        return False
    # IF NOT EXISTS does not cover an index that another transaction makes at the same moment. A second try finds it.
    lost_a_race = error_code(error).endswith("EquivalentSchemaRuleAlreadyExists")
    return lost_a_race or isinstance(error, IncompleteCommit) or may_be_by_bookmarks(error) or error.is_retryable()


def hides_its_cause(error: BaseException) -> bool:
    """Driver 5 does not say why it could reach no router."""
    return "retrieve routing information" in str(error) and error.__cause__ is None


def reported(
    error: Neo4jError | DriverError, database: str | None, has_answered: bool, credentials: Credentials
) -> SimpleLocalError:
    code = error_code(error)
    said = " ".join(str(getattr(error, "message", None) if code else error).split())
    if OUT_OF_MEMORY.search(code):
        return OutOfMemory(_out_of_memory(code, said))
    if said == "Driver closed":
        return SimpleLocalError(
            "The graph's driver has been closed. Use the graph inside its `with` block, or make it anew."
        )
    kind = Unavailable if is_retryable(error) else SimpleLocalError
    if isinstance(error, AuthError) or code.endswith(("AuthenticationRateLimit", "CredentialsExpired")):
        return kind(_refused_login(code, said, credentials))
    if "DatabaseNotFound" in code:
        return kind(f"The database {database!r} does not exist on this server. Check `database` or NEO4J_DATABASE.")
    if code and ON_A_COMPOSITE.search(said):
        return kind(
            "This is a composite database, which holds no graph of its own, and a community cannot span its "
            "constituents. Name the one that holds the seeds in `database` or NEO4J_DATABASE."
        )
    if any(part in code for part in ("Forbidden", "ReadOnly", "AccessMode")):
        return kind(
            f"Neo4j refused: {said} This needs a user with the right to do so, and to write, a writable database."
        )
    if problem := _bad_certificate(error):
        return kind(
            f"The server's certificate was refused: {problem}. Have the server use one that this machine trusts, or "
            "name its authority's file in SSL_CERT_FILE. To encrypt without checking the certificate, as a "
            "self-signed one needs, begin the address with neo4j+ssc:// or bolt+ssc://."
        )
    if isinstance(error, DriverError) and is_retryable(error):
        return kind((not has_answered and _wrong_protocol(error)) or _unreachable(error))
    return kind(f"Neo4j reported {code or type(error).__name__}: {said}")


def _refused_login(code: str, said: str, credentials: Credentials) -> str:
    if code.endswith("TokenExpired"):
        return (
            "Neo4j refused the login: its token has expired. Give a new one as `auth`, or one of "
            "neo4j.auth_management.AuthManagers, which renews it."
        )
    if code.endswith("CredentialsExpired"):
        return (
            "Neo4j refused the login: its password must be changed first. Log in once with Neo4j Browser or "
            "cypher-shell, which ask for a new one."
        )
    if credentials == "token" or "scheme" in said:
        return (
            f"Neo4j refused the login's token ({said.rstrip('.')}). Check the token in `auth`, and that the server is "
            "set up to take it."
        )
    if credentials == "unknown":
        return "Neo4j refused the login: the user name or password is wrong, or the token. Check the driver's `auth`."
    return "Neo4j refused the login: the user name or password is wrong. Check NEO4J_USERNAME and NEO4J_PASSWORD."


def _out_of_memory(code: str, said: str) -> str:
    settings = MEMORY_SETTING.findall(said) or ["server.memory.heap.max_size"]
    if "StackOverFlow" in code:
        settings = ["the stack size, -Xss, in server.jvm.additional"]
    return f"The transaction ran out of memory on the server, and changed nothing. Raise {settings[-1]}. ({said})"


def _bad_certificate(error: BaseException) -> str | None:
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return str(getattr(cause, "verify_message", None) or cause).rstrip(".")
    return None


def _wrong_protocol(error: BaseException) -> str | None:
    causes = list(_causes(error))
    said = " ".join(map(str, causes))
    if "looks like HTTP" in said:
        return "That port serves Neo4j Browser over HTTP. Give NEO4J_URI the server's Bolt port, usually 7687."
    if any(type(cause).__name__ == "BoltSecurityError" for cause in causes):
        return (
            "The address asks for TLS, but the server at that port does not take it up. If it is set up without "
            "encryption, begin the address with neo4j:// or bolt://. Otherwise check that the port is its Bolt port."
        )
    if "handshake response" in said:
        return (
            "Cannot reach Neo4j: the server closed the connection before it answered. If it requires TLS, begin the "
            "address with neo4j+s://. Otherwise check that it is running and that NEO4J_URI names its Bolt port."
        )
    return None


def _unreachable(error: BaseException) -> str:
    most_exact = [cause for cause in _causes(error) if isinstance(cause, DriverError)][-1]
    said = " ".join(str(most_exact).split())
    if isinstance(most_exact, Silence):
        return f"Cannot reach Neo4j: {said}. Check the network to it, and that the server is running."
    return f"Cannot reach Neo4j: {said}. Check that the server is running and that NEO4J_URI names it."


def _causes(error: BaseException) -> Iterator[BaseException]:
    yield error
    for member in error.exceptions if isinstance(error, BaseExceptionGroup) else ():
        yield from _causes(member)
    if error.__cause__ is not None:
        yield from _causes(error.__cause__)
