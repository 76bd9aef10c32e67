"""From a command's flags to a server or a graph."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._errors import SimpleLocalError, optional
from .._notices import Notice
from .._options import FileGraphOptions, FileOptions, GraphOptions
from .output import say

if TYPE_CHECKING:
    from .._neo4j.backend import Neo4jBackend
    from .._neo4j.session.bolt import Bolt
    from .._reading.reader import Backend

ONLY_FOR_FILES = [option.name for option in FileOptions.declared(without=["default_weight", "encoding"])]
FOR_BOTH = ("relationship_weight_property", "default_weight", "aggregation", "key_property", "max_degree")
ONLY_FOR_DATABASES = [
    *(option.name for option in GraphOptions.declared(without=FOR_BOTH)),
    *("member_labels", "via", "through", "via_properties", "properties"),
    *("write_label", "write_property", "database"),
]


def connected(flags: Mapping[str, Any]) -> closing[Bolt]:
    from .._neo4j.session.bolt import Bolt
    from .._neo4j.session.login import Login
    from .._sandbox.server import Sandbox
    from .._sandbox.settings_file import read_settings

    if flags["env_file"] is not None:
        login = Login.from_values(read_settings(flags["env_file"]), str(flags["env_file"]))
    elif not os.environ.get("NEO4J_URI") and (sandbox := Sandbox()).running():
        say(f"Using the sandbox in {sandbox.home}")
        login = sandbox.login()
    else:
        login = Login.from_environment()
    return closing(Bolt.connect(replace(login.using(flags["database"]), shared=not flags.get("no_share_login"))))


@contextmanager
def opened_graph(flags: Mapping[str, Any]) -> Iterator[Backend]:
    """The graph in the file or the database that the flags name."""
    given = {name: value for name, value in flags.items() if value is not None}
    if "file" in given:
        yield _from_file(given)
        return
    from .._neo4j.backend import Neo4jBackend
    from .._neo4j.definition import Definition

    for name in ONLY_FOR_FILES:
        if name in given:
            raise SimpleLocalError(Notice("option_needs_file", option=name))
    definition = Definition.among(given)
    with connected(flags) as database:
        yield Neo4jBackend(database, definition)


def dask_client(address: str) -> Any:
    try:
        return optional("distributed", "dask").Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SimpleLocalError(Notice("no_scheduler", address=address, error=error)) from None


def in_database(backend: Backend) -> Neo4jBackend:
    from .._neo4j.backend import Neo4jBackend

    assert isinstance(backend, Neo4jBackend), "the flags that need a database are refused with --file"
    return backend


def _from_file(given: dict[str, Any]) -> Backend:
    from .._reading.edge_lists import matrix_of_file

    for name in ONLY_FOR_DATABASES:
        if name in given:
            raise SimpleLocalError(Notice("option_needs_database", option=name))
    if "relationship_weight_property" in given:
        given.setdefault("weight_column", given["relationship_weight_property"])
    return matrix_of_file(given["file"], FileGraphOptions.among(given))
