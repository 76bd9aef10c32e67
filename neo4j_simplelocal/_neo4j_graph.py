"""The public graph that stays in Neo4j and is read a neighbourhood at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Self, Unpack

import neo4j

from ._calls.refresh import refresh
from ._community import Case, Change, Community, MemberCount
from ._errors import SimpleLocalError
from ._graph import PublicGraph
from ._keywords import GraphKeywords, WriteKeywords
from ._neo4j.backend import Neo4jBackend
from ._neo4j.definition import Definition
from ._neo4j.session.bolt import Bolt
from ._neo4j.session.login import Login, refuse_driver_options
from ._neo4j.write.labelling import Labelling
from ._notices import Notice
from ._options import DATABASE, WriteOptions


class Neo4jGraph(PublicGraph):
    """The undirected graph of the nodes with one of `node_labels` and the relationships of `relationship_types`.

    `node_filter` and `relationship_filter` narrow it by conditions on `n` and `r` in a subset of Cypher, with
    `parameters` for their `$names`. `max_degree` leaves out hubs, and `type_weights` multiplies each type's weight.

    Nodes are named by `key_property`, or else by element id. The driver stays the caller's and is never closed here.
    Nothing is read until a method runs. Threads may share a graph.
    """

    _backend: Neo4jBackend

    def __init__(
        self, driver: neo4j.Driver | Login, database: str | None = None, **options: Unpack[GraphKeywords]
    ) -> None:
        database, definition = DATABASE.check(database), Definition.of(options)
        if isinstance(driver, Login):
            bolt = Bolt.connect(driver.using(database))
        elif isinstance(driver, neo4j.AsyncDriver):
            raise SimpleLocalError(Notice("async_driver"))
        elif hasattr(driver, "session"):
            bolt = Bolt.on(driver, database)
        else:
            raise SimpleLocalError(Notice("not_a_driver", kind=type(driver).__name__))
        super().__init__(Neo4jBackend(bolt, definition))
        self._bolt = bolt

    @classmethod
    def connect(
        cls,
        uri: str | None = None,
        auth: Any = None,
        *,
        database: str | None = None,
        share_login: bool = True,
        driver_options: Mapping[str, Any] | None = None,
        **options: Unpack[GraphKeywords],
    ) -> Self:
        """A graph with a driver of its own, from the NEO4J_* variables by default. Close it, or use it in `with`.

        `driver_options` go to `neo4j.GraphDatabase.driver`, as in {"max_connection_lifetime": 50}.

        It can be pickled for other processes, or inherited through fork. The pickle holds the login, unless
        `share_login` is false: each process then takes NEO4J_USERNAME and NEO4J_PASSWORD from its own environment.
        """
        login = Login.from_environment(uri, auth).with_driver_options(driver_options)
        refuse_driver_options(options)
        return cls(replace(login, shared=share_login), database, **options)

    def write(
        self,
        communities: Community | Iterable[Community] | Iterable[Case],
        label: str | None = None,
        **options: Unpack[WriteKeywords],
    ) -> MemberCount:
        """In one transaction, put `label` on the members and take it off former members, and record the question.

        It returns the number of members, as an int that also has the names of those who `joined`, `left` and `moved`.

        A result whose verdict is `none` labels nobody, and nor does one below `min_strength`. Of a list from `detect`,
        only clear communities are labelled, unless `min_strength` is below 1. The seeds of an `unknown` result keep the
        members that they had, and if there is no other result, the write is refused.

        With `write_property`, each member gets the list of its communities' ids. Without a label, the write then goes
        by the property's name. Communities whose Jaccard overlap reaches `merge` count as one. A label that is in use
        and was not written here is refused. An empty list is taken for a failure upstream: it warns, and leaves the
        label as it is.

        The list from `discover` is written with its question, even if it is empty, and `refresh` scans again.
        """
        how = replace(WriteOptions.of(options, without=["write_label"]), write_label=label)
        if label is None and how.write_property is None:
            raise SimpleLocalError(Notice("write_needs_name"))
        written = self._backend.writer.write(Labelling.of(communities, self._backend.definition, how))
        if written is None:
            return MemberCount(0)
        count = MemberCount(written.change.node_count)
        count.joined, count.left, count.moved = written.change.joined, written.change.left, written.change.moved
        return count

    def refresh(self, label: str) -> Change:
        """Ask the label's recorded question again, with the recorded graph options, and write the answer.

        A seed that fails keeps the members that it had. The rest is written, and then the failure is raised, with the
        change as the one item of the error's `results`.
        """
        written = refresh(self._bolt, label)
        if written.failure is not None:
            error = SimpleLocalError(written.failure)
            error.results = [written.change]
            raise error
        return written.change

    def history(self, label: str) -> list[Change]:
        """The label's writes, refreshes and clears that changed something, the newest first."""
        return self._backend.writer.history(label)

    def clear(self, label: str) -> int:
        """Undo `write`, and keep its history. Returns how many nodes lost the label."""
        written = self._backend.writer.clear(label)
        return max(written.label_count, written.property_count) if written else 0

    def close(self) -> None:
        """Close the driver if `connect` made it."""
        self._bolt.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        settings = self._backend.definition.changed_settings().items()
        given = (f"{name}={value!r}" for name, value in settings)
        return f"Neo4jGraph({', '.join(given)})"
