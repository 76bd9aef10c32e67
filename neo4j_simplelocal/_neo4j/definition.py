"""Which part of a database is the graph, and the Cypher patterns that say so."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import _options
from .._errors import SimpleLocalError

RUN_LABEL = "SimpleLocalRun"
JOB_LABEL = "SimpleLocalJob"
SEEK = "MATCH (n) WHERE elementId(n) = id"


def quote(name: str) -> str:
    """A label, type or property name as Cypher text. These cannot be parameters, so all pass through here.

    Cypher decodes \\uXXXX before it reads a name, so a backslash is itself written in that form.
    """
    return "`" + name.replace("\\", "\\u005C").replace("`", "``") + "`"


def any_of(names: Iterable[str] | None) -> str:
    return ":" + "|".join(map(quote, names)) if names else ""


def node_name(key: Any, element_id: str) -> Any:
    """A node goes by its key if that is text or a number, and otherwise by its element id."""
    is_nan = key != key
    return key if isinstance(key, str | int | float) and not is_nan else element_id


@dataclass(frozen=True)
class Definition:
    node_labels: tuple[str, ...] | None = None
    relationship_types: tuple[str, ...] | None = None
    relationship_weight_property: str | None = None
    default_weight: float | None = None
    aggregation: str = "sum"
    key_property: str | None = None
    total_volume: float | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Definition:
        """From those of the options that define a graph."""
        options = _options.check(_options.GRAPH, _options.pick(_options.GRAPH, given))
        if options["default_weight"] is not None and options["relationship_weight_property"] is None:
            raise SimpleLocalError("`default_weight` needs `relationship_weight_property`.")
        return cls(**options)

    def settings(self) -> dict[str, Any]:
        """The options that are set."""
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def types(self) -> str:
        return any_of(self.relationship_types)

    @property
    def single(self) -> bool:
        return self.aggregation == "single"

    def passes(self, node: str) -> str:
        return self.has_label(node)

    def has_label(self, node: str) -> str:
        return f"{node}{any_of(self.node_labels)}" if self.node_labels else "true"

    def stored_count(self, node: str) -> str:
        """The node's relationships of the graph's types, whatever is at their far end. Neo4j stores this for a hub."""
        return f"COUNT {{ ({node})-[{self.types}]-() }}"

    def key(self, node: str) -> str:
        return f"{node}.{quote(self.key_property)}" if self.key_property else "null"

    @property
    def weight(self) -> str:
        """The weight of `r`, given `fallback` as a parameter."""
        name = self.relationship_weight_property
        return f"coalesce(r.{quote(name)}, $fallback)" if name else "1.0"

    @property
    def fallback(self) -> float | bool:
        """Stands for a missing weight. False, unlike null, is not dropped from a list, and it is no valid weight."""
        return False if self.default_weight is None else self.default_weight
