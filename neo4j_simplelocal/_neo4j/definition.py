"""Which part of a database is the graph, and the Cypher that says so."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import GraphOptions
from .filters.condition import Clash, Condition
from .names import any_of, quote

# The time that Neo4j takes to plan a query grows much faster than the number of types that the query counts.
MOST_COUNTED_BY_TYPE = 4  # in `type_weights`, each with a count of its own
TYPES_PER_COUNT = 25


@dataclass(frozen=True, kw_only=True)
class Definition(GraphOptions):
    """Cypher from here may use parameters, so a query that holds any is given `arguments`."""

    node_condition: Condition | None = None
    relationship_condition: Condition | None = None

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        graph = super().among(given)
        if graph.default_weight is not None and graph.relationship_weight_property is None:
            raise SimpleLocalError(Notice("default_weight_alone"))
        return replace(
            graph,
            node_condition=graph.condition(graph.node_filter, "node_filter", "n"),
            relationship_condition=graph.condition(graph.relationship_filter, "relationship_filter", "r"),
        )

    def condition(self, text: str | None, option: str, variable: str) -> Condition | None:
        if text is None:
            return None
        from .filters.translation import translate

        return translate(text, option, variable, self.parameters or {})

    @cached_property
    def arguments(self) -> dict[str, Any]:
        # False stands for a missing weight: unlike null it is not dropped from a list, and it is no valid weight.
        values: dict[str, Any] = {"fallback": False if self.default_weight is None else self.default_weight}
        values |= {name: value for name, value in self.settings().items() if name in ("max_degree", "type_weights")}
        for condition in self.conditions:
            values |= condition.arguments | condition.samples
        return values

    @property
    def conditions(self) -> list[Condition]:
        return [condition for condition in (self.node_condition, self.relationship_condition) if condition]

    @property
    def selective(self) -> bool:
        """Whether it rejects by something that the count store knows nothing of."""
        return bool(self.conditions) or self.max_degree is not None

    @property
    def types(self) -> str:
        return any_of(self.relationship_types)

    @property
    def single(self) -> bool:
        return self.aggregation == "single"

    @property
    def weighted(self) -> bool:
        """Whether `weight` can be other than 1."""
        return bool(self.relationship_weight_property or self.type_weights)

    @cached_property
    def type_factors(self) -> dict[str, float]:
        """`type_weights`, for the types that are in the graph."""
        weights = self.type_weights or {}
        types = set(self.relationship_types or weights)
        return {name: factor for name, factor in weights.items() if name in types}

    @property
    def counted_factors(self) -> dict[str, float]:
        """The same, if they are so few that a query counts each. More are read like stored weights."""
        return self.type_factors if len(self.type_factors) <= MOST_COUNTED_BY_TYPE else {}

    def node_tests(self, node: str) -> dict[str, str]:
        """By option, what a node must satisfy."""
        tests = {}
        if self.node_labels:
            tests["node_labels"] = f"({node}{any_of(self.node_labels)})"
        if self.node_condition:
            tests["node_filter"] = self.node_condition.on(node)
        if self.max_degree is not None:
            tests["max_degree"] = f"({self.stored_count(node)} <= $max_degree)"
        return tests

    def relationship_tests(self, *ends: str) -> dict[str, str]:
        """By option, what the relationship `r` must satisfy, with those of its ends that are in doubt."""
        by_end = [self.node_tests(end) for end in ends]
        tests = {option: " AND ".join(tests[option] for tests in by_end) for option in by_end[0]}
        if self.relationship_condition:
            tests["relationship_filter"] = self.relationship_condition.on("r")
        return tests

    def relationship_passes(self, *ends: str) -> str:
        """True if `r` is in the graph, and otherwise false or null."""
        return " AND ".join(self.relationship_tests(*ends).values()) or "true"

    def stored_count(self, node: str) -> str:
        """The node's relationships of the graph's types, whatever is at their far end. Neo4j stores this for a hub."""
        types = self.relationship_types or ()
        groups = [types[start : start + TYPES_PER_COUNT] for start in range(0, len(types), TYPES_PER_COUNT)] or [()]
        counts = [f"COUNT {{ ({node})-[{any_of(group)}]-() }}" for group in groups]
        return counts[0] if len(counts) == 1 else f"reduce(total = 0, part IN [{', '.join(counts)}] | total + part)"

    def counts_by_factor(self, node: str) -> list[str]:
        """The same for each type in `counted_factors`."""
        return [f"COUNT {{ ({node})-[:{quote(name)}]-() }}" for name in self.counted_factors]

    def clash_at(self, node: str, with_relationship: bool = False) -> str:
        """A `Clash` in the filters, or null: at a node that has the graph's labels, and at `r` which leads to it."""
        conditions = [(self.node_condition, node), (self.relationship_condition if with_relationship else None, "r")]
        clashes = [condition.clash_on(variable) for condition, variable in conditions if condition and condition.tests]
        if not clashes:
            return "null"
        return f"CASE WHEN {self.node_tests(node).get('node_labels', 'true')} THEN coalesce({', '.join(clashes)}) END"

    def explained(self, clash: Clash) -> Notice:
        return next(condition for condition in self.conditions if condition.option == clash[0]).explained(clash)

    def key(self, node: str) -> str:
        return f"{node}.{quote(self.key_property)}" if self.key_property else "null"

    @property
    def weight(self) -> str:
        """The weight of `r`. One that is no number is left as it is, to be reported."""
        factor = "coalesce($type_weights[type(r)], 1.0)"
        if self.relationship_weight_property is None:
            return factor if self.type_weights else "1.0"
        stored = f"coalesce(r.{quote(self.relationship_weight_property)}, $fallback)"
        if not self.type_weights:
            return stored
        return f"CASE WHEN {stored} IS :: INTEGER | FLOAT THEN toFloatOrNull({stored}) * {factor} ELSE {stored} END"
