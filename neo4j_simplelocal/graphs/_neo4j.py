"""A graph that stays in Neo4j and is read a neighbourhood at a time."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self

import neo4j

from .. import _options
from .._community import Community, in_order
from .._connection import Login
from .._errors import SimpleLocalError
from . import _writeback
from ._definition import Definition, quote
from ._labelling import Labelling, checked_label
from ._lookup import Lookup
from ._memo import Memo, SharedMemo
from ._neo4j_reader import Neo4jReader
from ._reader import Graph, Meter
from ._survey import Survey
from ._transactions import Bolt, Cypher, Database
from ._volume import Volume


class Neo4jGraph(Graph):
    """The undirected graph of the nodes with one of `node_labels` and the relationships of `relationship_types`.

    Nodes are named by `key_property`, or else by element id. The driver stays the caller's and is never closed here.
    Nothing is read until a method runs. Threads may share a graph.
    """

    def __init__(
        self,
        driver: neo4j.Driver,
        database: str | None = None,
        node_labels: Iterable[str] | None = None,
        relationship_types: Iterable[str] | None = None,
        relationship_weight_property: str | None = None,
        default_weight: float | None = None,
        aggregation: str = "sum",
        key_property: str | None = None,
        total_volume: float | None = None,
        **unknown: Any,
    ) -> None:
        given = {
            "database": database,
            "node_labels": node_labels,
            "relationship_types": relationship_types,
            "relationship_weight_property": relationship_weight_property,
            "default_weight": default_weight,
            "aggregation": aggregation,
            "key_property": key_property,
            "total_volume": total_volume,
        }
        options = _options.check((_options.DATABASE, *_options.GRAPH), given | unknown)
        if isinstance(driver, neo4j.AsyncDriver) or not hasattr(driver, "session"):
            raise SimpleLocalError(
                f"Neo4jGraph needs a neo4j.Driver, not {type(driver).__name__}. For a URI, use Neo4jGraph.connect."
            )
        self._attach(Bolt(driver, options.pop("database")), options)

    @classmethod
    def connect(cls, uri: str | None = None, auth: Any = None, **options: Any) -> Self:
        """A graph with a driver of its own, from the NEO4J_* variables by default. Close it, or use it in `with`.

        It can be pickled for other processes, and the pickle then holds the login.
        """
        return cls._from_login(Login.from_environment(uri, auth), options)

    def write(
        self,
        communities: Community | Iterable[Community],
        label: str,
        *,
        write_property: str | None = None,
        merge: float | None = None,
        **unknown: Any,
    ) -> int:
        """In one transaction, put `label` on the members and take it off former members. Returns the member count.

        With `write_property`, each member also gets the list of its communities' ids. Communities whose Jaccard
        overlap reaches `merge` count as one. A label that is in use and was not written here is refused.
        """
        given = {"write_property": write_property, "merge": merge} | unknown
        options = _options.check((_options.WRITE_PROPERTY, _options.MERGE), given)
        labelling = Labelling.of(communities, label, **options)
        self._lookup.prepare()
        return self._database.write(lambda run: self._label(run, labelling))

    def clear(self, label: str) -> int:
        """Undo `write`. Returns how many nodes had the label."""
        checked = checked_label(label)
        return self._database.write(lambda run: _writeback.clear(run, checked))

    def close(self) -> None:
        """Close the driver if `connect` made it."""
        if self._login is not None and isinstance(self._database, Bolt):
            self._database.driver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self._definition).items() if value not in (None, "sum"))
        return f"Neo4jGraph({', '.join(given)})"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._login is None:
            raise SimpleLocalError("A driver cannot leave its process. Make the graph with Neo4jGraph.connect instead.")
        return type(self)._from_login, (self._login, vars(self._definition), False)

    @classmethod
    def _from_login(cls, login: Login, options: dict[str, Any], verify: bool = True) -> Self:
        login = dataclasses.replace(login, database=options.get("database") or login.database)
        driver = login.driver()
        try:
            graph = cls(driver, login.database, **{name: options[name] for name in options.keys() - {"database"}})
            graph._login = login
            if verify:
                with graph._database.reading() as run:
                    run("RETURN 1")
        except BaseException:
            driver.close()
            raise
        return graph

    @classmethod
    def _on(cls, database: Database, options: dict[str, Any]) -> Self:
        """A graph on any implementation of the seam."""
        graph = cls.__new__(cls)
        graph._attach(database, _options.check(_options.GRAPH, options))
        return graph

    def _attach(self, database: Database, options: dict[str, Any]) -> None:
        if options["default_weight"] is not None and options["relationship_weight_property"] is None:
            raise SimpleLocalError("`default_weight` needs `relationship_weight_property`.")
        self._database, self._definition = database, Definition(**options)
        self._lookup = Lookup(self._definition, database)
        self._login: Login | None = None
        self._shared: SharedMemo | None = None
        self._scanned_volume = Volume()

    def _for_batch(self) -> Self:
        graph = object.__new__(type(self))
        vars(graph).update(vars(self), _shared=SharedMemo())
        return graph

    def _end_batch(self) -> None:
        self._shared = None

    def _forget(self) -> None:
        """The database has changed, so what was remembered of it is void."""
        self._scanned_volume = Volume()
        if self._shared is not None:
            self._shared.forget()

    def _label(self, run: Cypher, labelling: Labelling) -> int:
        return _writeback.write(run, self._definition, self._lookup, labelling)

    def _labelled(self, label: str) -> tuple[Any, ...]:
        """The names of all nodes that have a label."""
        with self._database.reading() as run:
            Survey.take(run, Definition(node_labels=(label,)), "--seeds-label")
            name = f"coalesce({self._definition.key('n')}, elementId(n))"
            return in_order(row[0] for row in run(f"MATCH (n:{quote(label)}) RETURN {name}"))

    def _stored_relationships(self) -> int:
        with self._database.reading() as run:
            return int(run("MATCH ()-[r]->() RETURN count(r)")[0][0])

    @contextmanager
    def _reading(self, meter: Meter) -> Iterator[Neo4jReader]:
        started = time.perf_counter()
        meter.queries += self._lookup.prepare()
        meter.database_seconds += time.perf_counter() - started
        with self._database.reading(meter.seconds_left) as run:
            yield Neo4jReader(self, run, meter, self._shared.current() if self._shared else Memo())
