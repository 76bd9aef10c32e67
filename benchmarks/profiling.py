"""A real server that is also asked for the profile of each query."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any, NamedTuple

import neo4j

from neo4j_simplelocal._graph import PublicGraph
from neo4j_simplelocal._neo4j.backend import Neo4jBackend
from neo4j_simplelocal._neo4j.definition import Definition
from neo4j_simplelocal._neo4j.session.bolt import Bolt
from neo4j_simplelocal._neo4j.session.connection import Borrowed
from neo4j_simplelocal._neo4j.session.database import Convert, Cypher


class Step(NamedTuple):
    operator: str
    hits: int
    consumers: tuple[str, ...]  # the operators that its rows pass through, nearest first


class Profiled(Bolt):
    def __init__(self, driver: neo4j.Driver, **options: Any) -> None:
        super().__init__(Borrowed(driver, None))
        self.driver = driver
        self.graph = PublicGraph(Neo4jBackend(self, Definition.of(options)))
        self.steps: list[Step] = []
        self.queries = 0

    @property
    def hits(self) -> int:
        return sum(step.hits for step in self.steps)

    @contextmanager
    def reading(self, timeout: float = math.inf, abandoned: Event | None = None) -> Iterator[Cypher]:
        with self.driver.session() as session, session.begin_transaction() as transaction:

            def cypher(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
                result = transaction.run(query if query.startswith("SHOW") else f"PROFILE {query}", parameters)
                rows, plan = list(map(each, result)), result.consume().profile
                self.steps += _steps(plan) if plan else ()
                self.queries += 1
                return rows

            yield cypher


def _steps(plan: Any, consumers: tuple[str, ...] = ()) -> Iterator[Step]:
    operator = plan["operatorType"].partition("@")[0]
    yield Step(operator, plan.get("dbHits", 0), consumers)
    for child in plan.get("children", ()):
        yield from _steps(child, (operator, *consumers))
