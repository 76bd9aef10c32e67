"""From a command's flags to a server or a graph."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .. import _options
from .._errors import SimpleLocalError
from .output import say

if TYPE_CHECKING:
    from .._neo4j.backend import Neo4jBackend
    from .._neo4j.session.bolt import Bolt
    from .._reading.reader import Backend

ONLY_FOR_FILES = [option.name for option in _options.FILE if option not in _options.GRAPH and option.name != "encoding"]
FOR_BOTH = ("relationship_weight_property", "default_weight", "aggregation", "key_property", "max_degree")
ONLY_FOR_DATABASES = [
    *(option.name for option in _options.GRAPH if option.name not in FOR_BOTH),
    *("member_labels", "via", "properties", "write_label", "write_property", "min_strength", "database"),
]


def connected(flags: Mapping[str, Any]) -> closing[Bolt]:
    from .._files.settings import read_settings
    from .._neo4j.session.bolt import Bolt
    from .._neo4j.session.login import Login
    from .._sandbox.server import Sandbox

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
            raise SimpleLocalError(f"`{name}` describes a file. Give --file, or leave it out.")
    definition = Definition.of(given)
    with connected(flags) as database:
        yield Neo4jBackend(database, definition)


def in_database(backend: Backend) -> Neo4jBackend:
    from .._neo4j.backend import Neo4jBackend

    assert isinstance(backend, Neo4jBackend), "the flags that need a database are refused with --file"
    return backend


def _from_file(given: dict[str, Any]) -> Backend:
    from .._reading.edge_lists import matrix_of_file

    for name in ONLY_FOR_DATABASES:
        if name in given:
            raise SimpleLocalError(
                f"`{name}` needs a database, and --file uses none. Load the file first, or leave it out."
            )
    if "relationship_weight_property" in given:
        given.setdefault("weight_column", given["relationship_weight_property"])
    declared = (*_options.FILE, _options.AGGREGATION, _options.MAX_DEGREE)
    return matrix_of_file(given["file"], _options.check(declared, _options.pick(declared, given)))
