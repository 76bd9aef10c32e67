"""From a command's flags to a server or a graph."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .. import _options
from .._errors import SimpleLocalError
from .._operations import pick
from .output import say

if TYPE_CHECKING:
    from ..graphs._neo4j import Neo4jGraph
    from ..graphs._reader import Graph


def neo4j_graph(flags: Mapping[str, Any], **options: Any) -> Neo4jGraph:
    from .._connection import Login
    from .._sandbox.server import Sandbox
    from ..graphs._neo4j import Neo4jGraph

    if flags["env_file"] is not None:
        login = Login.from_file(flags["env_file"])
    elif not os.environ.get("NEO4J_URI") and (sandbox := Sandbox()).running():
        say(f"Using the sandbox in {sandbox.home}")
        login = sandbox.login()
    else:
        login = Login.from_environment()
    return Neo4jGraph._from_login(login, options | {"database": flags["database"]})


@contextmanager
def graph_of(flags: Mapping[str, Any]) -> Iterator[Graph]:
    """The graph in the file or the database that the flags name."""
    given = {name: value for name, value in flags.items() if value is not None}
    of_file, of_database = ({option.name for option in group} for group in (_options.FILE, _options.GRAPH))
    if "file" not in given:
        for name in given.keys() & (of_file - of_database - {"encoding"}):
            raise SimpleLocalError(f"`{name}` describes a file. Give --file, or leave it out.")
        with neo4j_graph(flags, **pick(_options.GRAPH, given)) as graph:
            yield graph
        return
    from ..graphs._memory import MemoryGraph

    for name in given.keys() & {"node_labels", "relationship_types", "total_volume", "write_label", "database"}:
        raise SimpleLocalError(
            f"`{name}` needs a database, and --file uses none. Load the file first, or leave it out."
        )
    if "relationship_weight_property" in given:
        given.setdefault("weight_column", given["relationship_weight_property"])
    yield MemoryGraph.from_file(given["file"], **pick((*_options.FILE, _options.AGGREGATION), given))
