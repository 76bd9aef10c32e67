"""The driver's errors: which are worth another try, and each in plain words."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator
from typing import Literal

from neo4j.exceptions import AuthError, DriverError, IncompleteCommit, Neo4jError, ServiceUnavailable

from ..._errors import SimpleLocalError, Unavailable
from ..._notices import Notice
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
        return SimpleLocalError(Notice("driver_closed"))
    kind = Unavailable if is_retryable(error) else SimpleLocalError
    if isinstance(error, AuthError) or code.endswith(("AuthenticationRateLimit", "CredentialsExpired")):
        return kind(_refused_login(code, said, credentials))
    if "DatabaseNotFound" in code:
        return kind(Notice("no_such_database", database=database))
    if code and ON_A_COMPOSITE.search(said):
        return kind(Notice("composite_database"))
    if any(part in code for part in ("Forbidden", "ReadOnly", "AccessMode")):
        return kind(Notice("forbidden", said=said))
    if problem := _bad_certificate(error):
        return kind(Notice("certificate_refused", problem=problem))
    if isinstance(error, DriverError) and is_retryable(error):
        return kind((not has_answered and _wrong_protocol(error)) or _unreachable(error))
    return kind(Notice("server_reported", kind=code or type(error).__name__, said=said))


def _refused_login(code: str, said: str, credentials: Credentials) -> Notice:
    if code.endswith("TokenExpired"):
        return Notice("token_expired")
    if code.endswith("CredentialsExpired"):
        return Notice("password_expired")
    if credentials == "token" or "scheme" in said:
        return Notice("token_refused", said=said.rstrip("."))
    if credentials == "unknown":
        return Notice("auth_refused")
    return Notice("login_refused")


def _out_of_memory(code: str, said: str) -> Notice:
    settings = MEMORY_SETTING.findall(said) or ["server.memory.heap.max_size"]
    if "StackOverFlow" in code:
        settings = ["the stack size, -Xss, in server.jvm.additional"]
    return Notice("server_out_of_memory", setting=settings[-1], said=said)


def _bad_certificate(error: BaseException) -> str | None:
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return str(getattr(cause, "verify_message", None) or cause).rstrip(".")
    return None


def _wrong_protocol(error: BaseException) -> Notice | None:
    causes = list(_causes(error))
    said = " ".join(map(str, causes))
    if "looks like HTTP" in said:
        return Notice("http_port")
    if any(type(cause).__name__ == "BoltSecurityError" for cause in causes):
        return Notice("tls_not_offered")
    if "handshake response" in said:
        return Notice("closed_before_answer")
    return None


def _unreachable(error: BaseException) -> Notice:
    most_exact = [cause for cause in _causes(error) if isinstance(cause, DriverError)][-1]
    said = " ".join(str(most_exact).split())
    if isinstance(most_exact, Silence):
        return Notice("server_silent", said=said)
    return Notice("unreachable", said=said)


def _causes(error: BaseException) -> Iterator[BaseException]:
    yield error
    for member in error.exceptions if isinstance(error, BaseExceptionGroup) else ():
        yield from _causes(member)
    if error.__cause__ is not None:
        yield from _causes(error.__cause__)
