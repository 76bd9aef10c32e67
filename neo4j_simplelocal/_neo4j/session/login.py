"""Where a server is and how to log in to it."""

from __future__ import annotations

import os
import pickle
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import neo4j

from ..._errors import SimpleLocalError
from ..._notices import Notice

DRIVER_OPTIONS = {
    "connection_timeout": 10,
    # Load balancers drop an idle connection without a word, commonly after four minutes or more.
    "max_connection_lifetime": 180,
    "telemetry_disabled": True,
}
OF_THE_DRIVER = re.compile(
    "connection_|certificate|^(encrypted|keep_alive|liveness_check_timeout|resolver|ssl_context|user_agent)$"
)


@dataclass(frozen=True)
class Login:
    uri: str
    auth: Any = field(repr=False)
    database: str | None = None
    shared: bool = True  # whether other processes are handed `auth`
    auth_from_environment: bool = False  # in place of `auth`, in a process that was not handed it
    driver_options: Mapping[str, Any] | None = field(default=None, repr=False)

    @property
    def has_password(self) -> bool:
        """Or nothing, in place of a token."""
        return self.auth is None or isinstance(self.auth, tuple | list) or getattr(self.auth, "scheme", "") == "basic"

    @property
    def password(self) -> str:
        return str(self.auth[1])

    @classmethod
    def from_environment(cls, uri: str | None = None, auth: Any = None) -> Login:
        return cls.from_values(os.environ, "the environment", uri, auth)

    @classmethod
    def from_values(cls, values: Mapping[str, str], source: str, uri: str | None = None, auth: Any = None) -> Login:
        """From NEO4J_* settings. `source` says where they are, for an error."""
        uri = uri or values.get("NEO4J_URI")
        if not uri:
            raise SimpleLocalError(Notice("no_uri", source=source))
        return cls(uri, _auth_in(values) if auth is None else auth, values.get("NEO4J_DATABASE") or None)

    def using(self, database: str | None) -> Login:
        """The same login for another database, if one is named."""
        return replace(self, database=database or self.database)

    def with_driver_options(self, options: Any) -> Login:
        if options is not None and not isinstance(options, Mapping):
            example = {"max_connection_lifetime": 50}
            raise SimpleLocalError(Notice("driver_options_not_map", example=example, options=options))
        return replace(self, driver_options=dict(options or {}))

    def direct(self) -> Login:
        """The same server, without routing."""
        return replace(self, uri=re.sub("^neo4j", "bolt", self.uri.partition("?")[0]))

    def for_another_process(self) -> Login:
        login = self if self.shared else replace(self, auth=None, auth_from_environment=True)
        _refuse_unless_it_pickles(login.auth, None)
        for name, value in (login.driver_options or {}).items():
            _refuse_unless_it_pickles(value, name)
        return login

    def driver(self) -> neo4j.Driver:
        _check_address(str(self.uri))
        auth = _auth_in(os.environ) if self.auth_from_environment else self.auth
        if auth is None and self.auth_from_environment:
            raise SimpleLocalError(Notice("login_not_shared"))
        options = {**DRIVER_OPTIONS, **(self.driver_options or {})}
        try:
            return neo4j.GraphDatabase.driver(self.uri, auth=auth, **options)
        except neo4j.exceptions.AuthError:
            raise SimpleLocalError(Notice("bad_auth")) from None
        except (neo4j.exceptions.ConfigurationError, ValueError, TypeError) as error:
            if self.driver_options:
                replace(self, driver_options=None).driver().close()  # If that fails too, the address is at fault.
                raise SimpleLocalError(Notice("bad_driver_options", error=error)) from None
            raise SimpleLocalError(Notice("bad_uri", uri=self.uri, error=error)) from None


def refuse_driver_options(options: Mapping[str, Any]) -> None:
    """Those that were given as if they were the graph's."""
    for name, value in options.items():
        if OF_THE_DRIVER.search(name):
            raise SimpleLocalError(Notice("drivers_option", name=name, options={name: value}))


def _refuse_unless_it_pickles(value: Any, driver_option: str | None) -> None:
    try:
        pickle.dumps(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        if driver_option is None:
            raise SimpleLocalError(Notice("auth_not_picklable", error=error)) from None
        raise SimpleLocalError(Notice("driver_option_not_picklable", name=driver_option, error=error)) from None


def _auth_in(values: Mapping[str, str]) -> tuple[str, str] | None:
    if "NEO4J_PASSWORD" not in values:
        return None
    return values.get("NEO4J_USERNAME") or values.get("NEO4J_USER") or "neo4j", values["NEO4J_PASSWORD"]


def _check_address(uri: str) -> None:
    if "@" in uri:
        raise SimpleLocalError(Notice("login_in_uri"))
    if web := re.match(r"\s*http(?P<secure>s?)://(?P<host>\[[^]]*\]|[^:/?#]*)", uri, re.IGNORECASE):
        likely = f"neo4j{'+s' if web['secure'] else ''}://{web['host']}:7687"
        raise SimpleLocalError(Notice("web_address", address=web[0].strip(), likely=likely))
