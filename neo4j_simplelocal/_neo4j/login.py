"""Where a server is and how to log in to it."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import dotenv
import neo4j

from .._errors import SimpleLocalError
from .._files.text import STRAY, Source


@dataclass(frozen=True)
class Login:
    uri: str
    auth: Any = field(repr=False)
    database: str | None = None

    @property
    def password(self) -> str:
        return str(self.auth[1])

    @classmethod
    def from_environment(cls, uri: str | None = None, auth: Any = None) -> Login:
        return cls._from_values(os.environ, "the environment", uri, auth)

    @classmethod
    def from_file(cls, path: Path) -> Login:
        text = "\n".join(line.strip(STRAY) for line in Source(path).lines())
        values = dotenv.dotenv_values(stream=io.StringIO(text), interpolate=False)
        return cls._from_values({name.upper(): value for name, value in values.items() if value}, str(path))

    @classmethod
    def _from_values(cls, values: Mapping[str, str], source: str, uri: str | None = None, auth: Any = None) -> Login:
        uri = uri or values.get("NEO4J_URI")
        if not uri:
            raise SimpleLocalError(
                f"NEO4J_URI is not set in {source}. Set NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD, "
                "or run 'simplelocal sandbox start' for a server to try."
            )
        if auth is None and "NEO4J_PASSWORD" in values:
            auth = (values.get("NEO4J_USERNAME") or values.get("NEO4J_USER") or "neo4j", values["NEO4J_PASSWORD"])
        return cls(uri, auth, values.get("NEO4J_DATABASE") or None)

    def using(self, database: str | None) -> Login:
        """The same login for another database, if one is named."""
        return replace(self, database=database or self.database)

    def driver(self) -> neo4j.Driver:
        if "@" in str(self.uri):
            raise SimpleLocalError("The URI holds a login. Give that as NEO4J_USERNAME and NEO4J_PASSWORD instead.")
        try:
            return neo4j.GraphDatabase.driver(self.uri, auth=self.auth, connection_timeout=10, telemetry_disabled=True)
        except neo4j.exceptions.AuthError:
            raise SimpleLocalError("`auth` must be a (user, password) pair or a neo4j.Auth.") from None
        except (neo4j.exceptions.ConfigurationError, ValueError, TypeError) as error:
            raise SimpleLocalError(
                f"{self.uri!r} is not a Neo4j address such as neo4j://localhost:7687 ({error})."
            ) from None
